//! What a set of patterns asks of its alphabet, and which alphabet serves it best.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use nerode_parser::{Anchor, Class, Expr, Rule, Unit};
use nerode_runtime::{FxHashSet, Outlined};

use crate::Alphabet;
use crate::anchors::{ascii_word, unicode_word};

/// Past this many symbols the rows of a table are better spent on bytes.
const MAX_TABLE_WIDTH: usize = 500;
/// Partitioning the characters may take a step for each class and each range of any class.
const MAX_PARTITION_WORK: usize = 1 << 26;

/// The classes and literals of some patterns.
#[derive(Clone, Debug)]
pub struct Survey {
    classes: Outlined<Vec<Class>>,
    literal_bytes: [bool; 256],
    wide_chars: FxHashSet<u32>,
    raw_bytes: bool,
    asserts: bool,
    groups: bool,
    splits_chars: bool,
}

impl Survey {
    /// Surveys the patterns.
    pub fn new(patterns: &[Expr]) -> Survey {
        let mut survey = Survey {
            classes: Outlined::default(),
            literal_bytes: [false; 256],
            wide_chars: FxHashSet::default(),
            raw_bytes: false,
            asserts: false,
            groups: false,
            splits_chars: false,
        };
        let mut seen = FxHashSet::default();
        let mut add = |survey: &mut Survey, class: &Class| {
            if seen.insert(class.ranges().as_ptr()) {
                survey.raw_bytes |= class.unit() == Unit::Byte;
                survey.classes.push(class.clone());
            }
        };
        for expr in patterns.iter().flat_map(Expr::descendants) {
            survey.asserts |= matches!(expr, Expr::Anchor(_) | Expr::Around(_));
            match expr {
                Expr::Restricted(restricted) => match restricted.rule {
                    Rule::Atomic => survey.asserts = true,
                    Rule::Same(..) => {
                        restricted.sub.descendants().for_each(|e| survey.tell_apart(e))
                    }
                    _ => {}
                },
                Expr::Group(_) => survey.groups = true,
                Expr::Literal(bytes) => survey.add_literal(bytes),
                Expr::Class(class) => add(&mut survey, class),
                Expr::Complement(unit, _) => add(&mut survey, &Class::any(*unit)),
                Expr::Anchor(Anchor::AsciiWord(_)) => add(&mut survey, ascii_word()),
                Expr::Anchor(Anchor::UnicodeWord(_)) => add(&mut survey, unicode_word()),
                Expr::Anchor(Anchor::CrlfStart | Anchor::CrlfEnd) => survey.add_literal(b"\r\n"),
                Expr::Anchor(Anchor::LineStart(byte) | Anchor::LineEnd(byte)) => {
                    survey.add_literal(&[*byte]);
                }
                _ => {}
            }
        }
        survey.splits_chars = survey.asserts && patterns.iter().any(Expr::may_split_character);
        survey
    }

    #[inline(never)]
    fn add_literal(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.literal_bytes[usize::from(byte)] = true);
        if !bytes.is_ascii() {
            match str::from_utf8(bytes) {
                Ok(text) => {
                    for c in text.chars().filter(|c| !c.is_ascii()) {
                        self.wide_chars.insert(c.into());
                    }
                }
                Err(_) => self.raw_bytes = true,
            }
        }
    }

    /// If `expr` is a class, makes a symbol of each member: a back-reference tells them all apart.
    #[inline(never)]
    fn tell_apart(&mut self, expr: &Expr) {
        let Expr::Class(class) = expr else { return };
        for member in class.ranges().iter().flat_map(|&(low, high)| low..=high) {
            if member < 128 || class.unit() == Unit::Byte {
                self.literal_bytes[member as usize] = true;
            } else if self.wide_chars.len() > Alphabet::MAX_SYMBOLS {
                // No alphabet of characters is that large, and in UTF-8 each high byte is a symbol.
                return;
            } else if char::from_u32(member).is_some() {
                self.wide_chars.insert(member);
            }
        }
    }

    /// Has the alphabet respect one more class of characters.
    pub fn add_class(&mut self, class: Class) {
        self.classes.push(class);
    }

    /// Whether a pattern names bytes that are not characters.
    pub fn has_raw_bytes(&self) -> bool {
        self.raw_bytes
    }

    /// Whether a pattern has a capture group.
    pub fn has_groups(&self) -> bool {
        self.groups
    }

    /// Whether a pattern has an anchor, a look-around or an atomic group.
    pub fn asserts(&self) -> bool {
        self.asserts
    }

    /// Whether assertions may allow an empty match inside a character, as `(?-u:\B)` does.
    pub fn splits_chars(&self) -> bool {
        self.splits_chars
    }

    /// The alphabet to search with. `utf8` says that no match may split a character.
    ///
    /// Characters pay only where a class reaches beyond ASCII. Otherwise bytes need no decoding.
    pub fn alphabet(&self, utf8: bool) -> Alphabet {
        let (mut wide, mut ranges) = (0, 0_usize);
        for class in self.classes.iter().filter(|class| !class.is_ascii()) {
            (wide, ranges) = (wide + 1, ranges + class.ranges().len());
        }
        let wants_chars = (1..MAX_PARTITION_WORK).contains(&ranges.saturating_mul(wide));
        let needs_bytes = self.splits_chars && !utf8;
        let chars = (wants_chars && !needs_bytes).then(|| self.chars(MAX_TABLE_WIDTH));
        chars.flatten().unwrap_or_else(|| self.bytes())
    }

    /// The alphabet of characters, unless it needs raw bytes or more than `limit` symbols.
    pub fn chars(&self, limit: usize) -> Option<Alphabet> {
        if self.raw_bytes || self.wide_chars.len() > limit {
            return None;
        }
        let mut singles = self.literals_below(128);
        self.wide_chars.iter().for_each(|&c| singles.push(c));
        Alphabet::new(Unit::Char, &self.classes, &singles, limit)
    }

    /// The bytes before `end` that are named in literals.
    #[inline(never)]
    fn literals_below(&self, end: u32) -> Vec<u32> {
        let mut bytes = Vec::with_capacity(16);
        for (byte, &is_named) in (0..end).zip(&self.literal_bytes) {
            if is_named {
                bytes.push(byte);
            }
        }
        bytes
    }

    /// The alphabet of bytes.
    pub fn bytes(&self) -> Alphabet {
        // A class of wide characters is spelt out in UTF-8, which may tell any two high bytes apart.
        let spelt =
            self.classes.iter().any(|class| class.unit() == Unit::Char && !class.is_ascii());
        let mut singles = self.literals_below(if spelt { 128 } else { 256 });
        if spelt {
            (128..256).for_each(|byte| singles.push(byte));
        }
        let mut classes = Cow::Borrowed(&self.classes[..]);
        if self.splits_chars {
            classes.to_mut().push(Class::new(Unit::Byte, [(0x80, 0xBF)]));
        }
        Alphabet::new(Unit::Byte, &classes, &singles, 256).expect("there are only 256 bytes")
    }
}
