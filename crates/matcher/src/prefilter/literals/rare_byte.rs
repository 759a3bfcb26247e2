//! Skipping to a byte that every needle has.
//!
//! A scan for one byte is about three times as fast as one that tests several. Whether the byte is rare
//! only the text can tell, so the two scans take turns, and the needles' turn grows while skips are short.

use nerode_simd::{ByteSet, Cell, ClassScan, Meter, Needles, Scan};

/// The needles' first turn in bytes. Lines and dense matches end within it.
pub(super) const FIRST_TURN: usize = 2048;
/// Their turn after a skip that paid, the factor by which it grows after one that did not, and its most.
const SHORT_TURN: usize = 64;
const GROWTH: usize = 8;
const LONGEST_TURN: usize = 128 << 10;
/// A skip of this many bytes pays for a turn (`nerode-bench corpus`).
const PAYING_SKIP: usize = 1024;
/// A byte that is guessed to be more common than this is not tried, nor are more needles than this.
const COMMON: f32 = 0.01;
const MOST_NEEDLES: usize = 64;

/// The scan for that byte.
#[derive(Clone, Debug)]
pub(super) struct RareByte {
    scan: ClassScan,
    /// How far into a needle it first occurs at most.
    furthest: usize,
}

impl RareByte {
    /// The scan for the rarest byte that all `needles` have.
    pub(super) fn new(needles: &[&[Cell]]) -> Option<RareByte> {
        let furthest = |cell: Cell| {
            let place = |needle: &[Cell]| needle.iter().position(|&other| other == cell);
            needles.iter().try_fold(0, |most, needle| Some(place(needle)?.max(most)))
        };
        let (mut rarest, mut best) = (COMMON, None);
        for &cell in *needles.first().filter(|_| needles.len() <= MOST_NEEDLES)? {
            if let Some(found) = cell
                .as_byte()
                .filter(|_| cell.rate() < rarest)
                .and_then(|byte| Some((byte, furthest(cell)?)))
            {
                (rarest, best) = (cell.rate(), Some(found));
            }
        }
        best.map(|(byte, furthest)| RareByte {
            scan: ClassScan::new(&ByteSet::single(byte)),
            furthest,
        })
    }

    /// The first of `needles` that starts at or after `end`.
    #[inline(never)]
    pub(super) fn scan(
        &self,
        needles: &Needles,
        hay: &[u8],
        mut end: usize,
        meter: &mut Meter,
    ) -> Scan {
        let mut turn = FIRST_TURN;
        loop {
            let next = self.scan.find(hay, end);
            if next == hay.len() {
                return Scan::Absent;
            }
            let at = next.saturating_sub(self.furthest).max(end);
            turn =
                if at - end >= PAYING_SKIP { SHORT_TURN } else { LONGEST_TURN.min(GROWTH * turn) };
            end = hay.len().min(at + self.furthest + turn);
            match needles.scan(hay, at..end, meter) {
                Scan::Absent => {}
                scan => return scan,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nerode_simd::CellTable;

    use super::*;

    #[test]
    fn it_finds_what_the_needles_find_alone() {
        let mut rng = fastrand::Rng::with_seed(6);
        let cells =
            [&b"ab%c"[..], b"%%a", b"cccc%"].map(|text| text.iter().map(|&byte| Cell::byte(byte)));
        let cells = cells.map(Vec::from_iter);
        let cells = cells.each_ref().map(Vec::as_slice);
        let (needles, rare) =
            (Needles::new(&CellTable::default(), &cells), RareByte::new(&cells).unwrap());
        for _ in 0..300 {
            let mut text = vec![b'c'; rng.usize(10..20_000)];
            for _ in 0..rng.usize(..8) {
                let piece = [&b"a%"[..], b"b%", b"ab%", b"b%%a", b"%"][rng.usize(..5)];
                let near =
                    [rng.usize(..text.len()), 8 * FIRST_TURN + rng.usize(..12)][rng.usize(..2)];
                let at = near.min(text.len() - piece.len());
                text[at..][..piece.len()].copy_from_slice(piece);
            }
            let (from, meter) = (rng.usize(..4), &mut { Meter::UNLIMITED });
            let expected = needles.scan(&text, from..text.len(), meter);
            assert_eq!(rare.scan(&needles, &text, from, meter), expected);
        }
    }
}
