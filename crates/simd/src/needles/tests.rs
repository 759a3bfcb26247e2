//! Every filter at every level against a plain search, between guard pages.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::method::Method;
use crate::fenced::Fenced;
use crate::vector::Indexing;
use crate::{ByteSet, Cell, CellTable, Found, Level, Meter, Needles, Scan};

const ALPHABETS: [&[u8]; 5] =
    [b"ab", b"ACGT", b"\0\x01\x80\xFFz", b"etaoinshrdlu QZ-09", "абвгдеРСТ ".as_bytes()];

struct Case {
    alphabet: &'static [u8],
    needles: Vec<Vec<ByteSet>>,
}

impl Case {
    fn new(rng: &mut Rng, count: usize) -> Case {
        let alphabet = ALPHABETS[rng.usize(..ALPHABETS.len())];
        let shortest = [1, 2, 3, 5, 9, 17, 70][rng.usize(..7)];
        let (spread, blind, classes) = (rng.usize(1..14), rng.bool(), rng.u8(..3) == 0);
        let cell = |rng: &mut Rng| {
            let byte = alphabet[rng.usize(..alphabet.len())];
            match rng.u8(..16) {
                0 if classes => ByteSet::range(byte, byte.saturating_add(rng.u8(..40))),
                1 if classes => ByteSet::single(byte).complement(),
                _ if blind => [byte, byte ^ 0x20].into_iter().collect(),
                _ => ByteSet::single(byte),
            }
        };
        let shared: Vec<_> = (0..rng.usize(..2) * rng.usize(..12)).map(|_| cell(rng)).collect();
        let needle = |_| {
            let own = (0..shortest + rng.usize(..spread)).map(|_| cell(rng));
            shared.iter().copied().chain(own).collect()
        };
        Case { alphabet, needles: (0..count).map(needle).collect() }
    }

    /// Noise with whole, cut and spoilt needles in it.
    fn text(&self, rng: &mut Rng, len: usize) -> Vec<u8> {
        let noise = if rng.bool() { self.alphabet } else { b"~" };
        let mut text: Vec<u8> = (0..len).map(|_| noise[rng.usize(..noise.len())]).collect();
        for _ in 0..rng.usize(..6).min(self.needles.len() * 5) {
            let needle = &self.needles[rng.usize(..self.needles.len())];
            let at = [0, len.saturating_sub(needle.len()), rng.usize(..=len)][rng.usize(..3)];
            let spoilt = rng.usize(..3 * needle.len());
            for (index, (byte, set)) in text[at..].iter_mut().zip(needle).enumerate() {
                let member = set.iter().nth(rng.usize(..set.len())).unwrap();
                *byte = if index == spoilt { member ^ 1 << rng.u8(..8) } else { member };
            }
        }
        text
    }

    /// Every occurrence, from the best to the worst.
    fn occurrences(&self, hay: &[u8]) -> Vec<Found> {
        let mut all = Vec::new();
        for start in 0..hay.len() {
            for (needle, sets) in self.needles.iter().enumerate() {
                let end = start + sets.len();
                if end <= hay.len() && sets.iter().zip(&hay[start..]).all(|(s, &b)| s.contains(b)) {
                    all.push(Found { needle, start, end });
                }
            }
        }
        all
    }

    fn build(&self) -> Vec<Needles> {
        let mut table = CellTable::default();
        let mut cells = |sets: &Vec<ByteSet>| sets.iter().map(|set| table.cell(set)).collect();
        let cells: Vec<Vec<Cell>> = self.needles.iter().map(&mut cells).collect();
        let slices: Vec<&[Cell]> = cells.iter().map(Vec::as_slice).collect();
        Level::available()
            .into_iter()
            .map(|level| Needles::with_level(&table, &slices, level))
            .collect()
    }

    fn check(&self, scans: &[Needles], fenced: &mut Fenced, text: &[u8], rng: &mut Rng) {
        let all = self.occurrences(text);
        for from in [0, rng.usize(..=text.len() + 1)] {
            let (limit, later) = (rng.usize(..text.len() + 9), starting_in(&all, from..usize::MAX));
            let meter = Meter { wasted: 5, limit: rng.usize(..400), rate: rng.usize(..3) };
            let meter = if rng.bool() { meter } else { Meter::UNLIMITED };
            fenced.each_side(text, |hay| {
                for scan in scans {
                    assert_eq!(scan.find(hay, from).as_ref(), later.first(), "{}", scan.describe());
                    check_range(scan, hay, from..limit, starting_in(&all, from..limit), meter);
                }
            });
        }
    }
}

fn starting_in(all: &[Found], starts: Range<usize>) -> &[Found] {
    let before = |limit| all.partition_point(|found| found.start < limit);
    all.get(before(starts.start)..before(starts.end)).unwrap_or_default()
}

fn check_range(scan: &Needles, hay: &[u8], starts: Range<usize>, all: &[Found], given: Meter) {
    let first = all.first().copied();
    assert_eq!(scan.find_within(hay, starts.clone()), first, "{}", scan.describe());
    let mut meter = given;
    match scan.scan(hay, starts.clone(), &mut meter) {
        Scan::Found(found) => assert_eq!(Some(found), first),
        Scan::Absent => assert_eq!(None, first),
        Scan::Stopped(at) => {
            assert!(starts.contains(&at) && meter.wasted > given.limit);
            assert!(first.is_none_or(|found| found.start >= at));
        }
    }
    assert_eq!(Meter { wasted: given.wasted, ..meter }, given);

    let (mut meter, mut reported) = (given, Vec::new());
    let end = scan.each(hay, starts.clone(), &mut meter, &mut |found| reported.push(found));
    reported.sort_by_key(|found| (found.start, found.needle));
    assert!(end == starts.end || starts.contains(&end) && meter.wasted > given.limit);
    assert_eq!(starting_in(&reported, 0..end), starting_in(all, 0..end), "{}", scan.describe());
    assert!(starting_in(&reported, end..usize::MAX).iter().all(|found| all.contains(found)));
}

fn literals(words: impl Iterator<Item = String>) -> Vec<Needles> {
    let sets = |word: String| word.bytes().map(ByteSet::single).collect();
    Case { alphabet: b"", needles: words.map(sets).collect() }.build()
}

#[test]
fn runs_of_one_byte_waste_little() {
    let stairs = literals((1..250).map(|count| "a".repeat(count) + "b"));
    let padded = literals((1..20_000).map(|number| format!("{number:020}")));
    for (scans, hay) in [(stairs, [b'a'; 9000]), (padded, [b'0'; 9000])] {
        for scan in scans {
            let mut meter = Meter::UNLIMITED;
            assert_eq!(scan.scan(&hay, 0..hay.len(), &mut meter), Scan::Absent);
            assert!(meter.wasted < hay.len(), "{} wasted {}", scan.describe(), meter.wasted);
        }
    }
}

#[test]
fn the_meter_stops_a_scan_within_one_comparison() {
    // These have no fixed bytes but those that they share, so every one is compared everywhere.
    let vowels: ByteSet = b"aeiou".iter().copied().collect();
    let needle = |at: usize| {
        let tail = (0..200).map(|i| if i == at { vowels.complement() } else { vowels });
        [ByteSet::single(b'a'); 20].into_iter().chain(tail).collect()
    };
    for scan in (Case { alphabet: b"", needles: (100..200).map(needle).collect() }).build() {
        for (limit, rate) in [(0, 0), (3000, 0), (3000, 5), (1_000_000, 5)] {
            let mut meter = Meter { wasted: 0, limit, rate };
            let end = scan.scan(&[b'a'; 5000], 0..5000, &mut meter);
            assert!(matches!(end, Scan::Stopped(..100)), "{end:?} by {}", scan.describe());
            assert!((limit..limit + 2000).contains(&meter.wasted), "{meter:?}");
        }
    }
}

#[test]
fn every_filter_agrees_with_a_plain_search() {
    let (mut rng, mut fenced) = (Rng::with_seed(3), Fenced::new());
    let mut filters = BTreeSet::new();
    for (count, cases) in [(0, 1), (1, 60), (2, 30), (7, 20), (20, 16), (90, 12), (700, 10)] {
        for _ in 0..cases {
            let case = Case::new(&mut rng, count);
            let scans = case.build();
            filters.extend(scans.iter().map(|scan| match &scan.method {
                Method::Probes(_) => "probes",
                Method::Teddy(teddy) if teddy.describe().contains("share") => "shared probes",
                Method::Teddy(teddy) if teddy.describe().contains("half") => "coarse teddy",
                Method::Teddy(_) => "teddy",
                Method::Grams(_) => "grams",
                Method::Both(_) => "both",
            }));
            let step = 2 + count / 12;
            for len in (rng.usize(..step)..300).step_by(step).chain([1500]) {
                let text = case.text(&mut rng, len);
                case.check(&scans, &mut fenced, &text, &mut rng);
            }
        }
    }
    let has_coarse = Level::available().into_iter().any(|it| Indexing::of(it) == Indexing::Halves);
    assert_eq!(filters.len(), 5 + usize::from(has_coarse), "{filters:?}");
}

#[test]
fn shared_prefixes_do_not_crowd_the_filter() {
    let urls: Vec<Vec<Cell>> = (0..5000)
        .map(|n| format!("https://example.org/items/{n:05}").bytes().map(Cell::byte).collect())
        .collect();
    let needles =
        Needles::new(&CellTable::default(), &urls.iter().map(Vec::as_slice).collect::<Vec<_>>());
    assert!(needles.cost() < 3.0, "{} costs {}", needles.describe(), needles.cost());
    let found = needles.find(b"https://example.org/items/99999 https://example.org/items/04242", 0);
    assert_eq!(found, Some(Found { needle: 4242, start: 32, end: 63 }));
}
