//! Every operation at every level against its definition, bit by bit.

use fastrand::Rng;

use super::*;
use crate::fenced::Fenced;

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

impl Task for Text {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        let (mut rng, mut fenced) = (Rng::with_seed(1), Fenced::new());
        for len in 0..200 {
            let text: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            fenced.each_side(&text, |hay| {
                for at in 0..len + 3 {
                    let (mut set, mut low, mut high) = (ByteSet::EMPTY, 0, 255);
                    for _ in 0..rng.usize(..8) {
                        low = rng.u8(..);
                        high = low.saturating_add(rng.u8(..40));
                        set.insert_range(low, high);
                    }
                    let byte = |i: usize| hay.get(at + i).copied().unwrap_or(0);
                    let (chunk, members) = (lanes.load(hay, at), mask(|i| set.contains(byte(i))));
                    assert_eq!(lanes.members(chunk, &set), members);
                    assert_eq!(lanes.passing(chunk, &ByteTest::new(&set)), members);
                    assert_eq!(lanes.high(chunk), mask(|i| !byte(i).is_ascii()));
                    let within = mask(|i| (low..=high).contains(&byte(i)));
                    assert_eq!(lanes.within(chunk, low, high), within);
                }
            });
        }
    }
}

impl Task for Arithmetic {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        let mut rng = Rng::with_seed(2);
        for round in 0..2000 {
            let mut word = |_| [0, 1, u64::MAX, rng.u64(..)][rng.usize(..4)];
            let [a, b] = [(); 2].map(|()| Strip(std::array::from_fn(&mut word)));
            assert_eq!(lanes.and(a, b), strip(|i| bit(a, i) & bit(b, i)));
            assert_eq!(lanes.or(a, b), strip(|i| bit(a, i) | bit(b, i)));
            assert_eq!(lanes.xor(a, b), strip(|i| bit(a, i) ^ bit(b, i)));
            assert_eq!(lanes.and_not(a, b), strip(|i| bit(a, i) & !bit(b, i)));
            assert_eq!(lanes.lowest(round), strip(|i| i < round));
            assert_eq!(lanes.reverse(a), strip(|i| bit(a, 511 - i)));
            assert_eq!(u64::from(lanes.occupied(a)), mask(|i| i < 8 && a.0[i] != 0));

            let n = round % 64 + 1;
            let up = strip(|i| if i < n { bit(b, 512 + i - n) } else { bit(a, i - n) });
            let down = strip(|i| if i + n < 512 { bit(a, i + n) } else { bit(b, i + n - 512) });
            assert_eq!(lanes.shift_up(a, b, n as u32), up);
            assert_eq!(lanes.shift_down(a, b, n as u32), down);

            let [mut carry, mut expected] = [rng.bool(); 2];
            let sum = strip(|i| {
                let sum = u8::from(bit(a, i)) + u8::from(bit(b, i)) + u8::from(expected);
                expected = sum > 1;
                sum % 2 == 1
            });
            assert_eq!((lanes.add(a, b, &mut carry), carry), (sum, expected));

            let places: Vec<usize> = (0..64).filter(|&i| bit(b, i)).collect();
            let packed = mask(|i| places.get(i).is_some_and(|&place| bit(a, place)));
            let mut list = vec![0; (places.len() + 16).min(64)];
            lanes.list(b.0[0], 1000, &mut list);
            assert!(places.iter().zip(list).all(|(place, entry)| 1000 + place == entry.into()));
            assert_eq!(lanes.compress(a.0[0], b.0[0]), packed);
            assert_eq!(lanes.expand(packed, b.0[0]), a.0[0] & b.0[0]);
        }
    }
}

#[test]
fn masks_are_right_at_every_length_and_alignment() {
    Level::available().into_iter().for_each(|level| Runner::new(level).run(Text));
}

#[test]
fn strips_behave_as_numbers_of_512_bits() {
    Level::available().into_iter().for_each(|level| Runner::new(level).run(Arithmetic));
}
