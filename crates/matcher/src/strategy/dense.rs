//! One match at a time, or a block of them by the [lexer](nerode_dfa::Lexer) or a [batch] of attempts.
//!
//! An attempt costs a dozen steps beside the bytes that it reads, and the lexer reads the text between
//! matches too. So it takes over where matches lie closer than that, and goes on in growing blocks
//! while it pays. Each block is followed by an ordinary search, which finds the match that straddles its
//! end. Matches that lie further apart are listed by a batch, for as long as each block has a few.

use nerode_dfa::{Halt, Lexer, Tokens};

use super::cursor::Cursor;
use super::plan::{Plan, Strategy};
use super::searcher::Searcher;
use super::{anchored, batch, costs};
use crate::cache::{Density, DfaKind};
use crate::hit::Outcome;

/// Takes note of a match that an ordinary search found and that the cursor has passed. If matches are
/// dense, it lists those of the next block and moves the cursor past them too.
#[inline(always)]
pub(crate) fn after_match(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) {
    let density = &mut searcher.cache.known.waste.density;
    density.matches += 1;
    if density.matches >= searcher.strategy.policy.dense_sample << density.failures
        && by_lexer(searcher, plan, cursor)
    {
        return;
    }
    let batches = &mut searcher.cache.known.waste.batches;
    batches.matches += 1;
    if batches.matches >= searcher.strategy.policy.batch_sample << batches.failures {
        by_batch(searcher, plan, cursor);
    }
}

/// Whether the matches of `plan` are found by attempts, and fit in a list.
fn can_list(strategy: &Strategy, plan: &Plan) -> bool {
    matches!(plan, Plan::NearLiterals(..) | Plan::Sieve(_))
        && strategy.facts.min_len > 0
        && strategy.facts.patterns <= Lexer::MAX_PATTERNS
}

#[inline(never)]
fn by_batch(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) {
    let (policy, base) = (searcher.strategy.policy, cursor.from);
    let Density { block, failures, .. } = searcher.cache.known.waste.batches;
    let block = (2 * block).clamp(policy.first_batch_block, Tokens::BLOCK);
    let mut matches = 0;
    if can_list(searcher.strategy, plan) && batch::suits(searcher, cursor) {
        let mut tokens = searcher.cache.known.listed.take();
        matches = batch::attempt(searcher, plan, cursor, base + block, Some(&mut tokens));
        searcher.cache.known.listed.fill(tokens, base);
    }
    let waste = &mut searcher.cache.known.waste;
    waste.density.matches += matches;
    waste.batches = match matches >= costs::PAYING_BATCH {
        true => Density { matches: policy.batch_sample, block, ..Density::default() },
        false => Density {
            failures: (failures + 1).min(costs::MOST_BATCH_FAILURES),
            block,
            ..Density::default()
        },
    };
}

/// Judges the sample of matches, and says whether the lexer has then listed a block.
#[inline(never)]
fn by_lexer(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) -> bool {
    let at = cursor.last_end;
    let (strategy, left) = (searcher.strategy, searcher.haystack.len() - at);
    let (policy, Density { matches, since, block, failures }) =
        (strategy.policy, searcher.cache.known.waste.density);
    let suits = can_list(strategy, plan)
        && searcher.cache.known.waste.doubts.allows(at)
        // A walk that carries failed threads must go on, since a block would leave them behind.
        && (searcher.cache.known.waste.attempts.allows(at)
            || searcher.dfa(DfaKind::Forward).failed_at().is_none());
    let is_dense = block > 0 || at - since <= matches * policy.dense_match;
    let mut density = Density { matches: 0, since: at, block: 0, failures };
    let lists = suits && is_dense && left >= policy.first_dense_block;
    if lists {
        let block = (2 * block).clamp(policy.first_dense_block, Tokens::BLOCK);
        density = match list(searcher, cursor, at + block.min(left)) {
            // The next match is then judged at once.
            true => Density { matches: policy.dense_sample, block, failures: 0, ..density },
            false => {
                Density { failures: (failures + 1).min(costs::MOST_DENSE_FAILURES), ..density }
            }
        };
    }
    searcher.cache.known.waste.density = density;
    lists
}

/// Lists the matches from the cursor to `end`, or the first of them. Says whether that paid.
fn list(searcher: &mut Searcher<'_>, cursor: &mut Cursor, end: usize) -> bool {
    let (strategy, haystack, base) = (searcher.strategy, searcher.haystack, cursor.from);
    let mut tokens = searcher.cache.known.listed.take();
    let (mut at, mut doubts) = (base, 0);
    let is_complete = loop {
        let lexer = searcher.cache.tables.lexer(&strategy.automata, strategy.policy.lanes_block);
        let start = match lexer.run(haystack, [base, at, end], &mut tokens) {
            Halt::Doubt(start) => start,
            halt => break halt == Halt::End,
        };
        let Outcome { hit, reached } = anchored::span(searcher, start);
        at = hit
            .map_or_else(|| strategy.automata.alphabet.align(haystack, start + 1), |hit| hit.end);
        if reached > at + costs::SHORT_READ {
            // The ordinary search may rule this start out, and so not pay for the attempt again.
            let doubts = &mut searcher.cache.known.waste.doubts;
            doubts.charge(at, reached, reached - at, costs::ATTEMPT_OVERDRAFT);
            break false;
        } else if at > end {
            break true;
        }
        if let Some(hit) = hit {
            tokens.push(hit.pattern, start - base, hit.end - base);
        }
        doubts += 1;
        if doubts > tokens.end() + costs::FREE_DOUBTS {
            break false;
        }
    };
    strategy.tally.add(end - base);
    let saved = tokens.matches() * strategy.policy.dense_match;
    cursor.last_end = base + tokens.last_end().unwrap_or(0);
    cursor.from = cursor.last_end;
    searcher.cache.known.listed.fill(tokens, base);
    is_complete && saved >= end - base + doubts * costs::DOUBT
}
