//! The properties. Each takes a case, and says how nerode went wrong on it if it did.

use nerode::Error;
use nerode::bytes::Stream;

pub use crate::judge::Verdict;
use crate::judge::{Answers, Judge, Span, same};
use crate::peers::{RegexCrate, backtracked};
use crate::{Case, Engine, Naive, Subject, Tree};

/// Runs `check` under `engine`. A pattern that is too big passes, since it gets an error.
fn under(case: &Case, engine: Engine, check: impl FnOnce(&Subject) -> Verdict) -> Verdict {
    match Subject::new(case, engine) {
        Ok(subject) => check(&subject).map_err(|fault| format!("{engine:?}: {fault}")),
        Err(Error::CompiledTooBig(_)) => Ok(()),
        Err(error) => Err(error.to_string()),
    }
}

fn each_engine(case: &Case, check: impl Fn(&Subject) -> Verdict) -> Verdict {
    case.engines().into_iter().try_for_each(|engine| under(case, engine, &check))
}

/// Every engine gives the answers of the reference engine.
pub fn engines_agree(case: &Case) -> Verdict {
    let judge = case.judge();
    let mut wanted = None;
    under(case, judge, |subject| subject.answers(case).map(|answers| wanted = Some(answers)))?;
    let Some(wanted) = wanted else { return Ok(()) };
    let mut others = case.engines().into_iter().filter(|&engine| engine != judge);
    others.try_for_each(|engine| under(case, engine, |s| s.answers(case)?.agree_with(&wanted)))
}

/// Every engine gives the answers of the `regex` crate or, failing that, of its NFA simulation.
pub fn against_regex(case: &Case) -> Verdict {
    let judged = |plain| RegexCrate::new(case, plain).map(|mut judge| judge.answers(case));
    let Some(tuned) = judged(false) else { return Ok(()) };
    each_engine(case, |subject| {
        let answers = subject.answers(case)?;
        let appeal = |_| judged(true).map_or(Ok(()), |plain| answers.agree_with(&plain));
        answers.agree_with(&tuned).or_else(appeal)
    })
}

/// Every engine gives the answers of the naive matcher.
pub fn against_naive(case: &Case) -> Verdict {
    let wanted = naive_answers(case);
    each_engine(case, |subject| defined(case, subject.answers(case)?).agree_with(&wanted))
}

/// As [`against_naive`], for patterns that are compiled already.
pub fn compiled_against_naive(subjects: &[Subject], case: &Case) -> Verdict {
    let wanted = naive_answers(case);
    subjects.iter().try_for_each(|s| defined(case, s.answers(case)?).agree_with(&wanted))
}

fn naive_answers(case: &Case) -> Answers {
    defined(case, Naive::new(case).answers(case))
}

/// Those of the answers that the naive matcher's definition settles.
fn defined(case: &Case, mut answers: Answers) -> Answers {
    if case.trees.iter().any(Tree::has_empty_loop) {
        answers.forget_preference(case.longest);
    }
    answers
}

/// Every engine finds the matches and groups that the backtracker `fancy-regex` finds. Where
/// they differ, the naive matcher decides.
pub fn against_backtracker(case: &Case) -> Verdict {
    if case.trees.iter().any(Tree::has_empty_loop) {
        return Ok(());
    }
    let Some(wanted) = backtracked(case) else { return Ok(()) };
    let iteration = |subject: &Subject| same("iteration", &subject.answers(case)?.all, &wanted);
    each_engine(case, iteration).or_else(|_| against_naive(case))
}

/// A stream finds the matches of the whole haystack, whether it comes in one piece, a byte at a
/// time, in pieces of mixed sizes or, if it is short, cut in two at any place.
pub fn chunked_against_whole(case: &Case) -> Verdict {
    let case = &Case { utf8: false, ..case.clone() };
    let len = case.haystack.len();
    let mut plans = vec![vec![len.max(1)], vec![1], vec![3, 0, 64, 1, 7, 200, 2], vec![509, 65]];
    plans.extend((1..len).filter(|_| len <= 32).map(|cut| vec![cut, len]));
    if let Some(focus) = case.only {
        // Half of the time it is one of the first four, however many cuts there are.
        let choices = if focus.probes { plans.len() } else { 4 };
        plans = vec![plans.swap_remove(focus.choice % choices)];
    }
    each_engine(case, |subject| {
        let wanted = subject.spans(&case.haystack);
        plans.iter().try_for_each(|sizes| {
            let stream = subject.stream().expect("a bytes case has streams");
            same(("chunks of", sizes), &streamed(stream, &case.haystack, sizes)?, &wanted)
        })
    })
}

fn streamed(
    mut stream: Stream,
    input: &[u8],
    sizes: &[usize],
) -> Result<Vec<(usize, Span)>, String> {
    let (mut all, mut rest) = (Vec::new(), input);
    for &size in sizes.iter().cycle() {
        let finished = rest.is_empty();
        match rest.split_off(..size.min(rest.len())) {
            Some(chunk) if !finished => stream.feed(chunk),
            _ => stream.finish(),
        }
        while let Some(found) = stream.next_match().map_err(|error| error.to_string())? {
            let (start, end) = (found.start() as usize, found.end() as usize);
            same(("streamed bytes at", start), Some(found.as_bytes()), input.get(start..end))?;
            all.push((found.pattern(), (start, end)));
        }
        if finished {
            break;
        }
    }
    Ok(all)
}
