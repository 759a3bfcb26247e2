//! A class in the forms that are quickest to test on windows of text.

use alloc::boxed::Box;

use nerode_parser::{Class, Unit, perl_class};
use nerode_runtime::OnceLock;
use nerode_simd::{ByteSet, ByteTest, Simd, below};

use super::utf8::{LEADS, characters_led_by, first_char};

/// A class, ready to be tested on windows.
#[derive(Debug)]
pub(crate) struct ClassTest {
    class: Class,
    /// The members of one byte.
    bytes: ByteTest,
    /// The longer members, if there are any. They are laid out when the text first has one.
    wide: Option<OnceLock<Box<Wide>>>,
}

/// The members of a class beyond ASCII.
#[derive(Debug)]
pub(super) struct Wide {
    /// The members of one byte, and the first bytes that begin members alone.
    pub(super) certain: ByteTest,
    /// The first bytes that begin members and other characters.
    pub(super) mixed: ByteTest,
    /// The first bytes that begin any member.
    pub(super) leads: ByteTest,
    /// A bit for each character, up to the last of two or three bytes that `mixed` leaves open.
    pub(super) rows: Box<[u64]>,
}

impl Wide {
    #[cold]
    fn new(class: &Class) -> Wide {
        let (mut sure, mut mixed, mut bits) = (ByteSet::EMPTY, ByteSet::EMPTY, 0);
        let ranges = class.ranges();
        for lead in LEADS.iter() {
            let (first, last) = characters_led_by(lead);
            match ranges.get(ranges.partition_point(|&(_, high)| high < first)) {
                Some(&(low, high)) if low <= first && last <= high => sure.insert(lead),
                Some(&(low, _)) if low <= last => {
                    mixed.insert(lead);
                    bits = if lead < 0xF0 { last + 1 } else { bits };
                }
                _ => {}
            }
        }
        let mut rows = vec![0; bits as usize / 64];
        for &(low, high) in ranges.iter().take_while(|&&(low, _)| low < bits) {
            for row in low / 64..high.min(bits - 1) / 64 + 1 {
                let from = low.saturating_sub(64 * row);
                rows[row as usize] |= below(high as usize + 1 - 64 * row as usize) >> from << from;
            }
        }
        Wide {
            certain: ByteTest::new(&sure.union(&single_bytes(class))),
            mixed: ByteTest::new(&mixed),
            leads: ByteTest::new(&sure.union(&mixed)),
            rows: rows.into(),
        }
    }
}

/// The members of `class` that are one byte long.
#[inline(never)]
pub(crate) fn single_bytes(class: &Class) -> ByteSet {
    let top = if class.unit() == Unit::Byte { 0xFF } else { 0x7F };
    let mut set = ByteSet::EMPTY;
    for &(low, high) in class.ranges().iter().take_while(|&&(low, _)| low <= top) {
        set.insert_range(low as u8, high.min(top) as u8);
    }
    set
}

/// Whether some member of `class` is longer than a byte.
pub(crate) fn is_wide(class: &Class) -> bool {
    class.unit() == Unit::Char && !class.is_ascii()
}

impl ClassTest {
    pub(crate) fn new(class: &Class) -> ClassTest {
        let bytes = ByteTest::new(&single_bytes(class));
        ClassTest { class: class.clone(), bytes, wide: is_wide(class).then(OnceLock::new) }
    }

    /// The characters of Unicode words, or of ASCII ones.
    pub(crate) fn word(unicode: bool) -> &'static ClassTest {
        static WORDS: [OnceLock<ClassTest>; 2] = [OnceLock::new(), OnceLock::new()];
        let unit = if unicode { Unit::Char } else { Unit::Byte };
        WORDS[usize::from(unicode)].get_or_init(|| ClassTest::new(perl_class('w', unit)))
    }

    pub(crate) fn class(&self) -> &Class {
        &self.class
    }

    /// The test for the members of one byte.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &ByteTest {
        &self.bytes
    }

    /// The members beyond ASCII, if there are any.
    #[inline(always)]
    pub(super) fn wide(&self) -> Option<&Wide> {
        let wide = self.wide.as_ref()?;
        Some(wide.get().map(Box::as_ref).unwrap_or_else(|| self.lay_out(wide)))
    }

    #[cold]
    #[inline(never)]
    fn lay_out<'a>(&self, wide: &'a OnceLock<Box<Wide>>) -> &'a Wide {
        wide.get_or_init(|| Box::new(Wide::new(&self.class)))
    }

    /// Whether `text` begins with a member.
    #[inline]
    pub(crate) fn begins(&self, text: &[u8]) -> bool {
        match text.first() {
            Some(0x80..) if self.wide.is_some() => self.begins_wide(text),
            first => first.is_some_and(|&byte| self.bytes.set().contains(byte)),
        }
    }

    #[inline(never)]
    pub(super) fn begins_wide(&self, text: &[u8]) -> bool {
        let (Some(wide), Some(c)) = (self.wide(), first_char(text)) else { return false };
        match wide.rows.get(c as usize / 64) {
            Some(row) => row >> (c as u32 % 64) & 1 != 0,
            None => wide.certain.set().contains(text[0]) || self.class.contains(c.into()),
        }
    }

    /// The bytes of `chunk` that may begin a member.
    #[inline(always)]
    pub(crate) fn possible_starts<S: Simd>(&self, simd: S, chunk: S::Chunk) -> u64 {
        let mut found = simd.passing(chunk, &self.bytes);
        if self.wide.is_some()
            && simd.high(chunk) != 0
            && let Some(wide) = self.wide()
        {
            found |= simd.passing(chunk, &wide.leads);
        }
        found
    }

    /// The bytes on the heap, the shared ranges aside.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let wide = self.wide.as_ref().and_then(OnceLock::get);
        wide.map_or(0, |wide| size_of::<Wide>() + size_of_val(&*wide.rows))
    }
}
