//! Rewrites for a line searcher: whole words, whole lines, and matches that stay within a line.
//!
//! Searching a buffer is far faster than searching each of its lines, and gives the same matches
//! once nothing in the tree can consume a terminator or tell one from an end of the text.

use alloc::boxed::Box;
use core::mem;

use nerode_runtime::HashMap;

use crate::ends;
use crate::node::Node;
use crate::ranges::Ranges;
use crate::{Anchor, Around, Boundary, Class, Expr, Options, Pattern, Repeat, Side, Unit, unicode};

impl Pattern {
    /// Requires a match to be the whole text, or after [`Pattern::confine_to_lines`] a whole line.
    #[inline]
    pub fn whole_line(&mut self) {
        self.enclose(Expr::Anchor(Anchor::TextStart), Expr::Anchor(Anchor::TextEnd));
    }

    /// Requires that no word character touch a match on either side.
    #[inline]
    pub fn whole_word(&mut self, unicode: bool) {
        let options = Options { unicode, ..Options::default() };
        // The half boundary does not hold beside invalid UTF-8, lest it hold inside a character.
        // Next to a word character the full one says the same, and does hold there.
        let [start, end] = [
            (Side::Behind, Boundary::Start, Boundary::StartHalf),
            (Side::Ahead, Boundary::End, Boundary::EndHalf),
        ]
        .map(|(side, full, half)| {
            let [full, half] = [full, half].map(|kind| Expr::Anchor(options.boundary(kind)));
            match unicode {
                true if has_word_edge(&self.expr, side) => full,
                true => Expr::Union(vec![half, no_word_beside_a_character(side)]),
                false => half,
            }
        });
        self.enclose(start, end);
    }

    /// Makes searching a buffer equal to searching each of its lines alone.
    ///
    /// `terminator` must be ASCII and no word character. With `crlf`, an end anchor also holds
    /// before a line's final CR, which stays part of the line. Call this after the other rewrites.
    ///
    /// ```
    /// use nerode_parser::{Options, parse};
    ///
    /// let mut pattern = parse("^[^,]+$", &Options::default())?;
    /// pattern.confine_to_lines(b'\n', false);
    /// assert_eq!(pattern, parse(r"(?m)^[^,\n]+$", &Options::default())?);
    /// # Ok::<(), nerode_parser::Error>(())
    /// ```
    #[inline]
    pub fn confine_to_lines(&mut self, terminator: u8, crlf: bool) {
        let mut lines = Lines { terminator, crlf, classes: HashMap::default() };
        let mut stack = vec![&mut self.expr];
        while let Some(expr) = stack.pop() {
            if let Some(anchor) = lines.as_anchor(expr) {
                *expr = Expr::Anchor(anchor);
            }
            match expr {
                Expr::Literal(bytes) if bytes.contains(&terminator) => {
                    *expr = Expr::Class(Class::new(Unit::Char, []));
                }
                Expr::Class(class) if class.contains(terminator.into()) => {
                    *expr = lines.class(class);
                }
                Expr::Anchor(anchor) => *expr = lines.anchor(*anchor),
                Expr::Complement(unit, _) => {
                    // Within one line the operand's matches are the same, so it can stay as it is.
                    let sub = Box::new(lines.class(&Class::any(*unit)));
                    let line = Expr::Repeat(Repeat { min: 0, max: None, greedy: true, sub });
                    *expr = Expr::Intersect(vec![mem::replace(expr, Expr::Empty), line]);
                }
                _ => stack.extend(expr.children_mut()),
            }
        }
        self.depth = self.expr.depth();
    }

    #[inline]
    fn enclose(&mut self, start: Expr, end: Expr) {
        let mut parts = vec![start];
        match mem::replace(&mut self.expr, Expr::Empty) {
            Expr::Empty => {}
            Expr::Concat(inner) => parts.extend(inner),
            inner => parts.push(inner),
        }
        parts.push(end);
        self.expr = Expr::Concat(parts);
        self.depth = self.expr.depth();
    }
}

struct Lines {
    terminator: u8,
    crlf: bool,
    /// What each class became, so that shared classes stay shared.
    classes: HashMap<Class, Expr>,
}

impl Lines {
    /// Within a line, Perl's `^` and `$` are plain anchors.
    #[inline]
    fn as_anchor(&self, expr: &Expr) -> Option<Anchor> {
        let is_end = |crlf| *expr == ends::before_final_break(self.terminator, crlf);
        match (expr, ends::line_start_of(expr)) {
            (Expr::Around(_), _) if is_end(false) || self.crlf && is_end(true) => {
                Some(Anchor::TextEnd)
            }
            (_, Some(Anchor::CrlfStart)) if self.crlf => Some(Anchor::TextStart),
            (_, Some(Anchor::LineStart(byte))) if byte == self.terminator => {
                Some(Anchor::TextStart)
            }
            _ => None,
        }
    }

    #[inline]
    fn class(&mut self, class: &Class) -> Expr {
        let confined = self.classes.get_or_insert_with(class.clone(), || {
            let mut ranges = Ranges::of(class.ranges());
            ranges.subtract(&[(self.terminator.into(), self.terminator.into())]);
            Node::class(ranges.into_class(class.unit())).expr
        });
        confined.clone()
    }

    /// An anchor holds at the line's own end, and at any other line break that it knew before.
    #[inline]
    fn anchor(&self, anchor: Anchor) -> Expr {
        let terminator = self.terminator;
        let (side, inner_break) = match anchor {
            Anchor::AsciiWord(_) | Anchor::UnicodeWord(_) => return Expr::Anchor(anchor),
            Anchor::TextStart => (Side::Behind, Some(terminator)),
            Anchor::TextEnd => (Side::Ahead, Some(terminator)),
            Anchor::LineStart(byte) => (Side::Behind, Some(byte)),
            Anchor::LineEnd(byte) => (Side::Ahead, Some(byte)),
            // Only a line's final CR is special here, and no line starts after it.
            Anchor::CrlfStart if self.crlf => (Side::Behind, Some(terminator)),
            Anchor::CrlfEnd if self.crlf => (Side::Ahead, Some(terminator)),
            Anchor::CrlfStart => (Side::Behind, other_half_of_crlf(terminator)),
            Anchor::CrlfEnd => (Side::Ahead, other_half_of_crlf(terminator)),
        };
        let line_edge = Expr::Anchor(match side {
            Side::Behind => Anchor::LineStart(terminator),
            Side::Ahead => Anchor::LineEnd(terminator),
        });
        let mut branches = vec![line_edge.clone()];
        match inner_break {
            Some(byte) if byte == terminator => {}
            Some(byte) => branches.push(around(side, Expr::Literal([byte].into()))),
            None => branches.push(Expr::Anchor(anchor)),
        }
        if self.crlf && side == Side::Ahead && terminator != b'\r' {
            // The first test is implied by the second, but needs only the next byte.
            let cr = Expr::Literal([b'\r'].into());
            let final_cr = Expr::Concat(vec![cr.clone(), line_edge.clone()]);
            branches.push(Expr::Concat(vec![around(side, cr), around(side, final_cr)]));
        }
        if branches.len() == 1 { line_edge } else { Expr::Union(branches) }
    }
}

fn other_half_of_crlf(byte: u8) -> Option<u8> {
    match byte {
        b'\n' => Some(b'\r'),
        b'\r' => Some(b'\n'),
        _ => None,
    }
}

#[inline]
fn around(side: Side, sub: Expr) -> Expr {
    Expr::Around(Around { side, negated: false, sub: Box::new(sub) })
}

/// Holds where no word character lies on `side`, and a whole character lies on the other.
#[inline]
fn no_word_beside_a_character(side: Side) -> Expr {
    let word = Box::new(Expr::Class(unicode::perl_class('w', Unit::Char).clone()));
    let inward = if side == Side::Behind { Side::Ahead } else { Side::Behind };
    let character = around(inward, Expr::Class(Class::any(Unit::Char)));
    Expr::Concat(vec![Expr::Around(Around { side, negated: true, sub: word }), character])
}

/// Whether every match surely has a word character at the edge that faces `side`.
#[inline]
fn has_word_edge(expr: &Expr, side: Side) -> bool {
    let words = unicode::perl_class('w', Unit::Char).ranges();
    let is_word = |&(low, high): &(u32, u32)| {
        let around = words.get(words.partition_point(|&(_, end)| end < low));
        around.is_some_and(|&(start, end)| start <= low && high <= end)
    };
    let mut stack = vec![expr];
    while let Some(expr) = stack.pop() {
        match expr {
            Expr::Literal(bytes) => {
                let mut chars = str::from_utf8(bytes).unwrap_or_default().chars();
                let edge = if side == Side::Behind { chars.next() } else { chars.next_back() };
                if !edge.is_some_and(|c| is_word(&(c.into(), c.into()))) {
                    return false;
                }
            }
            Expr::Class(set) if set.unit() == Unit::Char && set.ranges().iter().all(is_word) => {}
            Expr::Concat(parts) => {
                // The edge lies in the first part that must match, or in an optional one before it.
                let is_needed = |part: &Expr| !matches!(part, Expr::Repeat(Repeat { min: 0, .. }));
                let outer = match side {
                    Side::Behind => parts.iter().position(is_needed).map(|at| &parts[..=at]),
                    Side::Ahead => parts.iter().rposition(is_needed).map(|at| &parts[at..]),
                };
                let Some(outer) = outer else { return false };
                for part in outer {
                    stack.push(if is_needed(part) { part } else { &part.children()[0] });
                }
            }
            Expr::Repeat(Repeat { min: 1.., .. }) | Expr::Group(_) | Expr::Union(_) => {
                stack.extend(expr.children());
            }
            _ => return false,
        }
    }
    true
}
