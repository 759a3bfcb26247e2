//! Picks needles such that every match contains one, at the least cost.
//!
//! A union needs a cover of each branch. A sequence needs only its best: the literals from its
//! start, those from after any part of varying length, or a cover of one part. Costs are guesses
//! in nanoseconds a byte of text.

use alloc::vec::Vec;

use nerode_parser::{Around, Expr, Repeat, Side};
use nerode_runtime::{Outlined, sqrt};
use nerode_simd::Cell;

use super::extract::{Extractor, Literal, OPTIONAL_ROUNDS, Purpose};
use super::reach::Reach;
use super::spelling;

/// One more needle in the scan.
const NEEDLE: f32 = 0.001;
/// Of two covers that are otherwise alike, the one that knows of word boundaries is the better.
const WORD_EDGE: f32 = NEEDLE / 100.0;
/// Having to walk back at all.
const INNER: f32 = 0.002;
/// Checking a needle that the scan stopped for, trying the start at a hit, and each further start.
const STOP: f32 = 20.0;
const HIT: f32 = 20.0;
const START: f32 = 4.0;
/// Past this, other scans or the bare automaton do as well.
const WORTHWHILE: f32 = 0.35;

/// The share of the hits of other needles that a walk back is taken to widen.
const WIDENED: f32 = 0.2;
/// A needle is as rare as a word if it hits less often than this.
const WORD_RATE: f32 = 2e-3;
/// And as rare as a name if less often than this.
const NAME_RATE: f32 = 1e-4;
/// An automaton for more strings than this slows with their square root, as it outgrows the caches.
const FEW_NEEDLES: f32 = 32.0;
/// So many rounds of a repeated class may stand before what follows it. More are hardly rarer.
const LAST_ROUNDS: usize = 4;

/// Parts are not searched for needles below this depth.
const MAX_DEPTH: u32 = 12;
/// Nor past this many parts of a sequence.
const MAX_PARTS: usize = 400;
/// The most beginnings that are followed through a sequence at once.
const MAX_FACTORS: usize = 4;

/// Literals that begin at the same point of a match, which holds one of them there.
struct Factor {
    literals: Vec<Literal>,
    reach: Reach,
}

impl Factor {
    #[inline(never)]
    fn new(cells: Vec<Cell>, reach: Reach) -> Factor {
        Factor { literals: vec![Literal::exact(cells)], reach }
    }
}

/// Needles of which every match contains one.
#[derive(Default)]
pub(super) struct Cover {
    factors: Outlined<Vec<Factor>>,
    needles: usize,
    hit_rate: f32,
    /// What the hits cost, and what the scan does.
    work: f32,
    upkeep: f32,
}

impl Cover {
    /// The cheapest cover found for all of `patterns`.
    pub(super) fn choose(extractor: &mut Extractor, patterns: &[Expr]) -> Option<Cover> {
        let mut cover_all = |ambient| {
            let mut chooser = Chooser { extractor, ambient, depth: 0 };
            patterns.iter().try_fold(Cover::default(), |all, pattern| {
                chooser.extractor.refuel(pattern);
                Some(all.and(chooser.cover(pattern, &Reach::default())?))
            })
        };
        let cover = cover_all(0.0)?;
        // A long reach widens the candidates of the other needles too, so choose again knowing that.
        let widest = cover.factors.iter().fold(0.0, |most, factor| factor.reach.width().max(most));
        let shared = cover.factors.len() > 1 && cover.hit_rate * widest * START > INNER;
        if shared { cover_all(cover.hit_rate) } else { Some(cover) }
    }

    /// A cover of each stretch of `pattern` between two gaps, for those that have one. Every match
    /// holds a needle of each.
    pub(super) fn of_parts(extractor: &mut Extractor, pattern: &Expr) -> Vec<Cover> {
        extractor.refuel(pattern);
        let mut chooser = Chooser { extractor, ambient: 0.0, depth: 0 };
        let (mut parts, mut reach, mut covers) = (Vec::new(), Reach::default(), Vec::new());
        flatten(pattern, &mut parts);
        if let [Expr::Union(_)] = parts[..] {
            return chooser.cover(pattern, &reach).map_or_else(Vec::new, |cover| vec![cover]);
        }
        parts.truncate(MAX_PARTS);
        for stretch in parts.split_inclusive(|part| is_gap(part)) {
            // Rules share more needles if none ends in the first byte of a gap that it can do without.
            let solid = &stretch[..stretch.len() - usize::from(is_gap(stretch[stretch.len() - 1]))];
            let cover = chooser.sequence(solid, &reach);
            let suffices = solid.len() == stretch.len()
                || cover.as_ref().is_some_and(|cover| cover.hit_rate < NAME_RATE);
            if let Some(cover) = if suffices { cover } else { chooser.sequence(stretch, &reach) } {
                covers.push(cover);
            }
            stretch.iter().for_each(|part| reach.pass(part));
        }
        covers
    }

    /// Whether scanning for the cover's `distinct` needles is likely to beat doing without.
    pub(super) fn pays(&self, distinct: &[&[Cell]]) -> bool {
        let hit_rate: f32 = distinct.iter().fold(0.0, |sum, cells| sum + Cell::rate_of(cells));
        is_worthwhile(self.work * hit_rate / self.hit_rate.max(f32::MIN_POSITIVE), distinct.len())
    }

    /// A guess at the share of a text's positions where a needle occurs.
    pub(super) fn hit_rate(&self) -> f32 {
        self.hit_rate
    }

    /// Each literal with its reach.
    #[inline(never)]
    pub(super) fn literals(&self) -> Vec<(&Literal, &Reach)> {
        let mut all = Vec::with_capacity(self.needles);
        for factor in &*self.factors {
            for literal in &factor.literals {
                all.push((literal, &factor.reach));
            }
        }
        all
    }

    /// The reach and the lead of each literal, less those that repeat the one before.
    #[inline(never)]
    pub(super) fn reaches(&self) -> Vec<(&Reach, u8)> {
        let mut reaches = Vec::new();
        for &(literal, reach) in &self.literals() {
            if reaches.last() != Some(&(reach, literal.lead)) {
                reaches.push((reach, literal.lead));
            }
        }
        reaches
    }

    /// The cover by one factor, in a set whose needles hit at the rate `ambient`.
    #[inline(never)]
    fn of(factor: Factor, ambient: f32) -> Option<Cover> {
        if factor.literals.iter().any(|literal| literal.cells.is_empty()) {
            return None;
        }
        let (mut stops, mut hit_rate) = (0.0, 0.0);
        for literal in &factor.literals {
            stops += literal.stop_rate();
            hit_rate += Cell::rate_of(&literal.cells);
        }
        let (needles, starts) = (factor.literals.len(), START * factor.reach.width());
        let work = hit_rate * (HIT + starts);
        let edges = factor.literals.iter().map(|literal| literal.edges);
        let edges: usize = edges.map(|of| usize::from(of.before) + usize::from(of.after)).sum();
        let walking =
            if factor.reach.is_empty() { 0.0 } else { INNER + WIDENED * ambient * starts };
        Some(Cover {
            factors: vec![factor].into(),
            needles,
            hit_rate,
            work,
            upkeep: needles as f32 * NEEDLE + stops * STOP + walking - edges as f32 * WORD_EDGE,
        })
    }

    /// The cover of a union of what the two cover.
    #[inline(never)]
    fn and(mut self, mut other: Cover) -> Cover {
        self.factors.append(&mut other.factors);
        self.needles += other.needles;
        self.hit_rate += other.hit_rate;
        self.work += other.work;
        self.upkeep += other.upkeep;
        self
    }

    pub(super) fn cost(&self) -> f32 {
        self.work + self.upkeep
    }
}

/// Whether scanning for literals that are whole matches is likely to beat doing without.
pub(super) fn pays_alone(literals: &[Literal]) -> bool {
    let work = STOP * literals.iter().fold(0.0, |sum, literal| sum + literal.stop_rate());
    is_worthwhile(work, literals.len())
}

fn is_worthwhile(work: f32, needles: usize) -> bool {
    // An automaton for many strings is slow too.
    work < WORTHWHILE * sqrt(needles as f32 / FEW_NEEDLES).max(1.0)
}

struct Chooser<'a> {
    extractor: &'a mut Extractor,
    ambient: f32,
    depth: u32,
}

/// The search through one sequence.
struct Progress {
    best: Option<Cover>,
    /// The factors that can still grow.
    factors: Vec<Factor>,
    /// From the start of the match to the next part.
    reach: Reach,
}

impl Progress {
    #[inline(never)]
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
        if self.extractor.purpose() != Purpose::AmongMany || matches!(expr, Expr::Union(_)) {
            return None;
        }
        let factor = Factor { literals: self.extractor.extract(expr), reach: before.clone() };
        Cover::of(factor, self.ambient)
            .filter(|cover| cover.hit_rate < WORD_RATE * cover.needles as f32)
    }

    fn sequence(&mut self, parts: &[&Expr], before: &Reach) -> Option<Cover> {
        let factors = vec![Factor::new(Vec::new(), before.clone())];
        let mut progress = Progress { best: None, factors, reach: before.clone() };
        for (index, part) in parts.iter().enumerate() {
            let varies = self.follow(part, &mut progress);
            self.look_inside(part, &mut progress);
            let unbeatable = progress.cost() <= NEEDLE + INNER && progress.factors.is_empty();
            if unbeatable || !self.extractor.has_fuel() || index + 1 == parts.len() {
                break;
            }
            let overlapping = varies.then(|| self.last_rounds(part, &progress.reach)).flatten();
            progress.reach.pass(part);
            if (varies || progress.factors.is_empty()) && progress.cost() > NEEDLE + INNER {
                progress.factors.push(
                    overlapping.unwrap_or_else(|| Factor::new(Vec::new(), progress.reach.clone())),
                );
            }
        }
        for factor in core::mem::take(&mut progress.factors) {
            progress.offer(Cover::of(factor, self.ambient));
        }
        progress.best
    }

    /// Extends the factors by `part`, and tells whether it has more than one spelling.
    fn follow(&mut self, part: &Expr, progress: &mut Progress) -> bool {
        let endings = self.extractor.extract(part);
        let varies = !matches!(&endings[..], [only] if only.exact);
        let mut surplus = progress.factors.len().saturating_sub(MAX_FACTORS);
        for mut factor in core::mem::take(&mut progress.factors) {
            if varies {
                let mut short = self.copy(&factor);
                self.extractor.cut_short(&mut short.literals, &endings);
                progress.offer(Cover::of(short, self.ambient));
            }
            self.extractor.multiply(&mut factor.literals, &endings);
            let outnumbered = factor.literals.len() as f32 * NEEDLE >= progress.cost();
            if surplus > 0 || outnumbered || !factor.literals.iter().any(|literal| literal.exact) {
                surplus = surplus.saturating_sub(1);
                progress.offer(Cover::of(factor, self.ambient));
            } else {
                progress.factors.push(factor);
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
                let endings = self.extractor.extract(sub);
                for index in 0..progress.factors.len() {
                    let mut factor = self.copy(&progress.factors[index]);
                    self.extractor.multiply(&mut factor.literals, &endings);
                    progress.offer(Cover::of(factor, self.ambient));
                }
                progress.offer(self.cover(sub, &progress.reach));
            }
            Expr::Around(Around { side: Side::Behind, negated: false, sub }) => {
                let mut literals = self.extractor.extract(sub);
                if literals.iter().all(|literal| literal.exact) {
                    literals
                        .iter_mut()
                        .for_each(|literal| literal.lead = literal.cells.len() as u8);
                    progress.factors.push(Factor { literals, reach: progress.reach.clone() });
                }
            }
            _ => {}
        }
    }

    /// A factor that begins with the last rounds of a repeated class, as `0:` does in `[0-9]+:`.
    fn last_rounds(&mut self, part: &Expr, before: &Reach) -> Option<Factor> {
        let Expr::Repeat(Repeat { min: min @ 1.., max, sub, .. }) = part else { return None };
        let Expr::Class(class) = &**sub else { return None };
        let [Literal { cells, exact: true, .. }] = &self.extractor.extract(sub)[..] else {
            return None;
        };
        let rounds = (*min as usize).min(LAST_ROUNDS);
        let bytes = |count: u32| (count as usize - rounds).saturating_mul(cells.len());
        let mut reach = before.clone();
        reach.pass_bytes(spelling::bytes(class), bytes(*min), max.map(bytes));
        Some(Factor::new(cells.repeat(rounds), reach))
    }

    #[inline(never)]
    fn copy(&mut self, factor: &Factor) -> Factor {
        self.extractor
            .burn(factor.literals.iter().fold(0, |sum, literal| sum + literal.cells.len()));
        Factor { literals: factor.literals.clone(), reach: factor.reach.clone() }
    }
}

/// Whether `part` is a repeat that no literal is followed through.
fn is_gap(part: &Expr) -> bool {
    matches!(part, Expr::Repeat(repeat) if repeat.max.is_none_or(|max| max - repeat.min > OPTIONAL_ROUNDS))
}

/// Lists the parts of a sequence, seeing through groups.
pub(super) fn flatten<'e>(expr: &'e Expr, parts: &mut Vec<&'e Expr>) {
    match expr {
        Expr::Group(_) | Expr::Concat(_) | Expr::Restricted(_) => {
            expr.children().iter().for_each(|part| flatten(part, parts))
        }
        _ => parts.push(expr),
    }
}
