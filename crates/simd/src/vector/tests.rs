//! Every operation at every level against its definition, bit by bit.

use fastrand::Rng;

use super::{FlagTable, Indexing};
use crate::fenced::Fenced;
use crate::{ByteSet, ByteTest, Cpu, Level, Simd, Strip, Task, below};

struct Text;
struct Arithmetic;

fn mask(mut bit: impl FnMut(usize) -> bool) -> u64 {
    (0..64).map(|i| u64::from(bit(i)) << i).sum()
}

fn strip(mut bit: impl FnMut(usize) -> bool) -> Strip {
    Strip(std::array::from_fn(|word| mask(|i| bit(64 * word + i))))
}

fn bit(strip: Strip, i: usize) -> bool {
    strip.0[i / 64] >> (i % 64) & 1 != 0
}

fn check_vector<S: Simd>(simd: S, vector: S::Vector, byte: impl Fn(usize) -> u8, set: &ByteSet) {
    let lanes = |test: &dyn Fn(u8) -> bool| mask(|i| test(byte(i))) & below(S::LANES);
    let members = simd.members(vector, &ByteTest::new(set), false);
    let expected = lanes(&|byte| set.contains(byte));
    assert_eq!((simd.nonzeros(members), simd.has_nonzero(members)), (expected, expected != 0));

    let other = simd.splat(byte(3));
    let (differences, equal) = (simd.xor_lanes(vector, other), lanes(&|b| b == byte(3)));
    assert_eq!((simd.zeros(differences), simd.has_zero(differences)), (equal, equal != 0));
    let first = |mask: u64| (0..64).find(|i| mask >> i & 1 != 0);
    assert_eq!(simd.first(simd.finish(members), true), first(expected));
    assert_eq!(simd.first(members, false), first(expected ^ below(S::LANES)));
    assert_eq!(simd.first(differences, false), first(equal));
    let entries: [u8; 16] = std::array::from_fn(|i| byte(i) & 3);
    let looked_up = simd.zeros(simd.by_low_half(vector, &entries));
    assert_eq!(looked_up, lanes(&|byte| entries[usize::from(byte % 16)] == 0));
    assert_eq!(simd.has_zero(vector), lanes(&|byte| byte == 0) != 0);
    assert_eq!(simd.zeros(simd.min_lanes(members, differences)), equal | simd.zeros(members));
    assert_eq!(simd.zeros(simd.or_lanes(members, differences)), equal & simd.zeros(members));
    assert_eq!(simd.zeros(simd.and_lanes(vector, other)), lanes(&|b| b & byte(3) == 0));

    let (mut table, indexing) = (FlagTable::EMPTY, Indexing::of(S::LEVEL));
    table.insert(set, 0x80, indexing);
    let flagged = lanes(&|byte| indexing.entries(byte).iter().all(|&entry| table.0[entry] != 0));
    assert_eq!((simd.nonzeros(simd.flags(vector, &table)), expected & !flagged), (flagged, 0));
    assert_eq!(simd.zeros(simd.coarse_flags(vector, &table)) & flagged, 0);
}

impl Task for Text {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let (mut rng, mut fenced) = (Rng::with_seed(1), Fenced::new());
        for len in 0..140 {
            let text: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            fenced.each_side(&text, |hay| {
                // What counts is how much is left, so long haystacks are tried at a few places.
                let step = 1 + len / 24;
                for at in (len % step..len + 3).step_by(step) {
                    let (mut set, mut low, mut high) = (ByteSet::EMPTY, 0, 255);
                    for _ in 0..rng.usize(..8) {
                        low = rng.u8(..);
                        high = low.saturating_add(rng.u8(..40));
                        set.insert_range(low, high);
                    }
                    let byte = |i: usize| hay.get(at + i).copied().unwrap_or(0);
                    let (chunk, members) = (simd.load(hay, at), mask(|i| set.contains(byte(i))));
                    assert_eq!(simd.passing(chunk, &ByteTest::new(&set)), members);
                    let ascii = ByteTest::new(&set.intersection(&ByteSet::range(0, 0x7F)));
                    assert_eq!(simd.passing_ascii(chunk, &ascii), members & !simd.high(chunk));
                    let (row, trailing) = (rng.u64(..), mask(|i| byte(i) & 0xC0 == 0x80));
                    let in_row = mask(|i| row >> (byte(i) % 64) & 1 != 0);
                    assert_eq!(simd.in_row(chunk, row) & trailing, in_row & trailing);
                    check_vector(simd, simd.read_padded(hay, at), byte, &set);
                    assert_eq!(simd.high(chunk), mask(|i| !byte(i).is_ascii()));
                    let within = mask(|i| (low..=high).contains(&byte(i)));
                    assert_eq!(simd.within(chunk, low, high), within);
                }
            });
        }
    }
}

impl Task for Arithmetic {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let mut rng = Rng::with_seed(2);
        for round in 0..640 {
            let mut word = |_| [0, 1, u64::MAX, rng.u64(..)][rng.usize(..4)];
            let [a, b] = [(); 2].map(|()| Strip(std::array::from_fn(&mut word)));
            assert_eq!(simd.and(a, b), strip(|i| bit(a, i) & bit(b, i)));
            assert_eq!(simd.or(a, b), strip(|i| bit(a, i) | bit(b, i)));
            assert_eq!(simd.xor(a, b), strip(|i| bit(a, i) ^ bit(b, i)));
            assert_eq!(simd.and_not(a, b), strip(|i| bit(a, i) & !bit(b, i)));
            assert_eq!(simd.lowest(round), strip(|i| i < round));
            assert_eq!(simd.reverse(a), strip(|i| bit(a, 511 - i)));
            assert_eq!(u64::from(simd.occupied(a)), mask(|i| i < 8 && a.0[i] != 0));

            let n = round % 64 + 1;
            let up = strip(|i| if i < n { bit(b, 512 + i - n) } else { bit(a, i - n) });
            let down = strip(|i| if i + n < 512 { bit(a, i + n) } else { bit(b, i + n - 512) });
            assert_eq!(simd.shift_up(a, b, n as u32), up);
            assert_eq!(simd.shift_down(a, b, n as u32), down);

            let [mut carry, mut expected] = [rng.bool(); 2];
            let sum = strip(|i| {
                let sum = u8::from(bit(a, i)) + u8::from(bit(b, i)) + u8::from(expected);
                expected = sum > 1;
                sum % 2 == 1
            });
            assert_eq!((simd.add(a, b, &mut carry), carry), (sum, expected));

            let places: Vec<usize> = (0..64).filter(|&i| bit(b, i)).collect();
            let mut list = vec![0; (places.len() + 16).min(64)];
            simd.list(b.0[0], 1000, &mut list);
            assert!(places.iter().zip(list).all(|(place, entry)| 1000 + place == entry.into()));
        }
    }
}

#[test]
fn masks_are_right_at_every_length_and_alignment() {
    Level::available().into_iter().for_each(|level| Cpu::new(level).run(Text));
}

#[test]
fn strips_behave_as_numbers_of_512_bits() {
    Level::available().into_iter().for_each(|level| Cpu::new(level).run(Arithmetic));
}
