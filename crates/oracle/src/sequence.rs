//! Sequences of haystacks on one compiled pattern.
//!
//! A regex learns from what it searches. That may change neither its answers, nor by much the work
//! that they take.

use nerode::Error;

use crate::judge::Verdict;
use crate::{Case, Dice, Engine, Subject, haystack};

/// How many haystacks follow the case's own.
const HAYSTACKS: usize = 5;
/// A used regex may take this many times the steps of a new one: what the Pike VM takes of a DFA's.
const FACTOR: usize = 8;
/// And this many more, for a text so short that one step of another engine outweighs it.
const SLACK: usize = 512;

/// One regex searches the case's haystack and then others of all lengths, drawn from it. Every call
/// gives what it gives on a new regex, for about the same work.
pub fn history_is_forgotten(case: &Case) -> Verdict {
    let dice = &mut Dice::seeded(case.haystack.len() as u64);
    let mut cases = vec![case.clone()];
    // A fuzzer mostly takes fewer: a half of the time none, a quarter of the time one, and so on.
    let count = case.only.map_or(HAYSTACKS, |focus| focus.choice.trailing_ones() as usize);
    for _ in 0..count {
        let length = dice.pick(&[0, 8, 40, 200, case.haystack.len()]).min(case.haystack.len() + 8);
        let haystack = haystack::random(dice, &case.trees, length, case.utf8);
        cases.push(Case { haystack, ..case.clone() });
    }
    cases.push(case.clone());
    case.engines().into_iter().filter(|&engine| engine != Engine::REFERENCE).try_for_each(
        |engine| in_turn(&cases, engine).map_err(|fault| format!("{engine:?}: {fault}")),
    )
}

fn in_turn(cases: &[Case], engine: Engine) -> Verdict {
    let used = match Subject::new(&cases[0], engine) {
        Err(Error::CompiledTooBig(_)) => return Ok(()),
        subject => subject.map_err(|error| error.to_string())?,
    };
    let first = (used.answers(&cases[0])?, used.steps());
    cases.iter().enumerate().skip(1).try_for_each(|(index, case)| {
        let (wanted, alone) = if case.haystack == cases[0].haystack {
            &first
        } else {
            let fresh = Subject::new(case, engine).map_err(|error| error.to_string())?;
            &(fresh.answers(case)?, fresh.steps())
        };
        let before = used.steps();
        let verdict = used.answers(case)?.agree_with(wanted);
        verdict.map_err(|fault| format!("haystack {index}, {case}: {fault}"))?;
        match (used.steps() - before, *alone) {
            (steps, alone) if steps > FACTOR * alone + SLACK => {
                Err(format!("haystack {index}, {case}: {steps} steps, and {alone} on a new regex"))
            }
            _ => Ok(()),
        }
    })
}
