//! From an expression tree to a plain ε-NFA.
//!
//! The engine's NFA has states that test the text around a position. Here each of its states is
//! paired with a [`Context`] that carries such tests along until the text settles them. A pattern
//! without assertions has one context, so its automaton is Thompson's own.

use std::collections::{BTreeMap, HashMap};

use nerode_nfa::{Nfa, SetId, State, StateId, Survey, Symbol};
use nerode_parser::{Class, Expr, Group, Repeat, Unit};

use crate::assertions::{Assertions, Context};
use crate::automaton::{Draft, Label};
use crate::columns::{Columns, too_many_symbols};
use crate::limits::Limits;
use crate::{Automaton, Error, Symbols};

/// The strings that contain a match of `expr`.
pub(crate) fn anywhere(expr: Expr) -> Expr {
    let sub = Box::new(Expr::Class(Class::any(Unit::Char)));
    let anything = Expr::Repeat(Repeat { min: 0, max: None, greedy: true, sub });
    Expr::Concat(vec![anything.clone(), expr, anything])
}

/// Gives each operand of a textbook union its own branch, as a course draws it. The parser has made
/// a class of `0+1`, and the engine would share the `0` of `01+00`, though not out of a group.
pub(crate) fn spell_out_unions(expr: &mut Expr) {
    match expr {
        Expr::Intersect(_) | Expr::Complement(..) => return,
        Expr::Class(class) if !class.ranges().is_empty() && *class != Class::any(Unit::Char) => {
            let members = Symbols::from_code_points(class.ranges().iter().copied());
            let literal = |symbol: char| Expr::Literal(symbol.to_string().into_bytes().into());
            *expr = Expr::Union(members.chars().map(literal).collect());
        }
        _ => expr.children_mut().iter_mut().for_each(spell_out_unions),
    }
    if let Expr::Union(branches) = expr {
        let group = |branch| Expr::Group(Group { index: 1, sub: Box::new(branch) });
        *branches = branches.drain(..).map(group).collect();
    }
}

pub(crate) fn automaton(expr: Expr, sigma: &Symbols, limits: &Limits) -> Result<Automaton, Error> {
    let exprs = [expr];
    let mut survey = Survey::new(&exprs);
    survey.add_class(sigma.to_class());
    let alphabet = survey.chars(usize::MAX).ok_or_else(too_many_symbols)?;
    let program = nerode_dfa::compile(&exprs, &alphabet, false, limits.bytes() / 2);
    let program = program.map_err(|_| limits.exceeded())?;
    let unfolding = Unfolding {
        nfa: &program.nfa,
        columns: Columns::within(&alphabet, sigma),
        assertions: Assertions::new(&program, limits),
        draft: Draft::new(limits),
        pairs: Vec::new(),
        numbers: HashMap::new(),
        moves: HashMap::new(),
        limits,
    };
    let automaton = unfolding.run()?.finish(sigma.clone());
    Ok(if survey.asserts() { automaton.trim().renumbered() } else { automaton })
}

struct Unfolding<'a> {
    nfa: &'a Nfa,
    columns: Columns,
    assertions: Assertions<'a>,
    draft: Draft,
    /// What each state of the draft stands for, and the inverse.
    pairs: Vec<(StateId, Context)>,
    numbers: HashMap<(StateId, Context), usize>,
    /// The contexts that reading a set leads to, and on which of its symbols.
    moves: HashMap<(Context, SetId), Vec<(Label, Context)>>,
    limits: &'a Limits,
}

impl Unfolding<'_> {
    fn run(mut self) -> Result<Draft, Error> {
        let start = self.number(self.nfa.start(), Context::START)?;
        self.draft.start(start);
        let mut from = 0;
        while let Some(&(id, context)) = self.pairs.get(from) {
            let state = self.nfa.state(id);
            let moves = match state {
                State::Read(set, _) => self.read(context, set)?,
                _ => self.assertions.pass(context, state)?.map(|c| (None, c)).into_iter().collect(),
            };
            for target in state.targets().filter(|&target| target != id) {
                for &(label, context) in &moves {
                    let to = self.number(target, context)?;
                    self.draft.edge(from, label, to);
                }
            }
            let is_end = matches!(state, State::Accept(_));
            if is_end && !self.assertions.advance(context, self.nfa.edge())?.is_empty() {
                self.draft.accept(from);
            }
            from += 1;
        }
        Ok(self.draft)
    }

    /// The draft's state for a pair. States that only note a capture or pass control on are skipped.
    fn number(&mut self, mut id: StateId, context: Context) -> Result<usize, Error> {
        while let State::Save(_, next) | State::Jump(next) = self.nfa.state(id)
            && next != id
        {
            id = next;
        }
        let number = *self.numbers.entry((id, context)).or_insert_with(|| {
            self.pairs.push((id, context));
            self.draft.numbered(false)
        });
        self.limits.grow("states", self.pairs.len())?;
        Ok(number)
    }

    fn read(
        &mut self,
        context: Context,
        set: SetId,
    ) -> Result<Vec<(Option<Label>, Context)>, Error> {
        if !self.moves.contains_key(&(context, set)) {
            let mut groups: BTreeMap<Context, Vec<usize>> = BTreeMap::new();
            let column = |symbol: Symbol| Some((symbol, self.columns.of(symbol)?));
            for (symbol, column) in self.nfa.set(set).iter().filter_map(column) {
                for &next in self.assertions.advance(context, symbol)? {
                    groups.entry(next).or_default().push(column);
                }
            }
            let label =
                |(next, group): (_, Vec<_>)| (self.draft.label(&self.columns.union(&group)), next);
            self.moves.insert((context, set), groups.into_iter().map(label).collect());
        }
        Ok(self.moves[&(context, set)].iter().map(|&(label, next)| (Some(label), next)).collect())
    }
}
