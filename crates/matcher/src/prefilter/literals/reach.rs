//! How far before a needle its match can start.
//!
//! What precedes a needle is summed up as a few steps, each "at most so many bytes of this set".
//! Walking back takes every step as far as it goes. A step that begins further back also ends
//! further back, so the walk ends at or before any true start, and it needs no second try.

use alloc::vec::Vec;

use nerode_parser::Expr;
use nerode_runtime::{CollectVec, Outlined};
use nerode_simd::{ByteSet, ClassScan};

use super::spelling;

/// Each step and each walk is a scan for every hit, so past these numbers they are merged.
const MAX_STEPS: usize = 6;
const MAX_WALKS: usize = 6;
/// A step of up to `TINY_STEP` bytes joins one of up to `SHORT_STEP`. A scan of its own would cost more
/// than the few starts that it rules out.
const TINY_STEP: usize = 8;
const SHORT_STEP: usize = 32;
/// No byte is taken to be rarer than this, so a step is guessed to go 20,000 bytes at most.
const RAREST_STOP: f32 = 5e-5;
/// A step seldom goes further than this, and the horizon lies this margin beyond the steps.
const USUAL_STEP: usize = 64;
const HORIZON_MARGIN: usize = 16;

/// At most `most` bytes of `set`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    set: ByteSet,
    most: usize,
}

impl Step {
    /// A step that covers this one followed by `next`.
    fn then(self, next: Step) -> Step {
        Step { set: self.set.union(&next.set), most: self.most.saturating_add(next.most) }
    }

    /// A step that covers either.
    fn or(self, other: Step) -> Step {
        Step { set: self.set.union(&other.set), most: self.most.max(other.most) }
    }

    /// A guess at how far it goes in ordinary text.
    fn length(self) -> f32 {
        let stops = self.set.complement().intersection(&ByteSet::range(0, 0x7F)).rate();
        (1.0 + 1.0 / stops.max(RAREST_STOP)).min(self.most as f32)
    }
}

/// The text between the start of a match and some point in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Reach {
    steps: Vec<Step>,
    /// The fewest bytes.
    least: usize,
}

impl Reach {
    /// Whether the point is the start.
    pub(super) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Moves the point past a match of `expr`.
    #[inline(never)]
    pub(super) fn pass(&mut self, expr: &Expr) {
        self.pass_bytes(bytes(expr), expr.min_len(), expr.max_len());
    }

    /// Moves the point past `least` to `most` bytes of `set`.
    #[inline(never)]
    pub(super) fn pass_bytes(&mut self, set: ByteSet, least: usize, most: Option<usize>) {
        let step = Step { set, most: most.unwrap_or(usize::MAX) };
        self.least = self.least.saturating_add(least);
        match self.steps.last_mut() {
            _ if step.most == 0 => {}
            Some(last)
                if last.set == set || (last.most <= SHORT_STEP && step.most <= TINY_STEP) =>
            {
                *last = last.then(step)
            }
            _ => self.steps.push(step),
        }
        if self.steps.len() > MAX_STEPS {
            let first = self.steps.remove(0);
            self.steps[0] = first.then(self.steps[0]);
        }
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Reach>() + size_of_val(&*self.steps)
    }

    /// A guess at how many starts a hit leaves to try, beyond one.
    #[inline(never)]
    pub(super) fn width(&self) -> f32 {
        let most = self.steps.iter().fold(0, |sum: usize, step| sum.saturating_add(step.most));
        length(&self.steps).min(most.saturating_sub(self.least) as f32)
    }
}

/// The bytes that a match of `expr` can hold, and perhaps more.
fn bytes(expr: &Expr) -> ByteSet {
    match expr {
        Expr::Around(_) => ByteSet::EMPTY,
        Expr::Literal(bytes) => bytes.iter().copied().collect(),
        Expr::Class(class) => spelling::bytes(class),
        Expr::Complement(..) => ByteSet::FULL,
        _ => expr.children().iter().fold(ByteSet::EMPTY, |set, child| set.union(&bytes(child))),
    }
}

/// The reaches of a whole set of needles, ready to walk.
#[derive(Clone, Debug)]
pub(super) struct Lookback {
    walks: Outlined<Vec<BackWalk>>,
    /// The least distance from a start to its needle. It is negative after a look-behind.
    nearest: isize,
    horizon: usize,
}

/// One walk back from a needle.
#[derive(Clone, Debug)]
struct BackWalk {
    /// How far into the needle the walk begins.
    lead: usize,
    /// For each step from the needle back, a scan for what stops it, and its most bytes.
    steps: Vec<(ClassScan, usize)>,
}

impl Lookback {
    /// Merges the reach and lead of each needle into a few walks that go at least as far.
    #[inline(never)]
    pub(super) fn new(needles: &[(&Reach, u8)]) -> Lookback {
        let mut merged: Vec<(u8, Vec<Step>)> = Vec::new();
        let mut nearest = isize::MAX;
        for &(reach, lead) in needles {
            nearest =
                nearest.min(reach.least.min(isize::MAX as usize) as isize - isize::from(lead));
            let covers = |(known_lead, known): &(u8, Vec<Step>)| {
                let (mut known, mut steps) = (known.iter(), reach.steps.iter().rev());
                *known_lead <= lead && steps.all(|&step| known.any(|&wide| wide.or(step) == wide))
            };
            if merged.iter().any(covers) {
                continue;
            }
            if merged.len() < MAX_WALKS {
                merged.push((lead, either(&[], reach)));
                continue;
            }
            let (mut shortest, mut closest) = (u32::MAX, 0);
            for (index, (_, known)) in merged.iter().enumerate() {
                (shortest, closest) =
                    (shortest, closest).min((length(&either(known, reach)) as u32, index));
            }
            let (known_lead, known) = &mut merged[closest];
            (*known_lead, *known) = (lead.min(*known_lead), either(known, reach));
        }
        let (mut walks, mut furthest) = (Vec::with_capacity(merged.len()), 0);
        for (lead, steps) in &merged {
            furthest =
                furthest.max(steps.iter().fold(0, |sum, step| sum + step.most.min(USUAL_STEP)));
            let scans =
                steps.iter().map(|step| (ClassScan::new(&step.set.complement()), step.most));
            walks.push(BackWalk { lead: (*lead).into(), steps: scans.collect_vec() });
        }
        Lookback { walks: walks.into(), nearest, horizon: HORIZON_MARGIN + furthest }
    }

    /// The first place for the needle of a match that starts at or after `from`.
    #[inline]
    pub(super) fn first_hit(&self, from: usize) -> usize {
        from.saturating_add_signed(self.nearest)
    }

    /// A distance that a walk seldom goes.
    pub(super) fn horizon(&self) -> usize {
        self.horizon
    }

    /// No match from `from` on with its needle at or after `hit` starts before the first position.
    /// None with its needle at `hit` starts after the second.
    #[inline]
    pub(super) fn starts(&self, hay: &[u8], from: usize, hit: usize) -> (usize, usize) {
        let mut first = if self.walks.is_empty() { from } else { usize::MAX };
        for walk in &*self.walks {
            first = first.min(walk.back(hay, from, hit));
        }
        (first, hit.saturating_add_signed(-self.nearest).min(hay.len()))
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        self.walks.iter().map(|walk| size_of::<BackWalk>() + size_of_val(&walk.steps[..])).sum()
    }
}

/// Steps back that go as far as the `known` ones, and as those of `reach`.
#[inline(never)]
fn either(known: &[Step], reach: &Reach) -> Vec<Step> {
    let mut both = known.to_vec();
    for (index, &step) in reach.steps.iter().rev().enumerate() {
        match both.get_mut(index) {
            Some(old) => *old = old.or(step),
            None => both.push(step),
        }
    }
    both
}

/// A guess at how far `steps` go in ordinary text.
#[inline(never)]
fn length(steps: &[Step]) -> f32 {
    steps.iter().fold(0.0, |sum, step| sum + step.length())
}

impl BackWalk {
    #[inline]
    fn back(&self, hay: &[u8], floor: usize, hit: usize) -> usize {
        let mut at = (hit + self.lead).min(hay.len()).max(floor);
        for (stop, most) in &self.steps {
            if at > floor && !stop.contains(hay[at - 1]) {
                let limit = at.saturating_sub(*most).max(floor);
                at = limit + stop.rfind(&hay[limit..], at - limit);
            }
        }
        at
    }
}
