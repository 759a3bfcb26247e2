//! Recognises the patterns that are a run of one class.

use alloc::vec::Vec;

use nerode_parser::{Anchor, Boundary, Class, Expr, Unit};
use nerode_simd::{ByteSet, ClassScan, Cpu};

use crate::classify::{ClassTest, Classifier, first_char, is_trailing, is_wide, single_bytes};

/// The `max` of a repeat that has none.
pub(super) const UNBOUNDED: usize = usize::MAX;
/// The most parts, and the deepest groups, that are looked through. A run is seldom spelt longer.
const MAX_PARTS: usize = 8;
/// A class of up to so many long characters is found sooner by Teddy than by decoding all the text.
const FEW_CHARACTERS: usize = 8;
/// A more common byte than this would seldom be skipped to from further than the next chunk.
const RARE_SECOND_BYTE: f32 = 0.01;

/// A pattern of the form `\b? first rest{min-1,max-1} \b?`, or `rest{0,max}`.
#[derive(Debug)]
pub(super) struct RunPattern {
    /// The class of the later units, then that of the first if it differs.
    pub(super) classifier: Classifier,
    /// The fewest and the most units, the first included.
    pub(super) min: usize,
    pub(super) max: usize,
    pub(super) left: Option<WordTest>,
    pub(super) right: Option<WordTest>,
    /// The scan for the first unit, if that is one byte.
    pub(super) first_byte: Option<ClassScan>,
    /// The same for the second, if every match has one and it is the rarer.
    pub(super) second_byte: Option<ClassScan>,
}

/// A word boundary beside a word character, which comes down to "no word on the other side".
#[derive(Clone, Copy, Debug)]
pub(super) struct WordTest {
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

impl RunPattern {
    pub(super) fn of(pattern: &Expr, cpu: Cpu) -> Option<RunPattern> {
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
        let classes = [&run.class, first.as_ref().unwrap_or(&run.class)];
        let test = |anchor: Option<Anchor>, sides| match anchor {
            None => Some(None),
            Some(anchor) => WordTest::of(anchor, sides, first.as_ref(), &run.class).map(Some),
        };
        let left = test(left, [Boundary::Start, Boundary::StartHalf])?;
        let right = test(right, [Boundary::End, Boundary::EndHalf])?;
        // In `\w{1,9}\b` a long run has its match at the far end, from a start that is no boundary.
        let far = right.is_some() && left.is_none() && run.max != UNBOUNDED;
        let mixed = classes.iter().any(|class| is_wide(class))
            && classes.iter().any(|class| class.unit() == Unit::Byte);
        let spelt = is_few_and_wide(classes[1]) && run.min > 0;
        if far || mixed || spelt || run.max == 0 || run.min == 0 && left.or(right).is_some() {
            return None;
        }
        let classifier = Classifier::new(&classes[..1 + usize::from(first.is_some())], cpu);
        let [second_byte, first_byte] = classes.map(|class| match *class.ranges() {
            [(low @ ..0x80, high)] if low == high => {
                Some(ClassScan::with_level(&ByteSet::single(low as u8), cpu.level()))
            }
            _ => None,
        });
        let most = RARE_SECOND_BYTE.min(single_bytes(classes[1]).rate());
        let second_byte = second_byte.filter(|scan| run.min > 1 && scan.set().rate() < most);
        let (min, max) = (run.min, run.max);
        Some(RunPattern { classifier, min, max, left, right, first_byte, second_byte })
    }

    /// The class of the first unit.
    #[inline(always)]
    pub(super) fn first(&self) -> &ClassTest {
        let classes = self.classifier.classes();
        &classes[classes.len() - 1]
    }

    /// The class of the later units.
    #[inline(always)]
    pub(super) fn rest(&self) -> &ClassTest {
        &self.classifier.classes()[0]
    }

    /// Whether a run from `start` to `end` has the boundaries that the pattern asks for.
    #[inline(always)]
    pub(super) fn has_boundaries(&self, hay: &[u8], start: usize, end: usize) -> bool {
        let left = self.left.is_some_and(|test| test.is_blocked_before(&hay[..start]));
        !(left | self.right.is_some_and(|test| test.is_blocked_after(&hay[end..])))
    }

    /// Whether a whole run of the class can lack a boundary that the pattern asks for.
    #[inline(always)]
    pub(super) fn has_loose_boundaries(&self) -> bool {
        let is_loose = |test: WordTest| test.strict || !test.is_rest || self.max == 1;
        self.left.is_some_and(is_loose) || self.right.is_some_and(is_loose)
    }
}

impl WordTest {
    /// `sides` are the whole and the half boundary that suit this end of the run.
    #[inline(never)]
    fn of(
        anchor: Anchor,
        sides: [Boundary; 2],
        first: Option<&Class>,
        rest: &Class,
    ) -> Option<WordTest> {
        let (Anchor::AsciiWord(boundary) | Anchor::UnicodeWord(boundary)) = anchor else {
            return None;
        };
        let unicode = matches!(anchor, Anchor::UnicodeWord(_));
        let word = ClassTest::word(unicode);
        let is_rest = rest == word.class();
        let fits = (boundary == Boundary::Either || sides.contains(&boundary))
            && (is_rest || is_within(rest, word.class()))
            && first.is_none_or(|first| is_within(first, word.class()));
        fits.then_some(WordTest { word, unicode, strict: unicode && boundary == sides[1], is_rest })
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

    #[inline(never)]
    fn is_blocked_by_last(self, text: &[u8]) -> bool {
        let trailing = text.iter().rev().take(3).take_while(|&&byte| is_trailing(byte)).count();
        let unit = &text[text.len().saturating_sub(trailing + 1)..];
        match first_char(unit) {
            Some(c) if c.len_utf8() == unit.len() => self.word.begins(unit),
            _ => self.strict,
        }
    }
}

fn is_few_and_wide(class: &Class) -> bool {
    let members =
        || class.ranges().iter().fold(0, |sum, &(low, high)| sum + (high - low) as usize + 1);
    class.lengths().is_some_and(|(shortest, _)| shortest > 1) && members() <= FEW_CHARACTERS
}

#[inline(never)]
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
        _ if depth > MAX_PARTS || parts.len() > MAX_PARTS => return None,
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
            first = Some(core::mem::replace(&mut run.class, piece.class));
        }
        run.min = run.min.saturating_add(piece.min);
        run.max = run.max.saturating_add(piece.max);
    }
    Some((first, run))
}

impl Piece {
    #[inline(never)]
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
