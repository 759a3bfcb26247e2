//! Thompson's construction.
//!
//! Each piece is built from its end: it is given the state that follows it and returns its own
//! first state. Only loops need patching, and no state is spent on joining pieces.

use alloc::rc::Rc;
use alloc::vec::Vec;

use nerode_parser::{Expr, Repeat, Rule};

use crate::builder::Fragment;
use crate::compiler::Compiler;
use crate::note::Note;
use crate::{State, StateId, TooBig};

impl Compiler<'_, '_> {
    /// Builds `expr` followed by `next`, and returns its first state.
    pub(crate) fn compile(&mut self, expr: &Expr, next: StateId) -> Result<StateId, TooBig> {
        match expr {
            Expr::Empty => Ok(next),
            Expr::Literal(bytes) => self.literal(bytes, next),
            Expr::Class(class) => match self.class_set(class)? {
                Some(set) => self.builder.add(State::Read(set, next)),
                None => self.spell(class, next),
            },
            Expr::Anchor(anchor) => self.anchor(*anchor, next),
            Expr::Repeat(repeat) => self.repeat(repeat, self.implied_rule(repeat), next),
            Expr::Restricted(restricted) => self.restricted(restricted, next),
            Expr::Group(group) => {
                let close = self.builder.add(State::Save(2 * group.index + 1, next))?;
                let body = self.compile(&group.sub, close)?;
                self.builder.add(State::Save(2 * group.index, body))
            }
            Expr::Concat(parts) => self.concat(parts, next),
            Expr::Union(branches) => self.union(branches.iter().map(|branch| (branch, next))),
            Expr::Around(around) => self.around(around, next),
            Expr::Intersect(_) | Expr::Complement(..) => self.boolean(expr, next),
        }
    }

    pub(crate) fn concat(&mut self, parts: &[Expr], mut next: StateId) -> Result<StateId, TooBig> {
        for part in parts.iter().rev() {
            next = self.compile(part, next)?;
        }
        Ok(next)
    }

    #[inline(never)]
    fn literal(&mut self, bytes: &[u8], next: StateId) -> Result<StateId, TooBig> {
        self.values(bytes).try_rfold(next, |next, value| {
            let set = self.single_set(value)?;
            self.builder.add(State::Read(set, next))
        })
    }

    /// Builds `repeat`. The `rule`, if there is one, says which empty round is the last.
    #[inline(never)]
    pub(crate) fn repeat(
        &mut self,
        repeat: &Repeat,
        rule: Option<Rule>,
        exit: StateId,
    ) -> Result<StateId, TooBig> {
        let Repeat { min, max, greedy, ref sub } = *repeat;
        let choice = |compiler: &mut Self, body| match greedy {
            true => compiler.choice(body, exit),
            false => compiler.choice(exit, body),
        };
        let mut next = exit;
        let first = &mut None;
        let mut rounds = min;
        if let Some(max) = max {
            for _ in min..max {
                let body = self.optional_round(sub, first, next, rule.and(Some(exit)))?;
                let choice = choice(self, body)?;
                next = self.builder.add(choice)?;
            }
        } else {
            let again = self.builder.reserve()?;
            next = self.optional_round(sub, first, again, rule.and(Some(exit)))?;
            let choice = choice(self, next)?;
            self.builder.define(again, choice);
            if min > 0 && rule != Some(Rule::EmptyOptionalRoundIsLast) {
                rounds -= 1;
            } else if rule.is_some() || sub.min_len() > 0 {
                next = again;
            } else {
                // Entered at `again`, an empty round of `(?:|k)*` would come back to a state already
                // seen and be dropped, leaving `k` ahead of the exit. So it is built as `(?:(?:|k)+)?`.
                next = self.builder.add(choice)?;
            }
        }
        for _ in 0..rounds {
            let body = self.round(sub, first, next)?;
            if core::mem::replace(&mut next, body) == body {
                break;
            }
        }
        Ok(next)
    }

    /// Builds a round that leads to `next`, or to `if_empty` where it has consumed nothing.
    #[inline]
    fn optional_round(
        &mut self,
        sub: &Expr,
        first: &mut Option<Fragment>,
        next: StateId,
        if_empty: Option<StateId>,
    ) -> Result<StateId, TooBig> {
        let Some(exit) = if_empty else { return self.round(sub, first, next) };
        let ends =
            [self.note(Note::RoundEnd(false), next)?, self.note(Note::RoundEnd(true), exit)?];
        let end = self.builder.fork(&ends)?;
        let body = self.round(sub, first, end)?;
        self.note(Note::Round, body)
    }

    /// Builds one round of a repeat. All but the `first` are copies, so that the time taken is
    /// bounded by the size limit even where a large `sub` makes few states.
    #[inline]
    fn round(
        &mut self,
        sub: &Expr,
        first: &mut Option<Fragment>,
        exit: StateId,
    ) -> Result<StateId, TooBig> {
        if let Some(fragment) = first {
            return match self.builder.states()[fragment.states.clone()] {
                [State::Read(set, _)] => self.builder.add(State::Read(set, exit)),
                _ => self.builder.copy(fragment, exit),
            };
        }
        let start = self.builder.len();
        let entry = self.compile(sub, exit)?;
        *first = Some(Fragment { states: start..self.builder.len(), entry, exit });
        Ok(entry)
    }

    /// Copies in the operand's DFA. Reading on is preferred to leaving, so its longest match wins.
    #[inline(never)]
    fn boolean(&mut self, expr: &Expr, next: StateId) -> Result<StateId, TooBig> {
        let recogniser = Rc::clone(match self.recognisers.get(expr) {
            Some(known) => known,
            None => {
                let recogniser = (self.shared.booleans)(expr, self.builder.room())?;
                self.recognisers.insert_new(expr.clone(), Rc::new(recogniser))
            }
        });
        let mut entries = Vec::with_capacity(recogniser.states.len());
        for _ in &recogniser.states {
            entries.push(self.builder.reserve()?);
        }
        for ((accepts, moves), &entry) in recogniser.states.iter().zip(&entries) {
            let mut targets = Vec::new();
            for (set, target) in moves {
                let set = self.intern(set.clone())?;
                targets.push(self.builder.add(State::Read(set, entries[*target]))?);
            }
            let reads = (!targets.is_empty() || !accepts).then(|| self.builder.fork(&targets));
            let state = match reads.transpose()? {
                Some(reads) if *accepts => self.choice(reads, next)?,
                reads => State::Jump(reads.unwrap_or(next)),
            };
            self.builder.define(entry, state);
        }
        Ok(entries[0])
    }
}
