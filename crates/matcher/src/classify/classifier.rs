//! Turns a block of text into a stream for each class, with a bit for each unit.
//!
//! Every block is first read as bytes. Where it has longer characters, their bits are mended and
//! the bits of their trailing bytes squeezed out, so that one shift always moves one character.

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::Class;
use nerode_runtime::{CollectVec, OnceLock, Outlined};
use nerode_simd::{ByteSet, ByteTest, Cpu, Simd, Strip, below};

use super::class_test::{ClassTest, is_wide};
use super::utf8::TRAILING;
use super::window::{Decode, Window};

/// If over one window in this many is not ASCII, three more passes over the block are the cheaper
/// way to find out which need decoding.
const SPARSE: usize = 4;

static HIGH: ByteTest = ByteTest::new(&ByteSet::range(0x80, 0xFF));
static CONTINUING: ByteTest = ByteTest::new(&TRAILING);
static LEADING_TWO: ByteTest = ByteTest::new(&ByteSet::range(0xC2, 0xDF));

/// Some classes, and the level at which they are tested.
#[derive(Debug)]
pub(crate) struct Classifier {
    cpu: Cpu,
    classes: Outlined<Vec<ClassTest>>,
    /// It is there if a class has members of several bytes, and filled when a text first has one.
    leads: Option<OnceLock<Box<Leads>>>,
}

/// Sets of first bytes, over all the classes.
#[derive(Debug)]
struct Leads {
    /// Those that begin a member of several bytes.
    of_members: ByteTest,
    /// All but those that begin a character of two bytes and settle it.
    hard: ByteTest,
}

/// A block: the first `len` bytes of `text`, for streams that are `stride <= 16` strips long.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) len: usize,
    pub(crate) stride: usize,
}

impl Classifier {
    pub(crate) fn new(classes: &[&Class], cpu: Cpu) -> Classifier {
        let leads = classes.iter().any(|class| is_wide(class)).then(OnceLock::new);
        Classifier {
            cpu,
            classes: classes.iter().map(|class| ClassTest::new(class)).collect_vec().into(),
            leads,
        }
    }

    #[inline(always)]
    pub(crate) fn cpu(&self) -> Cpu {
        self.cpu
    }

    #[inline(always)]
    pub(crate) fn classes(&self) -> &[ClassTest] {
        &self.classes
    }

    /// Whether some class has members of several bytes, so that units are characters.
    #[inline(always)]
    pub(crate) fn decodes(&self) -> bool {
        self.leads.is_some()
    }

    /// The bytes on the heap, the classes' shared ranges aside.
    #[inline]
    pub(crate) fn memory_usage(&self) -> usize {
        let leads = self.leads.as_ref().and_then(OnceLock::get).map_or(0, |_| size_of::<Leads>());
        let tables: usize = self.classes.iter().map(ClassTest::memory_usage).sum();
        size_of_val(&**self.classes) + tables + leads
    }

    /// The window at `at`, given the `spill` of the one before, and where the members of the first
    /// class start in it.
    #[inline(always)]
    pub(crate) fn window<S: Simd>(
        &self,
        simd: S,
        hay: &[u8],
        at: usize,
        spill: u64,
    ) -> (Window, u64) {
        let (chunk, starts) = (simd.load(hay, at), below(hay.len() - at));
        if self.decodes() && simd.high(chunk) != 0 {
            return self.decode_window(&hay[at..], spill);
        }
        (
            Window { starts, leads: 0, spill: 0 },
            simd.passing(chunk, self.classes[0].bytes()) & starts,
        )
    }

    #[inline(never)]
    fn decode_window(&self, text: &[u8], spill: u64) -> (Window, u64) {
        let (classes, members, starts) = (&self.classes[..1], &mut [0], &mut [0]);
        (self.cpu.run(Decode { classes, text, windows: 1, spill, members, starts }), members[0])
    }

    /// Writes the stream of each class to `strips`. Its bits past the end are unspecified.
    ///
    /// If some class has a character of several bytes here, notes in `starts` where units start and
    /// gives their number. If none has, such a character stops a match just as its bytes do, and
    /// the streams have a bit for each byte.
    pub(crate) fn classify(
        &self,
        block: Block<'_>,
        strips: &mut [Strip],
        starts: &mut [Strip],
    ) -> Option<usize> {
        let strips = &mut strips[..self.classes.len() * block.stride];
        let starts = &mut starts[..block.stride];
        if let Some(leads) = &self.leads
            && let high @ 1.. = self.windows_with(block, &HIGH, starts)
            && let leads = leads.get_or_init(|| self.gather_leads())
            && self.has_wide_member(block, leads, high, strips, starts)
        {
            return Some(self.decode(block, leads, high, strips, starts));
        }
        for (index, class) in self.classes.iter().enumerate() {
            self.fill(block, class.bytes(), &mut strips[index * block.stride..]);
        }
        None
    }

    #[cold]
    fn gather_leads(&self) -> Box<Leads> {
        let mut hard = ByteSet::range(0xC0, 0xC1).union(&ByteSet::range(0xE0, 0xFF));
        let mut of_members = ByteSet::EMPTY;
        for wide in self.classes.iter().filter_map(ClassTest::wide) {
            (of_members, hard) = (of_members.union(wide.leads.set()), hard.union(wide.mixed.set()));
        }
        Box::new(Leads { of_members: ByteTest::new(&of_members), hard: ByteTest::new(&hard) })
    }

    /// Sets a bit for each byte that passes `test`, and tells whether any may.
    fn fill(&self, block: Block<'_>, test: &ByteTest, stream: &mut [Strip]) -> bool {
        self.cpu.classify(test, &block.text[..block.len], Strip::words(stream))
    }

    /// The windows in which a byte passes `test`, which zero must fail.
    fn windows_with(&self, block: Block<'_>, test: &ByteTest, scratch: &mut [Strip]) -> u128 {
        scratch[block.stride - 1] = Strip::ZERO;
        if self.fill(block, test, scratch) { self.cpu.occupied(scratch) } else { 0 }
    }

    /// Whether a member of several bytes starts in one of the `high` windows. It overwrites the
    /// streams.
    fn has_wide_member(
        &self,
        block: Block<'_>,
        leads: &Leads,
        mut high: u128,
        strips: &mut [Strip],
        starts: &mut [Strip],
    ) -> bool {
        let (classes, text) = (&self.classes[..], block.text);
        let (members, starts) = (Strip::words(strips), Strip::words(starts));
        while high != 0 {
            // A text that has such members mostly has one early, so this goes a strip at a time.
            let (first, mut found) = (high.trailing_zeros() as usize, [0; 8]);
            let part = &text[64 * first..block.len.min(64 * first + Strip::BITS)];
            high &= !(0xFF << first);
            if !self.cpu.classify(&leads.of_members, part, &mut found) {
                continue;
            }
            for index in (0..8).filter(|&index| found[index] != 0) {
                let (text, starts) = (&text[64 * (first + index)..], &mut starts[..1]);
                let decode = Decode { classes, text, windows: 1, spill: 0, members, starts };
                let window = self.cpu.run(decode);
                if members[..classes.len()].iter().any(|members| members & window.leads != 0) {
                    return true;
                }
            }
        }
        false
    }

    /// Writes the streams by unit of a block whose `high` windows are not ASCII, and gives the
    /// number of units.
    #[inline(never)]
    fn decode(
        &self,
        block: Block<'_>,
        leads: &Leads,
        high: u128,
        strips: &mut [Strip],
        starts: &mut [Strip],
    ) -> usize {
        let (Block { text, len, stride }, count) = (block, block.len.div_ceil(64));
        let windows = if SPARSE * high.count_ones() as usize > count {
            high & self.hard_windows(block, leads, starts, &mut strips[..stride])
        } else {
            starts.fill(Strip::ONES);
            high
        };
        // Decoding writes all the words of its windows, so if that is every window, it does all.
        if windows.count_ones() as usize != count {
            for (index, class) in self.classes.iter().enumerate() {
                let test = class.wide().map_or(class.bytes(), |wide| &wide.certain);
                self.fill(block, test, &mut strips[index * stride..]);
            }
        }
        let (members, starts) = (Strip::words(strips), Strip::words(starts));
        self.cpu.run(Decode { classes: &self.classes, text, windows, spill: 0, members, starts });
        starts[count - 1] &= below(len - 64 * (count - 1));
        let first = high.trailing_zeros() as usize / 8;
        Strip::BITS * first
            + self.cpu.squeeze(&mut strips[first..], stride, &starts[8 * first..count])
    }

    /// The windows that need decoding. The others hold only ASCII and whole characters of two bytes
    /// that their first byte settles, and `starts` is right for them.
    fn hard_windows(
        &self,
        block: Block<'_>,
        leads: &Leads,
        starts: &mut [Strip],
        scratch: &mut [Strip],
    ) -> u128 {
        let hard = self.windows_with(block, &leads.hard, scratch);
        let last = (block.len - 1) / 64;
        if hard.count_ones() as usize > last {
            return hard;
        }
        self.fill(block, &CONTINUING, starts);
        self.fill(block, &LEADING_TWO, scratch);
        let mut before = 0;
        for (trailing, leads) in Strip::words(starts)[..=last].iter_mut().zip(Strip::words(scratch))
        {
            let unpaired = *trailing ^ (*leads << 1 | before >> 63);
            (before, *leads, *trailing) = (*leads, unpaired, !*trailing);
        }
        // The fault may lie with the byte before, and the last window's partner is out of sight.
        let unpaired = self.cpu.occupied(scratch);
        hard | unpaired | unpaired >> 1 | 1 << last
    }
}
