//! The state of the builder, and the items of a sequence with their repeats.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::{DerefMut, Range};

use nerode_runtime::Outlined;

use crate::allowance::NODE;
use crate::captures::Captures;
use crate::case::Case;
use crate::cause::{Cause, Fault};
use crate::conditional::Condition;
use crate::leaves::Leaves;
use crate::node::{Facts, Node};
use crate::row::Row;
use crate::stacks::{Height, Stacks};
use crate::wrap::Wrap;
use crate::{Anchor, Class, Dialect, Expr, Group, Options};

/// An open group, or the whole pattern.
#[derive(Debug, Default)]
pub(super) struct Frame {
    pub(super) wrap: Wrap,
    pub(super) opener: Range<usize>,
    pub(super) in_around: bool,
    pub(super) start: Height,
    /// Where the last `&` of the current branch stands.
    pub(super) ampersand: Range<usize>,
    pub(super) items: Row,
    pub(super) operands: Row,
    pub(super) branches: Row,
    /// The highest group number that any branch has reached.
    pub(super) most_groups: u32,
    pub(super) condition: Option<Box<Condition>>,
}

#[derive(Debug, Default)]
pub(crate) struct Builder {
    pub(crate) leaves: Outlined<Leaves>,
    pub(crate) captures: Captures,
    /// The only characters that a text can hold, if the pattern is for an automaton.
    pub(crate) alphabet: Option<Class>,
    pub(super) nest_limit: u32,
    pub(super) dialect: Dialect,
    /// Whether the search is of bytes, but the dialect would look only between characters.
    pub(super) whole_characters: bool,
    pub(super) stacks: Stacks,
    /// The finished branches, then the finished operands, of each open group.
    pub(super) finished: Vec<Node>,
    pub(super) frame: Frame,
    pub(super) outer: Vec<Frame>,
    /// The start and the nesting of the item that a repeat would apply to.
    pub(super) last: Option<(Height, u32)>,
    pub(super) needs_renumbering: bool,
}

/// A builder on loan. A reader that is generic over this is compiled only for the programs that use it.
pub(crate) trait Build: DerefMut<Target = Builder> {}

impl Build for &mut Builder {}

impl Builder {
    #[inline(never)]
    pub(crate) fn new(options: &Options) -> Builder {
        let leaves = Leaves::new(options.size_limit).into();
        let (nest_limit, dialect) = (options.nest_limit, options.dialect);
        let whole_characters = dialect.loop_rule().is_some() && options.unicode && !options.utf8;
        Builder { leaves, nest_limit, dialect, whole_characters, ..Builder::default() }
    }

    /// Forgets a half-built pattern.
    #[inline(never)]
    pub(crate) fn clear(&mut self) {
        self.stacks.dismantle();
        self.finished.drain(..).for_each(|node| node.expr.dismantle());
        let Builder { nest_limit, dialect, whole_characters, .. } = *self;
        let leaves = mem::take(&mut self.leaves);
        *self = Builder { leaves, nest_limit, dialect, whole_characters, ..Builder::default() };
    }

    /// Refuses to go on from `at` if the size limit is passed.
    #[inline]
    pub(crate) fn check_size(&self, at: usize) -> Result<(), Fault> {
        self.leaves.allowance.check().map_err(|cause| cause.at(at..at))
    }

    /// How many groups are open.
    pub(crate) fn open_groups(&self) -> usize {
        self.outer.len()
    }

    /// Whether there is an item for a repeat to apply to.
    pub(crate) fn can_repeat(&self) -> bool {
        self.last.is_some()
    }

    /// Refuses `nesting` levels within the open groups, if that is too many.
    pub(crate) fn check_nesting(&self, nesting: u32) -> Result<(), Cause> {
        let fits = self.outer.len() as u64 + u64::from(nesting) <= self.nest_limit.into();
        if fits { Ok(()) } else { Err(Cause::TooDeep(self.nest_limit)) }
    }

    /// Adds each character of `text` as an item.
    #[inline(never)]
    pub(crate) fn text(&mut self, text: &str, case: Case) {
        if case != Case::Exact {
            for c in text.chars() {
                if self.leaves.allowance.check().is_err() {
                    break;
                }
                self.char(c, case);
            }
            return;
        }
        let Some((last, _)) = text.char_indices().next_back() else { return };
        self.frame.items.len += usize::from(last > 0);
        self.begin_item(0);
        self.last =
            Some((Height { text: self.stacks.text.len() + last, ..self.stacks.height() }, 0));
        self.stacks.text.extend_from_slice(text.as_bytes());
    }

    #[inline(never)]
    pub(crate) fn char(&mut self, c: char, case: Case) {
        self.begin_item(0);
        match self.leaves.cases(c, case) {
            Some(class) => self.push_piece(Node { expr: Expr::Class(class), facts: Facts::TEXT }),
            None => self.stacks.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    #[inline(never)]
    pub(crate) fn byte(&mut self, byte: u8) {
        self.begin_item(0);
        self.stacks.text.push(byte);
    }

    /// Adds each byte of `text` as an item, so that a repeat after `é` applies to its last byte.
    #[inline]
    pub(crate) fn bytes(&mut self, text: &str, options: &Options) {
        if text.is_ascii() {
            return self.text(text, options.case());
        }
        for byte in text.chars().flat_map(|c| options.bytes_of(c)) {
            if byte.is_ascii() { self.char(byte.into(), options.case()) } else { self.byte(byte) }
        }
    }

    /// Adds a class that was written with `nesting` levels.
    #[inline(never)]
    pub(crate) fn class(&mut self, class: Class, nesting: u32) {
        self.begin_item(nesting);
        self.push(Node::class(class));
    }

    #[inline(never)]
    pub(crate) fn anchor(&mut self, anchor: Anchor) {
        self.begin_item(0);
        self.push_piece(Node { expr: Expr::Anchor(anchor), facts: Facts::ANCHOR });
    }

    /// Adds a tree that consumes nothing and has no group.
    #[inline(never)]
    pub(crate) fn assertion(&mut self, expr: Expr) {
        self.begin_item(0);
        self.push_piece(Node { facts: Facts { depth: expr.depth(), ..Facts::ANCHOR }, expr });
    }

    /// Adds an item that matches the empty string.
    #[cfg(feature = "textbook")]
    pub(crate) fn empty(&mut self) {
        self.begin_item(0);
    }

    /// Adds an item that matches the empty string and cannot be repeated, such as `(?i)`.
    pub(crate) fn directive(&mut self) {
        self.frame.items.add(0);
        self.last = None;
    }

    /// Adds `\K`: an empty group that gets its number at the end.
    #[inline(never)]
    pub(crate) fn keep(&mut self) -> Result<(), Cause> {
        if self.frame.in_around {
            return Err(Cause::KeepInAround);
        }
        self.directive();
        self.needs_renumbering = true;
        let expr = Expr::Group(Group { index: 0, sub: Box::new(Expr::Empty) });
        self.push_piece(Node { expr, facts: Facts::ANCHOR.parent() });
        Ok(())
    }

    /// Repeats the last item, if there is one.
    #[inline(never)]
    pub(crate) fn repeat(&mut self, min: u32, max: Option<u32>, greedy: bool) -> Result<(), Cause> {
        if max.is_some_and(|max| max < min) {
            return Err(Cause::CountBackwards);
        }
        let Some(start) = self.deepen_last()? else { return Ok(()) };
        if max == Some(0) {
            let node = self.seal(start);
            self.set_aside(node);
        } else if (min, max) != (1, Some(1)) {
            let node = self.seal(start).repeat((min, max), greedy, self.dialect.loop_rule());
            self.push(node);
        }
        Ok(())
    }

    /// Makes the last item atomic, as `+` does after a repeat.
    #[inline(never)]
    pub(crate) fn make_atomic(&mut self) -> Result<(), Cause> {
        if let Some(start) = self.deepen_last()? {
            let node = self.seal(start);
            self.push(Wrap::Atomic.around(node));
        }
        Ok(())
    }

    /// Counts one more level around the last item, if there is one, and gives its start.
    fn deepen_last(&mut self) -> Result<Option<Height>, Cause> {
        let Some((start, nesting)) = self.last else { return Ok(None) };
        self.check_nesting(nesting + 1)?;
        self.last = Some((start, nesting + 1));
        self.frame.items.tallest = self.frame.items.tallest.max(nesting + 1);
        Ok(Some(start))
    }

    /// Leaves `node` out of the tree.
    #[inline(never)]
    pub(super) fn set_aside(&mut self, node: Node) {
        self.needs_renumbering = true;
        if node.facts.plain { node.expr.dismantle() } else { self.captures.unused.push(node.expr) }
    }

    pub(super) fn begin_item(&mut self, nesting: u32) {
        self.frame.items.add(nesting);
        self.last = Some((self.stacks.height(), nesting));
    }

    #[inline(never)]
    pub(super) fn push(&mut self, node: Node) {
        match &node.expr {
            Expr::Empty => {}
            Expr::Literal(bytes) => self.stacks.text.extend_from_slice(bytes),
            _ => self.push_piece(node),
        }
    }

    #[inline(never)]
    pub(super) fn push_piece(&mut self, node: Node) {
        self.leaves.allowance.spend(NODE);
        self.stacks.push_piece(node);
    }

    #[inline(never)]
    pub(super) fn seal(&mut self, start: Height) -> Node {
        let node = self.stacks.seal(start);
        self.leaves.allowance.spend(NODE + node.expr.children().len());
        node
    }
}
