//! What a matcher does and what it weighs, for people.

use alloc::borrow::ToOwned;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use nerode_parser::{Expr, Unit};

use super::matcher::Matcher;
use crate::engine::automata::Automata;
use crate::strategy::plan::Plan;

impl Matcher {
    /// The plan for a long haystack, in plain words.
    #[inline]
    pub fn explain(&self) -> String {
        let (strategy, plan) = (&self.strategy, self.strategy.plan(usize::MAX));
        let Automata { semantics, alphabet, nfa, bodies, .. } = &strategy.automata;
        let unit = match alphabet.unit() {
            Unit::Char => "characters, decoded from UTF-8 as they are read",
            Unit::Byte => "bytes",
        };
        let mut lines = vec![
            ("alphabet", format!("{} classes of {unit}", alphabet.count())),
            ("scan", self.describe_scan(plan)),
            ("engine", self.describe_engine(plan).to_owned()),
        ];
        if matches!(plan, Plan::NearLiterals(..) | Plan::Sieve(_) | Plan::Unfiltered) {
            let fallback = "one unanchored pass, if attempts read too much text twice";
            let glushkov = "; a bit-parallel NFA, if the DFA has too many states";
            lines.push((
                "fallback",
                [fallback, strategy.glushkov().map_or("", |_| glushkov)].concat(),
            ));
        }
        if strategy.facts.patterns > 1 || matches!(plan, Plan::Rules) {
            lines.push(("rules", self.rules().describe()));
            let unfiltered: Vec<String> =
                self.rules().unfiltered().map(|rule| rule.to_string()).collect();
            let kind = if strategy.facts.patterns > 1 { "patterns" } else { "branches" };
            if !unfiltered.is_empty() {
                let advice = "read all of the text; a fixed string in each would let it be skipped";
                lines.push((
                    "no literal",
                    format!("{kind} {} (from 0) {advice}", unfiltered.join(", ")),
                ));
            }
        }
        if strategy.facts.has_groups {
            lines.push(("groups", "a lazy DFA that keeps positions in registers".to_owned()));
        }
        if !bodies.is_empty() {
            let count = bodies.len();
            let how = "tested on the spot while that is cheap, else everywhere in one pass";
            lines.push(("look-around", format!("{count} with a DFA of its own, {how}")));
        }
        let (states, bytes) = (nfa.states().len(), nfa.memory_usage());
        let cache = strategy.automata.spec(nfa, semantics.preference).limit / 1024;
        let sizes =
            format!("NFA of {states} states in {bytes} bytes; DFA cache of up to {cache} KiB");
        lines.push(("sizes", sizes));
        lines.push(("vectors", nerode_simd::Level::detect().name().to_owned()));
        lines.iter().map(|(topic, text)| format!("{:<13}{text}\n", format!("{topic}:"))).collect()
    }

    #[inline]
    fn describe_scan(&self, plan: &Plan) -> String {
        match plan {
            Plan::FromStart(_) => "none: a match can only start where the text does".to_owned(),
            Plan::FromEnd => "none: a match can only end where the text does".to_owned(),
            Plan::PikeVm | Plan::Unfiltered | Plan::Unanchored => "none".to_owned(),
            Plan::Literals(literals) | Plan::NearLiterals(literals, _) => literals.describe(),
            Plan::Runs(runs) => runs.describe(),
            Plan::Rules => "for the literals of all rules at once".to_owned(),
            Plan::Sieve(first) => match (self.strategy.sieve(usize::MAX), first.count()) {
                (Some(sieve), _) => sieve.describe(),
                (None, 256) => "none: a match can start anywhere".to_owned(),
                (None, count) => format!("for the {count} bytes that a match can start with"),
            },
        }
    }

    #[inline]
    fn describe_engine(&self, plan: &Plan) -> &'static str {
        match plan {
            Plan::PikeVm => "the Pike VM",
            Plan::Rules => "a lazy DFA for each rule, near its literal",
            Plan::Unanchored => "lazy DFA, unanchored",
            Plan::Literals(_) | Plan::Runs(_) => "none: the scan finds the matches by itself",
            Plan::FromStart(_) => "lazy DFA, once, from the start",
            Plan::FromEnd => "lazy DFA of the reversed pattern, once, from the end",
            _ => "lazy DFA, anchored at each place that the scan leaves",
        }
    }

    /// The bytes in use, with the calling thread's cache.
    #[inline]
    pub fn memory_usage(&self) -> usize {
        let trees = self.strategy.trees.as_deref().map_or(0, tree_usage);
        let cache = self.pool.own().map_or(0, |cache| cache.memory_usage());
        let rules = self.rules.get().map_or(0, |rules| rules.memory_usage());
        let advancing = self.advancing().map_or(0, Matcher::memory_usage);
        size_of::<Matcher>() + trees + rules + advancing + self.strategy.memory_usage() + cache
    }
}

#[inline]
fn tree_usage(trees: &[Expr]) -> usize {
    let mut classes = <nerode_runtime::HashSet<_>>::default();
    let usage = |expr: &Expr| match expr {
        Expr::Literal(bytes) => bytes.len(),
        Expr::Class(class) if classes.insert(class.ranges().as_ptr()) => {
            size_of_val(class.ranges())
        }
        _ => 0,
    };
    trees.iter().flat_map(Expr::descendants).map(usage).map(|heap| heap + size_of::<Expr>()).sum()
}
