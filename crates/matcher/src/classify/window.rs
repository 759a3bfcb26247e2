//! Decodes 64 bytes of text at once, and finds the members of classes among their characters.

use nerode_simd::{Simd, Task, below, ones};

use super::class_test::ClassTest;
use super::utf8::{first_char, is_trailing};

/// The units that start in 64 bytes of text. The last may end beyond them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Window {
    /// Where units start.
    pub(crate) starts: u64,
    /// Where characters of several bytes start.
    pub(crate) leads: u64,
    /// The bytes of the next window that the last character takes.
    pub(crate) spill: u64,
}

/// Decodes some windows of a text, and gives the last. Window `i` begins at byte `64 * i`.
///
/// A window that is left out before another may hold only characters of one or two bytes.
pub(super) struct Decode<'a> {
    pub(super) classes: &'a [ClassTest],
    pub(super) text: &'a [u8],
    /// A bit for each window to decode.
    pub(super) windows: u128,
    /// The spill into window 0.
    pub(super) spill: u64,
    /// Takes where the members of class `c` start in window `i`, at `c * starts.len() + i`.
    pub(super) members: &'a mut [u64],
    /// Takes where the units of each window start.
    pub(super) starts: &'a mut [u64],
}

impl Task for Decode<'_> {
    type Output = Window;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Window {
        let (mut window, mut next) = (Window { spill: self.spill, ..Window::default() }, 0);
        for index in ones(self.windows) {
            let at = 64 * index;
            let spill =
                if index == next { window.spill } else { (self.text[at - 1] >= 0xC0).into() };
            let (first, second) = (simd.load(self.text, at), simd.load(self.text, at + 1));
            let bytes = Bytes { simd, text: &self.text[at..], first, second };
            window = bytes.decode(spill);
            for (number, class) in self.classes.iter().enumerate() {
                self.members[number * self.starts.len() + index] = bytes.members(&window, class);
            }
            (self.starts[index], next) = (window.starts, index + 1);
        }
        window
    }
}

/// The bytes of a window.
struct Bytes<'h, S: Simd> {
    simd: S,
    /// The text from the window's first byte on.
    text: &'h [u8],
    first: S::Chunk,
    /// The byte after each of `first`.
    second: S::Chunk,
}

impl<S: Simd> Bytes<'_, S> {
    #[inline(always)]
    fn decode(&self, spill: u64) -> Window {
        let Bytes { simd, text, first, second } = *self;
        let continued = simd.within(second, 0x80, 0xBF);
        let two = simd.within(first, 0xC2, 0xDF) & continued;
        let last = text.get(65).is_some_and(|&byte| is_trailing(byte));
        let mut longer = continued & (continued >> 1 | u64::from(last) << 63);
        let mut four = 0;
        if longer != 0 {
            let plain = simd.within(first, 0xE1, 0xEF);
            let surrogates = simd.within(first, 0xED, 0xED);
            let others = simd.within(first, 0xE0, 0xF4) & !plain;
            longer &= plain | others;
            // Only these first bytes can begin a surrogate, an overlong form or four bytes.
            if longer & (surrogates | others) != 0 {
                let (low, e0) = (simd.within(second, 0x80, 0x9F), simd.within(first, 0xE0, 0xE0));
                four = valid_characters(text, longer & others & !e0);
                longer = longer & (plain & (low | !surrogates) | e0 & !low) | four;
            }
        }
        let leads = two | longer;
        let starts = below(text.len()) & !(spill | leads << 1 | longer << 2 | four << 3);
        Window { starts, leads, spill: leads >> 63 | longer >> 62 | four >> 61 }
    }

    /// Where the members of a class start.
    #[inline(always)]
    fn members(&self, window: &Window, class: &ClassTest) -> u64 {
        let Bytes { simd, text, first, second } = *self;
        let wide = if window.leads == 0 { None } else { class.wide() };
        let settled = simd.passing(first, wide.map_or(class.bytes(), |wide| &wide.certain));
        let Some(wide) = wide else { return settled & window.starts };
        // A first byte that begins no valid character is no member.
        let mut found = settled & (window.leads | window.starts & !simd.high(first));
        let open = simd.passing(first, &wide.mixed) & window.leads;
        if open == 0 {
            return found;
        }
        // An alphabet has few first bytes, and the characters of each are one row of the bitmap.
        let mut two = open & simd.within(first, 0xC2, 0xDF);
        let mut longer = open & !two;
        while two != 0 {
            let lead = text[two.trailing_zeros() as usize];
            let alike = simd.within(first, lead, lead) & two;
            found |= alike & simd.in_row(second, wide.rows[usize::from(lead & 0x1F)]);
            two &= !alike;
        }
        while longer != 0 {
            let at = longer.trailing_zeros();
            let member = match text[at as usize..] {
                [lead @ ..0xF0, second, third, ..] => {
                    let row = usize::from(lead & 0x0F) << 6 | usize::from(second & 0x3F);
                    wide.rows[row] >> (third & 0x3F) & 1 != 0
                }
                ref text => class.begins_wide(text),
            };
            found |= u64::from(member) << at;
            longer &= longer - 1;
        }
        found
    }
}

/// Those of the `places` in `text` at which a valid character starts.
#[inline(never)]
fn valid_characters(text: &[u8], places: u64) -> u64 {
    let invalid = ones(places.into()).filter(|&at| first_char(&text[at..]).is_none());
    invalid.fold(places, |places, at| places ^ 1 << at)
}
