//! Anchors and look-around, for an automaton that reads each symbol once.
//!
//! A path that meets an assertion *claims* its outcome and goes on. The claim is checked as the
//! text goes by, and a false one ends the path:
//!
//! - The body of a look-behind is run from every position all along, so its claim is checked at once.
//! - The body of a look-ahead is started where the claim is made. It is then a *duty*: a subset that
//!   must reach a match, or must never reach one.
//!
//! A body may itself ask about a look-around, in either direction. Its answer must be right both
//! ways, so both are tried, each as one more claim. Exactly one survives.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use nerode_dfa::{Stepper, Subset};
use nerode_nfa::{Answer, AroundId, NfaFamily, Preference, State, StateId, Symbol, SymbolSet};
use nerode_parser::Side;

use crate::Error;
use crate::limits::Limits;

/// The number of some [`Knowledge`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Context(usize);

impl Context {
    /// Before the first symbol.
    pub const START: Context = Context(0);
}

/// Whether each of some bodies is said to match at a position.
type Claims = BTreeMap<AroundId, bool>;

/// What a path knows of the text so far, and asks of the rest.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Knowledge {
    /// The last symbol, or the first that no test tells from it.
    behind: Symbol,
    /// What the next symbol may be, if that is limited.
    ahead: Option<SymbolSet>,
    claims: Claims,
    /// The threads of each look-behind.
    trackers: BTreeMap<AroundId, Vec<StateId>>,
    /// For each look-ahead, the threads that must never match.
    forbidden: BTreeMap<AroundId, Vec<StateId>>,
    /// Subsets that must each match, sorted.
    owed: Vec<(AroundId, Vec<StateId>)>,
}

/// Why a step has no result.
enum Stop {
    FalseClaim,
    Unclaimed(AroundId),
}

pub(crate) struct Assertions<'a> {
    program: &'a NfaFamily,
    /// For each symbol, the first that no test of the symbol behind tells from it.
    alike: Vec<Symbol>,
    known: Vec<Rc<Knowledge>>,
    contexts: HashMap<Rc<Knowledge>, Context>,
    steps: HashMap<(Context, Symbol), Vec<Context>>,
    stepper: Stepper,
    /// About how much memory and work the contexts have cost.
    cost: usize,
    limits: &'a Limits,
}

impl<'a> Assertions<'a> {
    pub fn new(program: &'a NfaFamily, limits: &'a Limits) -> Assertions<'a> {
        let alike = alike_symbols(program);
        let start = Knowledge { behind: alike[program.nfa.edge().index()], ..Knowledge::default() };
        let start = Rc::new(start);
        Assertions {
            program,
            alike,
            known: vec![Rc::clone(&start)],
            contexts: HashMap::from([(start, Context::START)]),
            steps: HashMap::new(),
            stepper: Stepper::default(),
            cost: 0,
            limits,
        }
    }

    /// The context after the ε-moves of a state, unless its test is known to fail.
    pub fn pass(&mut self, context: Context, state: State) -> Result<Option<Context>, Error> {
        let (known, nfa) = (&*self.known[context.0], &self.program.nfa);
        let next = match state {
            State::Peek(Side::Behind, set, _) => {
                return Ok(nfa.set(set).contains(known.behind).then_some(context));
            }
            State::Peek(Side::Ahead, set, _) => {
                let ahead = nfa.set(set).iter().filter(|&symbol| known.allows(symbol)).collect();
                Knowledge { ahead: Some(ahead), ..known.clone() }
            }
            State::Ask(wanted, around, _) => {
                let mut next = known.clone();
                if next.claims.insert(around, wanted) == Some(!wanted) {
                    return Ok(None);
                }
                next
            }
            _ => return Ok(Some(context)),
        };
        self.intern(next).map(Some)
    }

    /// The contexts after a symbol. After the edge there is one only if every claim was true.
    pub fn advance(&mut self, context: Context, symbol: Symbol) -> Result<&[Context], Error> {
        if !self.steps.contains_key(&(context, symbol)) {
            let known = Rc::clone(&self.known[context.0]);
            let mut guesses = Vec::from_iter(known.allows(symbol).then(|| known.claims.clone()));
            let mut found = Vec::new();
            while let Some(claims) = guesses.pop() {
                self.spend(64)?;
                match self.step(&known, &claims, symbol) {
                    Ok(next) => found.push(self.intern(next)?),
                    Err(Stop::FalseClaim) => {}
                    Err(Stop::Unclaimed(around)) => guesses.extend([false, true].map(|answer| {
                        claims.clone().into_iter().chain([(around, answer)]).collect()
                    })),
                }
            }
            self.steps.insert((context, symbol), found);
        }
        Ok(&self.steps[&(context, symbol)])
    }

    fn step(
        &mut self,
        known: &Knowledge,
        claims: &Claims,
        ahead: Symbol,
    ) -> Result<Knowledge, Stop> {
        let mut next = Knowledge { behind: self.alike[ahead.index()], ..Knowledge::default() };
        let program = self.program;
        let mut run = |around, threads: &[StateId], fresh| {
            self.run(around, threads, fresh, claims, [known.behind, ahead])
        };
        for (id, around) in (0..).map(AroundId).zip(&program.arounds) {
            let claim = claims.get(&id).copied();
            let (held, kept, fresh, wrong) = match around.side {
                Side::Behind => (&known.trackers, &mut next.trackers, true, claim.map(|c| !c)),
                Side::Ahead => {
                    (&known.forbidden, &mut next.forbidden, claim == Some(false), Some(true))
                }
            };
            let (matched, threads) = run(id, held.get(&id).map_or(&[], Vec::as_slice), fresh)?;
            if Some(matched) == wrong {
                return Err(Stop::FalseClaim);
            }
            kept.extend((!threads.is_empty()).then_some((id, threads)));
        }
        let is_owed = |&(id, &claim): &(&AroundId, &bool)| {
            claim && program.arounds[id.index()].side == Side::Ahead
        };
        let fresh = claims.iter().filter(is_owed).map(|(&id, _)| (id, &[][..], true));
        for (id, threads, fresh) in
            known.owed.iter().map(|(id, t)| (*id, &t[..], false)).chain(fresh)
        {
            match run(id, threads, fresh)? {
                (true, _) => {}
                (false, threads) if threads.is_empty() => return Err(Stop::FalseClaim),
                (false, threads) => next.owed.push((id, threads)),
            }
        }
        next.owed.sort();
        next.owed.dedup();
        Ok(next)
    }

    /// Steps the threads of a body, with one from its start if `fresh`. Says whether any matched
    /// before the symbol.
    fn run(
        &mut self,
        around: AroundId,
        threads: &[StateId],
        fresh: bool,
        claims: &Claims,
        [behind, ahead]: [Symbol; 2],
    ) -> Result<(bool, Vec<StateId>), Stop> {
        if threads.is_empty() && !fresh {
            return Ok((false, Vec::new()));
        }
        let body = &self.program.arounds[around.index()].body;
        let (mut from, mut to, mut unclaimed) = (Vec::new(), Vec::new(), None);
        let oracle = &mut |inner| {
            unclaimed = unclaimed.or((!claims.contains_key(&inner)).then_some(inner));
            if claims.get(&inner) == Some(&true) { Answer::Yes } else { Answer::No }
        };
        Subset::write(body, behind, fresh, threads, &mut from);
        self.stepper.step(body, Preference::All, Subset(&from), ahead, oracle, &mut to);
        self.cost += 4 * to.len();
        match unclaimed {
            Some(inner) => Err(Stop::Unclaimed(inner)),
            None => Ok((!Subset(&to).matched().is_empty(), Subset(&to).threads().collect())),
        }
    }

    fn intern(&mut self, knowledge: Knowledge) -> Result<Context, Error> {
        if let Some(&context) = self.contexts.get(&knowledge) {
            return Ok(context);
        }
        self.spend(3072 + 64 * knowledge.owed.len())?;
        let (context, knowledge) = (Context(self.known.len()), Rc::new(knowledge));
        self.known.push(Rc::clone(&knowledge));
        self.contexts.insert(knowledge, context);
        Ok(context)
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.cost += bytes;
        self.limits.check_bytes(self.cost)
    }
}

impl Knowledge {
    fn allows(&self, symbol: Symbol) -> bool {
        self.ahead.as_ref().is_none_or(|ahead| ahead.contains(symbol))
    }
}

fn alike_symbols(program: &NfaFamily) -> Vec<Symbol> {
    let nfas = program.arounds.iter().map(|around| &around.body).chain([&program.nfa]);
    let tests: HashSet<&SymbolSet> = nfas
        .flat_map(|nfa| {
            nfa.states().iter().filter_map(|state| match state {
                State::Peek(Side::Behind, set, _) => Some(nfa.set(*set)),
                _ => None,
            })
        })
        .collect();
    let mut first = HashMap::new();
    let outcomes = |symbol| tests.iter().map(|set| set.contains(symbol)).collect::<Vec<_>>();
    let symbols = (0..=program.nfa.edge().0).map(Symbol);
    symbols.map(|symbol| *first.entry(outcomes(symbol)).or_insert(symbol)).collect()
}
