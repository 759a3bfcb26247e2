//! Picks needles such that every match contains one, at the least cost.
//!
//! A union needs a cover of each branch. A sequence needs only its best: the strands from its
//! start, those from after any part of varying length, or a cover of one part. Costs are guesses
//! in nanoseconds a byte of text.

use nerode_parser::{Around, Expr, Repeat, Side};
use nerode_simd::Cell;

use super::reach::Reach;
use super::spelling;
use super::strands::{Goal, Speller, Strand};

/// One more needle in the scan.
const NEEDLE: f32 = 0.001;
/// Having to walk back at all.
const INNER: f32 = 0.002;
/// Checking a needle that the scan stopped for, trying the start at a hit, and each further start.
const STOP: f32 = 20.0;
const HIT: f32 = 20.0;
const START: f32 = 4.0;
/// Past this, other scans or the bare automaton do as well.
const WORTHWHILE: f32 = 0.35;

/// Parts are not searched for needles below this depth.
const MAX_DEPTH: u32 = 12;
/// Nor past this many parts of a sequence.
const MAX_PARTS: usize = 400;
/// The most beginnings that are followed through a sequence at once.
const MAX_RUNS: usize = 4;

/// Strands that begin at the same point of a match.
#[derive(Clone)]
struct Run {
    strands: Vec<Strand>,
    reach: Reach,
}

impl Run {
    fn new(cells: Vec<Cell>, reach: Reach) -> Run {
        Run { strands: vec![Strand::open(cells)], reach }
    }
}

/// Needles of which every match contains one.
#[derive(Default)]
pub(super) struct Cover {
    runs: Vec<Run>,
    needles: usize,
    hit_rate: f32,
    /// What the hits cost, and what the scan does.
    work: f32,
    upkeep: f32,
}

impl Cover {
    /// The cheapest cover found for all of `patterns`.
    pub(super) fn choose(speller: &mut Speller, patterns: &[Expr]) -> Option<Cover> {
        let mut cover_all = |ambient| {
            let mut chooser = Chooser { speller, ambient, depth: 0 };
            patterns.iter().try_fold(Cover::default(), |all, pattern| {
                chooser.speller.refuel(pattern);
                Some(all.and(chooser.cover(pattern, &Reach::default())?))
            })
        };
        let cover = cover_all(0.0)?;
        // A long reach widens the windows of the other needles too, so choose again knowing that.
        let widest = cover.runs.iter().map(|run| run.reach.width()).fold(0.0, f32::max);
        let shared = cover.runs.len() > 1 && cover.hit_rate * widest * START > INNER;
        if shared { cover_all(cover.hit_rate) } else { Some(cover) }
    }

    /// Whether scanning for the cover's `distinct` needles is likely to beat doing without.
    pub(super) fn pays(&self, distinct: &[&[Cell]]) -> bool {
        let hit_rate: f32 = distinct.iter().map(|cells| Cell::rate_of(cells)).sum();
        is_worthwhile(self.work * hit_rate / self.hit_rate.max(f32::MIN_POSITIVE), distinct.len())
    }

    /// Each strand with its reach.
    pub(super) fn strands(&self) -> impl Iterator<Item = (&Strand, &Reach)> {
        self.runs.iter().flat_map(|run| run.strands.iter().map(|strand| (strand, &run.reach)))
    }

    /// The cover by one run, in a set whose needles hit at the rate `ambient`.
    fn of(run: Run, ambient: f32) -> Option<Cover> {
        if run.strands.iter().any(|strand| strand.cells.is_empty()) {
            return None;
        }
        let stops: f32 = run.strands.iter().map(Strand::stop_rate).sum();
        let hit_rate: f32 = run.strands.iter().map(|strand| Cell::rate_of(&strand.cells)).sum();
        let (needles, starts) = (run.strands.len(), START * run.reach.width());
        let work = hit_rate * (HIT + starts);
        let walking = if run.reach.is_empty() { 0.0 } else { INNER + 0.2 * ambient * starts };
        Some(Cover {
            runs: vec![run],
            needles,
            hit_rate,
            work,
            upkeep: needles as f32 * NEEDLE + stops * STOP + walking,
        })
    }

    /// The cover of a union of what the two cover.
    fn and(mut self, mut other: Cover) -> Cover {
        self.runs.append(&mut other.runs);
        self.needles += other.needles;
        self.hit_rate += other.hit_rate;
        self.work += other.work;
        self.upkeep += other.upkeep;
        self
    }

    fn cost(&self) -> f32 {
        self.work + self.upkeep
    }
}

/// Whether scanning for strands that are whole matches is likely to beat doing without.
pub(super) fn pays_alone(strands: &[Strand]) -> bool {
    let work = STOP * strands.iter().map(Strand::stop_rate).sum::<f32>();
    is_worthwhile(work, strands.len())
}

fn is_worthwhile(work: f32, needles: usize) -> bool {
    // An automaton for many strings is slow too.
    work < WORTHWHILE * (needles as f32 / 32.0).sqrt().max(1.0)
}

struct Chooser<'a> {
    speller: &'a mut Speller,
    ambient: f32,
    depth: u32,
}

/// The search through one sequence.
struct Progress {
    best: Option<Cover>,
    /// The runs that can still grow.
    runs: Vec<Run>,
    /// From the start of the match to the next part.
    reach: Reach,
}

impl Progress {
    fn offer(&mut self, cover: Option<Cover>) {
        if cover.as_ref().is_some_and(|cover| cover.cost() < self.cost()) {
            self.best = cover;
        }
    }

    fn cost(&self) -> f32 {
        self.best.as_ref().map_or(f32::INFINITY, Cover::cost)
    }
}

impl Chooser<'_> {
    /// The best cover of `expr`, which begins `before` from the start of a match.
    fn cover(&mut self, expr: &Expr, before: &Reach) -> Option<Cover> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        if let Some(prefixes) = self.among_many(expr, before) {
            return Some(prefixes);
        }
        self.depth += 1;
        let mut parts = Vec::new();
        flatten(expr, &mut parts);
        let cover = match parts[..] {
            [Expr::Union(branches)] => branches.iter().try_fold(Cover::default(), |all, branch| {
                Some(all.and(self.cover(branch, before)?))
            }),
            _ => self.sequence(&parts[..parts.len().min(MAX_PARTS)], before),
        };
        self.depth -= 1;
        cover
    }

    /// In a long list, a few prefixes that are as rare as a word are taken without a search.
    fn among_many(&mut self, expr: &Expr, before: &Reach) -> Option<Cover> {
        if self.speller.goal() != Goal::Crowd || matches!(expr, Expr::Union(_)) {
            return None;
        }
        let run = Run { strands: self.speller.spell(expr), reach: before.clone() };
        Cover::of(run, self.ambient).filter(|cover| cover.hit_rate < 2e-3 * cover.needles as f32)
    }

    fn sequence(&mut self, parts: &[&Expr], before: &Reach) -> Option<Cover> {
        let runs = vec![Run::new(Vec::new(), before.clone())];
        let mut progress = Progress { best: None, runs, reach: before.clone() };
        for (index, part) in parts.iter().enumerate() {
            let varies = self.follow(part, &mut progress);
            self.look_inside(part, &mut progress);
            let unbeatable = progress.cost() <= NEEDLE + INNER && progress.runs.is_empty();
            if unbeatable || !self.speller.has_fuel() || index + 1 == parts.len() {
                break;
            }
            let overlapping = varies.then(|| self.last_rounds(part, &progress.reach)).flatten();
            progress.reach.pass(part);
            if (varies || progress.runs.is_empty()) && progress.cost() > NEEDLE + INNER {
                progress.runs.push(
                    overlapping.unwrap_or_else(|| Run::new(Vec::new(), progress.reach.clone())),
                );
            }
        }
        for run in std::mem::take(&mut progress.runs) {
            progress.offer(Cover::of(run, self.ambient));
        }
        progress.best
    }

    /// Extends the runs by `part`, and tells whether it has more than one spelling.
    fn follow(&mut self, part: &Expr, progress: &mut Progress) -> bool {
        let endings = self.speller.spell(part);
        let varies = !matches!(&endings[..], [only] if only.open);
        let mut surplus = progress.runs.len().saturating_sub(MAX_RUNS);
        for mut run in std::mem::take(&mut progress.runs) {
            if varies {
                let mut short = self.copy(&run);
                self.speller.cut_short(&mut short.strands, &endings);
                progress.offer(Cover::of(short, self.ambient));
            }
            self.speller.multiply(&mut run.strands, &endings);
            let outnumbered = run.strands.len() as f32 * NEEDLE >= progress.cost();
            if surplus > 0 || outnumbered || !run.strands.iter().any(|strand| strand.open) {
                surplus = surplus.saturating_sub(1);
                progress.offer(Cover::of(run, self.ambient));
            } else {
                progress.runs.push(run);
            }
        }
        varies
    }

    /// Tries what `part` itself must contain.
    fn look_inside(&mut self, part: &Expr, progress: &mut Progress) {
        match part {
            _ if progress.cost() <= NEEDLE + INNER => {}
            Expr::Union(_) => progress.offer(self.cover(part, &progress.reach)),
            Expr::Repeat(Repeat { min: 1.., sub, .. }) if !sub.children().is_empty() => {
                progress.offer(self.cover(sub, &progress.reach));
            }
            Expr::Intersect(operands) => {
                for operand in operands {
                    progress.offer(self.cover(operand, &progress.reach));
                }
            }
            Expr::Around(Around { side: Side::Ahead, negated: false, sub }) => {
                let endings = self.speller.spell(sub);
                for index in 0..progress.runs.len() {
                    let mut run = self.copy(&progress.runs[index]);
                    self.speller.multiply(&mut run.strands, &endings);
                    progress.offer(Cover::of(run, self.ambient));
                }
                progress.offer(self.cover(sub, &progress.reach));
            }
            Expr::Around(Around { side: Side::Behind, negated: false, sub }) => {
                let mut strands = self.speller.spell(sub);
                if strands.iter().all(|strand| strand.open) {
                    strands.iter_mut().for_each(|strand| strand.lead = strand.cells.len() as u8);
                    progress.runs.push(Run { strands, reach: progress.reach.clone() });
                }
            }
            _ => {}
        }
    }

    /// A run that begins with the last rounds of a repeated class, as `0:` does in `[0-9]+:`.
    fn last_rounds(&mut self, part: &Expr, before: &Reach) -> Option<Run> {
        let Expr::Repeat(Repeat { min: min @ 1.., max, sub, .. }) = part else { return None };
        let Expr::Class(class) = &**sub else { return None };
        let [Strand { cells, open: true, .. }] = &self.speller.spell(sub)[..] else { return None };
        let rounds = (*min as usize).min(4);
        let bytes = |count: u32| (count as usize - rounds).saturating_mul(cells.len());
        let mut reach = before.clone();
        reach.pass_bytes(spelling::bytes(class), bytes(*min), max.map(bytes));
        Some(Run::new(cells.repeat(rounds), reach))
    }

    fn copy(&mut self, run: &Run) -> Run {
        self.speller.burn(run.strands.iter().map(|strand| strand.cells.len()).sum());
        run.clone()
    }
}

/// Lists the parts of a sequence, seeing through groups.
fn flatten<'e>(expr: &'e Expr, parts: &mut Vec<&'e Expr>) {
    match expr {
        Expr::Group(_) | Expr::Concat(_) => {
            expr.children().iter().for_each(|part| flatten(part, parts))
        }
        _ => parts.push(expr),
    }
}
