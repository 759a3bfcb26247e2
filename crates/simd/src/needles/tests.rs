//! Every filter at every level against a plain search, between guard pages.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::ByteSet;
use crate::fenced::Fenced;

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

    fn find(&self, hay: &[u8], from: usize) -> Option<Found> {
        (from..hay.len()).find_map(|start| {
            let occurs = |sets: &Vec<ByteSet>| {
                sets.len() <= hay.len() - start
                    && sets.iter().zip(&hay[start..]).all(|(set, &byte)| set.contains(byte))
            };
            let needle = self.needles.iter().position(occurs)?;
            Some(Found { needle, start, end: start + self.needles[needle].len() })
        })
    }

    fn build(&self) -> Vec<Needles> {
        let mut palette = Palette::default();
        let mut cells = |sets: &Vec<ByteSet>| sets.iter().map(|set| palette.cell(set)).collect();
        let cells: Vec<Vec<Cell>> = self.needles.iter().map(&mut cells).collect();
        let slices: Vec<&[Cell]> = cells.iter().map(Vec::as_slice).collect();
        Level::available()
            .into_iter()
            .map(|level| Needles::with_level(&palette, &slices, level))
            .collect()
    }

    fn check(&self, scans: &[Needles], fenced: &mut Fenced, text: &[u8], rng: &mut Rng) {
        for from in [0, rng.usize(..=text.len() + 1)] {
            let (expected, limit) = (self.find(text, from), rng.usize(..text.len() + 9));
            fenced.each_side(text, |hay| {
                for scan in scans {
                    assert_eq!(scan.find(hay, from), expected, "{}", scan.describe());
                    let within = expected.filter(|found| found.start < limit);
                    assert_eq!(scan.find_within(hay, from..limit), within, "{}", scan.describe());
                }
            });
        }
    }
}

#[test]
fn every_filter_agrees_with_a_plain_search() {
    let (mut rng, mut fenced) = (Rng::with_seed(3), Fenced::new());
    let mut filters = BTreeSet::new();
    for (count, cases) in [(0, 1), (1, 150), (2, 40), (7, 40), (20, 30), (90, 20), (700, 16)] {
        for _ in 0..cases {
            let case = Case::new(&mut rng, count);
            let scans = case.build();
            filters.extend(scans.iter().map(|scan| match &scan.method {
                Method::Probes(_) => "probes",
                Method::Buckets(_) => "buckets",
                Method::Grams(_) => "grams",
                Method::Both(_) => "both",
            }));
            let step = 1 + count / 20;
            for len in (rng.usize(..step)..300).step_by(step).chain([1500]) {
                let text = case.text(&mut rng, len);
                case.check(&scans, &mut fenced, &text, &mut rng);
            }
        }
    }
    assert_eq!(filters.len(), 4, "{filters:?}");
}

#[test]
fn shared_prefixes_do_not_crowd_the_filter() {
    let urls: Vec<Vec<Cell>> = (0..5000)
        .map(|n| format!("https://example.org/items/{n:05}").bytes().map(Cell::byte).collect())
        .collect();
    let needles =
        Needles::new(&Palette::default(), &urls.iter().map(Vec::as_slice).collect::<Vec<_>>());
    assert!(needles.cost() < 3.0, "{} costs {}", needles.describe(), needles.cost());
    let found = needles.find(b"https://example.org/items/99999 https://example.org/items/04242", 0);
    assert_eq!(found, Some(Found { needle: 4242, start: 32, end: 63 }));
}
