//! Recognises the patterns that are a run of one class.

use nerode_parser::{Anchor, Boundary, Class, Expr, Unit};

use crate::window::{ClassTest, is_wide};

/// The `max` of a repeat that has none.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// A pattern of the form `\b? first rest{min-1,max-1} \b?`, or `rest{0,max}`.
#[derive(Debug)]
pub(super) struct Shape {
    /// The class of the first unit, where it is not `rest`.
    pub(super) first: Option<ClassTest>,
    pub(super) rest: ClassTest,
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
    pub(super) word: &'static ClassTest,
    pub(super) unicode: bool,
    /// Whether an invalid byte on the other side fails the test too.
    pub(super) strict: bool,
    /// Whether `word` is the run's own class, whose mask is at hand.
    pub(super) is_rest: bool,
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
        let decode = classes().any(is_wide) || edges().any(|edge| edge.unicode);
        // In `\w{1,9}\b` a long run has its match at the far end, which a window may not see.
        let far = right.is_some() && left.is_none() && run.max != UNBOUNDED;
        let mixed = decode && classes().any(|class| class.unit() == Unit::Byte)
            || left.zip(right).is_some_and(|(left, right)| left.unicode != right.unicode);
        if far || mixed || run.max == 0 || run.min == 0 && edges().count() > 0 {
            return None;
        }
        let (first, rest) = (first.as_ref().map(ClassTest::new), ClassTest::new(&run.class));
        Some(Shape { first, rest, min: run.min, max: run.max, left, right, decode })
    }

    /// The class of the first unit.
    #[inline(always)]
    pub(super) fn first(&self) -> &ClassTest {
        self.first.as_ref().unwrap_or(&self.rest)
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
