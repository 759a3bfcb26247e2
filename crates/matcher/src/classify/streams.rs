//! Turns a block of text into a stream for each class, with a bit for each unit.
//!
//! Every block is first read as bytes. Where it has longer characters, their bits are mended and
//! the bits of their trailing bytes squeezed out, so that one shift always moves one character.

use nerode_simd::{ByteSet, ByteTest, Lanes, Strip, Task};

use super::{ClassTest, Wide, Window, below};

/// Sets a bit in `words` for each byte of `text` that passes `test`. Later bits are unspecified.
#[inline(always)]
fn by_byte<L: Lanes>(lanes: L, test: &ByteTest, text: &[u8], words: &mut [u64]) {
    let (test, (chunks, tail)) = (*test, text.as_chunks::<64>());
    if let Some((low, high)) = test.as_range() {
        for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = lanes.within(lanes.load(chunk, 0), low, high);
        }
    } else {
        for (word, chunk) in words.iter_mut().zip(chunks) {
            *word = lanes.passing(lanes.load(chunk, 0), &test);
        }
    }
    if !tail.is_empty() {
        words[chunks.len()] = lanes.passing(lanes.load(tail, 0), &test);
    }
}

/// A block: the first `len` bytes of `text`, for streams that are `stride` strips long.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub(crate) classes: &'a [ClassTest],
    pub(crate) text: &'a [u8],
    pub(crate) len: usize,
    pub(crate) stride: usize,
}

impl Block<'_> {
    /// Writes the stream of each class to `strips`. Its bits past the end are unspecified.
    ///
    /// If some class has a character of several bytes here, notes in `starts` where units start and
    /// gives their number. If none has, such a character stops a match just as its bytes do, and
    /// the streams have a bit for each byte.
    #[inline(always)]
    pub(crate) fn classify<L: Lanes>(
        self,
        lanes: L,
        strips: &mut [Strip],
        starts: &mut [Strip],
    ) -> Option<usize> {
        let Block { classes, stride, .. } = self;
        let (strips, starts) = (&mut strips[..classes.len() * stride], &mut starts[..stride]);
        if classes.iter().any(|class| class.wide.is_some()) {
            let high = self.words_with(lanes, &ByteTest::range(0x80, 0xFF), starts);
            if high != 0
                && let Some(units) = lanes.apart(Decode { block: self, high, strips, starts })
            {
                return Some(units);
            }
        }
        for (class, stream) in classes.iter().zip(strips.chunks_mut(stride)) {
            self.fill(lanes, &class.bytes, stream);
        }
        None
    }

    #[inline(always)]
    fn fill<L: Lanes>(&self, lanes: L, test: &ByteTest, stream: &mut [Strip]) {
        by_byte(lanes, test, &self.text[..self.len], Strip::words(stream));
    }

    /// Fills `stream`, and gives its words that have a bit set. Zero must fail `test`.
    #[inline(always)]
    fn words_with<L: Lanes>(&self, lanes: L, test: &ByteTest, stream: &mut [Strip]) -> u128 {
        stream[self.stride - 1] = Strip::ZERO;
        self.fill(lanes, test, stream);
        occupied(lanes, stream)
    }

    #[inline(always)]
    fn has_wide_member<L: Lanes>(&self, lanes: L, words: u128) -> bool {
        let leads = ByteTest::new(&self.leads(|wide| &wide.leads));
        for text in ones(words).map(|index| &self.text[64 * index..]) {
            if lanes.passing(lanes.load(text, 0), &leads) != 0 {
                let window = Window::read(lanes, text, true, 0);
                for class in self.classes {
                    if window.wide_members(class) != 0 {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// The words that need a [`Window`]. The others hold only ASCII and whole characters of two
    /// bytes that their first byte settles, and `starts` is right for them.
    #[inline(always)]
    fn hard_words<L: Lanes>(&self, lanes: L, starts: &mut [Strip], scratch: &mut [Strip]) -> u128 {
        let mut odd = self.leads(|wide| &wide.mixed);
        odd.insert_range(0xC0, 0xC1);
        odd.insert_range(0xE0, 0xFF);
        let odd = self.words_with(lanes, &ByteTest::new(&odd), scratch);
        self.fill(lanes, &ByteTest::range(0x80, 0xBF), starts);
        self.fill(lanes, &ByteTest::range(0xC2, 0xDF), scratch);
        let mut before = Strip::ZERO;
        for (trailing, leads) in starts.iter_mut().zip(&mut *scratch) {
            let unpaired = lanes.xor(*trailing, lanes.shift_up(*leads, before, 1));
            (before, *leads, *trailing) = (*leads, unpaired, lanes.xor(*trailing, Strip::ONES));
        }
        // The fault may lie with the byte before, and the last word's partner is out of sight.
        let unpaired = occupied(lanes, scratch);
        odd | unpaired | unpaired >> 1 | 1 << ((self.len - 1) / 64)
    }

    /// The union of some set of first bytes over the classes.
    fn leads(&self, set: impl Fn(&Wide) -> &ByteTest) -> ByteSet {
        let sets = self.classes.iter().filter_map(ClassTest::wide).map(|wide| set(wide).set());
        sets.fold(ByteSet::EMPTY, |all, set| all.union(set))
    }
}

/// The streams by unit of a block whose `high` words are not ASCII, and the number of units.
/// It does nothing if no class has a member of several bytes there.
struct Decode<'a> {
    block: Block<'a>,
    high: u128,
    strips: &'a mut [Strip],
    starts: &'a mut [Strip],
}

impl Task for Decode<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<usize> {
        let Decode { block, high, strips, starts } = self;
        let (Block { classes, text, len, stride }, count) = (block, block.len.div_ceil(64));
        if !block.has_wide_member(lanes, high) {
            return None;
        }
        let hard = if 4 * high.count_ones() as usize > count {
            high & block.hard_words(lanes, starts, &mut strips[..stride])
        } else {
            starts.fill(Strip::ONES);
            high
        };
        for (class, stream) in classes.iter().zip(strips.chunks_mut(stride)) {
            block.fill(lanes, class.wide().map_or(&class.bytes, |wide| &wide.certain), stream);
        }
        let (words, starts) = (Strip::words(strips), &mut Strip::words(starts)[..count]);
        starts[count - 1] &= below(len - 64 * (count - 1));
        let (mut next, mut spill) = (0, 0);
        for index in ones(hard) {
            if index != next {
                spill = u64::from(text[64 * index - 1] >= 0xC0);
            }
            let window = Window::read(lanes, &text[64 * index..], true, spill);
            for (number, class) in classes.iter().enumerate() {
                words[8 * stride * number + index] = window.members(class);
            }
            (starts[index], next, spill) = (window.starts, index + 1, window.spill);
        }
        let (first, mut units) = (high.trailing_zeros() as usize, 0);
        for stream in words.chunks_mut(8 * stride) {
            units = 64 * first + squeeze(lanes, &mut stream[first..count], &starts[first..]);
        }
        Some(units)
    }
}

/// The words of up to 16 strips that have a bit set.
#[inline(always)]
pub(crate) fn occupied<L: Lanes>(lanes: L, strips: &[Strip]) -> u128 {
    let mut words = 0;
    for &strip in strips.iter().rev() {
        words = words << 8 | u128::from(lanes.occupied(strip));
    }
    words
}

/// The places of the set bits, in rising order.
#[inline(always)]
pub(crate) fn ones(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}

/// Packs the bits of `words` that `keep` selects towards the front, and gives their number.
#[inline(always)]
fn squeeze<L: Lanes>(lanes: L, words: &mut [u64], keep: &[u64]) -> usize {
    let (mut open, mut total) = (0, 0);
    for (index, &keep) in keep.iter().enumerate() {
        let (bits, used) = (lanes.compress(words[index], keep), total % 64);
        open |= bits << used;
        words[total / 64] = open;
        let count = keep.count_ones() as usize;
        open = std::hint::select_unpredictable(used + count >= 64, bits >> 1 >> (63 - used), open);
        total += count;
    }
    if let Some(word) = words.get_mut(total / 64) {
        *word = open;
    }
    total
}

/// The opposite: deals the first `units` bits of `strips` out to the places that `keep` selects.
#[inline(always)]
pub(crate) fn spread<L: Lanes>(lanes: L, strips: &mut [Strip], keep: &[u64], mut units: usize) {
    if occupied(lanes, strips) == 0 {
        return;
    }
    let words = Strip::words(strips);
    for (index, &keep) in keep.iter().enumerate().rev() {
        units -= keep.count_ones() as usize;
        let (word, used) = (units / 64, units % 64);
        let next = words.get(word + 1).map_or(0, |next| next << 1 << (63 - used));
        words[index] = lanes.expand(words[word] >> used | next, keep);
    }
}
