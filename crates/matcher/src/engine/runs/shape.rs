//! Recognises the patterns that are a run of one class.

use nerode_parser::{Anchor, Boundary, Class, Expr, Unit};

use crate::classify::{ClassTest, first_char, is_wide};

/// The `max` of a repeat that has none.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// A pattern of the form `\b? first rest{min-1,max-1} \b?`, or `rest{0,max}`.
#[derive(Debug)]
pub(super) struct Shape {
    /// The class of the later units, then that of the first.
    classes: [ClassTest; 2],
    /// Whether those differ.
    has_two: bool,
    /// The fewest and the most units, the first included.
    pub(super) min: usize,
    pub(super) max: usize,
    pub(super) left: Option<Edge>,
    pub(super) right: Option<Edge>,
    /// Whether units are characters and not bytes.
    pub(super) decode: bool,
}

/// A word boundary beside a word character, which comes down to "no word on the other side".
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    word: &'static ClassTest,
    unicode: bool,
    /// Whether an invalid byte on the other side fails the test too.
    strict: bool,
    /// Whether `word` is the run's own class.
    is_rest: bool,
}

/// `class{min,max}`, greedy.
struct Piece {
    class: Class,
    min: usize,
    max: usize,
}

impl Shape {
    pub(super) fn of(pattern: &Expr) -> Option<Shape> {
        let mut parts = Vec::new();
        flatten(pattern, &mut parts, 0)?;
        let (left, parts) = match &parts[..] {
            [Expr::Anchor(anchor), parts @ ..] => (Some(*anchor), parts),
            parts => (None, parts),
        };
        let (right, parts) = match parts {
            [parts @ .., Expr::Anchor(anchor)] => (Some(*anchor), parts),
            parts => (None, parts),
        };
        let (first, run) = pieces(parts)?;
        let classes = || first.iter().chain([&run.class]);
        let edge = |anchor: Option<Anchor>, sides| match anchor {
            None => Some(None),
            Some(anchor) => Edge::of(anchor, sides, first.as_ref(), &run.class).map(Some),
        };
        let left = edge(left, [Boundary::Start, Boundary::StartHalf])?;
        let right = edge(right, [Boundary::End, Boundary::EndHalf])?;
        let edges = || left.iter().chain(&right);
        let decode = classes().any(is_wide);
        // In `\w{1,9}\b` a long run has its match at the far end, after a start that is no boundary.
        let far = right.is_some() && left.is_none() && run.max != UNBOUNDED;
        let mixed = decode && classes().any(|class| class.unit() == Unit::Byte);
        // A few long characters are found sooner as literals than by decoding all the text.
        let spelt = is_few_and_wide(first.as_ref().unwrap_or(&run.class)) && run.min > 0;
        if far || mixed || spelt || run.max == 0 || run.min == 0 && edges().count() > 0 {
            return None;
        }
        let classes = [&run.class, first.as_ref().unwrap_or(&run.class)].map(ClassTest::new);
        let (has_two, min, max) = (first.is_some(), run.min, run.max);
        Some(Shape { classes, has_two, min, max, left, right, decode })
    }

    /// The class of the later units, then that of the first if it differs.
    #[inline(always)]
    pub(super) fn classes(&self) -> &[ClassTest] {
        &self.classes[..1 + usize::from(self.has_two)]
    }

    /// The class of the first unit.
    #[inline(always)]
    pub(super) fn first(&self) -> &ClassTest {
        &self.classes[usize::from(self.has_two)]
    }

    /// The class of the later units.
    #[inline(always)]
    pub(super) fn rest(&self) -> &ClassTest {
        &self.classes[0]
    }

    /// Whether a run from `start` to `end` has the boundaries that the pattern asks for.
    #[inline(always)]
    pub(super) fn has_edges(&self, hay: &[u8], start: usize, end: usize) -> bool {
        let left = self.left.is_some_and(|edge| edge.is_blocked_before(&hay[..start]));
        !(left | self.right.is_some_and(|edge| edge.is_blocked_after(&hay[end..])))
    }

    /// Whether a whole run of the class can lack a boundary that the pattern asks for.
    #[inline(always)]
    pub(super) fn has_loose_edges(&self) -> bool {
        let is_loose = |edge: Edge| edge.strict || !edge.is_rest || self.max == 1;
        self.left.is_some_and(is_loose) || self.right.is_some_and(is_loose)
    }
}

impl Edge {
    /// `sides` are the whole and the half boundary that suit this end of the run.
    fn of(
        anchor: Anchor,
        sides: [Boundary; 2],
        first: Option<&Class>,
        rest: &Class,
    ) -> Option<Edge> {
        let (Anchor::AsciiWord(boundary) | Anchor::UnicodeWord(boundary)) = anchor else {
            return None;
        };
        let unicode = matches!(anchor, Anchor::UnicodeWord(_));
        let word = ClassTest::word(unicode);
        let is_rest = rest == word.class();
        let fits = (boundary == Boundary::Either || sides.contains(&boundary))
            && (is_rest || is_within(rest, word.class()))
            && first.is_none_or(|first| is_within(first, word.class()));
        fits.then_some(Edge { word, unicode, strict: unicode && boundary == sides[1], is_rest })
    }

    /// Whether the last unit of `text` fails the test.
    #[inline(always)]
    pub(super) fn is_blocked_before(self, text: &[u8]) -> bool {
        match text.last() {
            Some(0x80..) if self.unicode => self.is_blocked_by_last(text),
            last => last.is_some_and(|&byte| self.word.bytes().set().contains(byte)),
        }
    }

    /// Whether the first unit of `text` fails the test.
    #[inline(always)]
    fn is_blocked_after(self, text: &[u8]) -> bool {
        match text.first() {
            Some(0x80..) if self.strict && first_char(text).is_none() => true,
            _ => self.word.begins(text),
        }
    }

    fn is_blocked_by_last(self, text: &[u8]) -> bool {
        let trailing = text.iter().rev().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
        let unit = &text[text.len().saturating_sub(trailing + 1)..];
        match first_char(unit) {
            Some(c) if c.len_utf8() == unit.len() => self.word.begins(unit),
            _ => self.strict,
        }
    }
}

fn is_few_and_wide(class: &Class) -> bool {
    let members = class.ranges().iter().flat_map(|&(low, high)| low..=high);
    class.lengths().is_some_and(|(shortest, _)| shortest > 1) && members.take(9).count() <= 8
}

fn is_within(inner: &Class, outer: &Class) -> bool {
    let mut ranges = outer.ranges().iter().peekable();
    inner.unit() == outer.unit()
        && inner.ranges().iter().all(|&(low, high)| {
            while ranges.next_if(|range| range.1 < low).is_some() {}
            ranges.peek().is_some_and(|range| range.0 <= low && high <= range.1)
        })
}

/// Lists the parts of a short concatenation, through its groups.
fn flatten<'e>(expr: &'e Expr, parts: &mut Vec<&'e Expr>, depth: usize) -> Option<()> {
    match expr {
        _ if depth > 8 || parts.len() > 8 => return None,
        Expr::Group(_) | Expr::Concat(_) => {
            expr.children().iter().try_for_each(|part| flatten(part, parts, depth + 1))?;
        }
        Expr::Class(_) | Expr::Anchor(_) | Expr::Repeat(_) | Expr::Literal(_) => parts.push(expr),
        Expr::Empty => {}
        _ => return None,
    }
    Some(())
}

/// Adds the parts up to one run, and the class of its first unit if that is another.
fn pieces(parts: &[&Expr]) -> Option<(Option<Class>, Piece)> {
    let (mut first, mut run) = (None, Piece::of(parts.first()?)?);
    for part in &parts[1..] {
        let piece = Piece::of(part)?;
        if piece.class != run.class {
            if first.is_some() || (run.min, run.max) != (1, 1) {
                return None;
            }
            first = Some(std::mem::replace(&mut run.class, piece.class));
        }
        run.min = run.min.saturating_add(piece.min);
        run.max = run.max.saturating_add(piece.max);
    }
    Some((first, run))
}

impl Piece {
    fn of(expr: &Expr) -> Option<Piece> {
        let (mut sub, min, max) = match expr {
            Expr::Repeat(repeat) if repeat.greedy || repeat.max == Some(repeat.min) => {
                let max = repeat.max.map_or(UNBOUNDED, |max| max as usize);
                (&*repeat.sub, repeat.min as usize, max)
            }
            _ => (expr, 1, 1),
        };
        while let Expr::Group(group) = sub {
            sub = &group.sub;
        }
        let class = match sub {
            Expr::Class(class) => class.clone(),
            Expr::Literal(bytes) if bytes.len() == 1 => {
                Class::new(Unit::Byte, [(bytes[0].into(), bytes[0].into())])
            }
            _ => return None,
        };
        Some(Piece { class, min, max })
    }
}
