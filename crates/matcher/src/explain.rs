//! What a matcher does and what it weighs, for people.

use nerode_parser::{Expr, Unit};

use crate::Matcher;
use crate::plan::Plan;

impl Matcher {
    /// The plan for a long haystack, in plain words.
    pub fn explain(&self) -> String {
        let plan = self.plan(usize::MAX);
        let unit = match self.alphabet.unit() {
            Unit::Char => "characters, decoded from UTF-8 as they are read",
            Unit::Byte => "bytes",
        };
        let mut lines = vec![
            ("alphabet", format!("{} classes of {unit}", self.alphabet.count())),
            ("scan", self.describe_scan(plan)),
            ("engine", self.describe_engine(plan).to_owned()),
        ];
        if matches!(plan, Plan::Landmarks(..) | Plan::Sieve(_) | Plan::Tables) {
            let fallback = "one unanchored pass, if attempts read too much text twice";
            let bits = "; a bit-parallel NFA, if the DFA has too many states";
            lines.push(("fallback", [fallback, self.bits().map_or("", |_| bits)].concat()));
        }
        if self.shape.has_groups {
            lines.push(("groups", "a lazy DFA that keeps positions in registers".to_owned()));
        }
        if !self.bodies.is_empty() {
            let count = self.bodies.len();
            let how = "tested on the spot while that is cheap, else everywhere in one pass";
            lines.push(("look-around", format!("{count} with a DFA of its own, {how}")));
        }
        let (states, bytes) = (self.nfa.states().len(), self.nfa.memory_usage());
        let cache = self.recipe(&self.nfa, self.preference()).limit / 1024;
        let sizes =
            format!("NFA of {states} states in {bytes} bytes; DFA cache of up to {cache} KiB");
        lines.push(("sizes", sizes));
        lines.push(("vectors", nerode_simd::Level::detect().name().to_owned()));
        lines.iter().map(|(topic, text)| format!("{:<13}{text}\n", format!("{topic}:"))).collect()
    }

    fn describe_scan(&self, plan: &Plan) -> String {
        match plan {
            Plan::FromStart(_) => "none: a match can only start where the text does".to_owned(),
            Plan::FromEnd => "none: a match can only end where the text does".to_owned(),
            Plan::Reference | Plan::Tables => "none".to_owned(),
            Plan::Literals(landmarks) | Plan::Landmarks(landmarks, _) => landmarks.describe(),
            Plan::Runs(runs) => runs.describe(),
            Plan::Sieve(first) => match (self.sieve(usize::MAX), first.count()) {
                (Some(sieve), _) => sieve.describe(),
                (None, 256) => "none: a match can start anywhere".to_owned(),
                (None, count) => format!("for the {count} bytes that a match can start with"),
            },
        }
    }

    fn describe_engine(&self, plan: &Plan) -> &'static str {
        match plan {
            Plan::Reference => "NFA simulation",
            Plan::Literals(_) | Plan::Runs(_) => "none: the scan finds the matches by itself",
            Plan::FromStart(_) => "lazy DFA, once, from the start",
            Plan::FromEnd => "lazy DFA of the reversed pattern, once, from the end",
            _ => "lazy DFA, anchored at each place that the scan leaves",
        }
    }

    /// The bytes in use, with the calling thread's cache.
    pub fn memory_usage(&self) -> usize {
        let trees = self.trees.as_deref().map_or(0, tree_usage);
        let automata = self.bodies.iter().map(|body| &body.nfa).chain([&self.nfa]);
        let automata: usize = automata.map(|nfa| size_of_val(&**nfa) + nfa.memory_usage()).sum();
        let scan = match self.plan.get() {
            Some(Plan::Literals(scan) | Plan::Landmarks(scan, _)) => {
                size_of_val(&**scan) + scan.memory_usage()
            }
            Some(Plan::Runs(runs)) => size_of_val(&**runs) + runs.memory_usage(),
            _ => 0,
        };
        let sieve = self.sieve.get().and_then(Option::as_deref);
        let sieve = sieve.map_or(0, |sieve| size_of_val(sieve) + sieve.memory_usage());
        let bits = self.bits.get().and_then(Option::as_deref).map_or(0, |bits| bits.memory_usage());
        let cache = self.pool.own().map_or(0, |cache| cache.memory_usage());
        let alphabet = size_of_val(&*self.alphabet) + self.alphabet.memory_usage();
        size_of::<Matcher>() + trees + alphabet + automata + scan + sieve + bits + cache
    }
}

fn tree_usage(trees: &[Expr]) -> usize {
    let mut classes = std::collections::HashSet::new();
    let usage = |expr: &Expr| match expr {
        Expr::Literal(bytes) => bytes.len(),
        Expr::Class(class) if classes.insert(class.ranges().as_ptr()) => {
            size_of_val(class.ranges())
        }
        _ => 0,
    };
    trees.iter().flat_map(Expr::descendants).map(usage).map(|heap| heap + size_of::<Expr>()).sum()
}
