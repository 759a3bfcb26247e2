//! Attempts one by one, or the [lexer](nerode_dfa::Lexer) a block at a time.
//!
//! An attempt costs a dozen steps beside the bytes that it reads, and the lexer reads the text between
//! matches too. So it takes over where matches lie closer than that, and goes on in growing blocks
//! while it pays. Each block is followed by an ordinary search, which finds the match that straddles its
//! end.

use nerode_dfa::{Halt, Lexer, Tokens};

use super::cursor::Cursor;
use super::plan::Plan;
use super::searcher::Searcher;
use super::{anchored, costs};
use crate::cache::{Density, DfaKind};
use crate::hit::Outcome;

/// Takes note of a match that an ordinary search found and that the cursor has passed. If matches are
/// dense, it lists those of the next block and moves the cursor past them too.
#[inline(always)]
pub(crate) fn after_match(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) {
    let density = &mut searcher.cache.known.waste.density;
    density.matches += 1;
    if density.matches >= searcher.strategy.policy.dense_sample << density.failures {
        judge(searcher, plan, cursor);
    }
}

#[inline(never)]
fn judge(searcher: &mut Searcher<'_>, plan: &Plan, cursor: &mut Cursor) {
    let at = cursor.last_end;
    let (strategy, left) = (searcher.strategy, searcher.haystack.len() - at);
    let (policy, Density { matches, since, block, failures }) =
        (strategy.policy, searcher.cache.known.waste.density);
    let suits = matches!(plan, Plan::NearLiterals(..) | Plan::Sieve(_))
        && searcher.cache.known.waste.doubts.allows(at)
        // A walk that carries failed threads must go on, since a block would leave them behind.
        && (searcher.cache.known.waste.attempts.allows(at)
            || searcher.dfa(DfaKind::Forward).failed_at().is_none())
        && strategy.facts.min_len > 0
        && strategy.facts.patterns <= Lexer::MAX_PATTERNS;
    let is_dense = block > 0 || at - since <= matches * policy.dense_match;
    let mut density = Density { matches: 0, since: at, block: 0, failures };
    if suits && is_dense && left >= policy.first_dense_block {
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
