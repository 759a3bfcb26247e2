//! JFLAP's XML, in the layouts of versions 7 and 8.
//!
//! A label there is a string. One of several symbols becomes a chain of moves through new states.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};
use xmlparser::{ElementEnd, Token, Tokenizer};

use super::labels;
use crate::automaton::{Draft, fresh_name};
use crate::error::line_at;
use crate::limits::Limits;
use crate::spelling::{cite, parse_class, visible};
use crate::{Automaton, Error, Note, NoteKind, Symbols, note};

pub(super) fn read(text: &str, limits: &Limits) -> Result<Automaton, Error> {
    let xml = text.trim_start();
    let skipped = line_at(text, text.len() - xml.len()) - 1;
    let line = |offset| skipped + line_at(xml, offset);
    if let Some(offset) = too_deep(xml) {
        return Err(Error::at(line(offset), "this XML is nested more deeply than any JFLAP file"));
    }
    let document = Document::parse(xml).map_err(|error| {
        let at_end = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        let line = if at_end { line(xml.len() - 1) } else { skipped + error.pos().row as usize };
        Error::at(line, format!("faulty XML: {}", visible(&error.to_string())))
    })?;
    let mut reader = Reader {
        draft: Draft::new(limits),
        ids: HashMap::new(),
        names: HashSet::new(),
        notes: Vec::new(),
    };
    let root = document.root_element();
    let alphabet = match child(root, "type") {
        Ok(kind) => reader.version_7(root, kind),
        Err(_) => reader.version_8(root),
    };
    let alphabet = alphabet.map_err(|(node, cause)| Error::at(line(node.range().start), cause))?;
    let alphabet = alphabet.union(&reader.draft.symbols());
    Ok(Automaton { notes: reader.notes, ..reader.draft.finish(alphabet) })
}

/// Where the elements nest so deeply that building their tree could overflow the stack.
fn too_deep(xml: &str) -> Option<usize> {
    let mut depth = 0;
    Tokenizer::from(xml).map_while(Result::ok).find_map(|token| {
        match token {
            Token::ElementEnd { end: ElementEnd::Open, .. } => depth += 1,
            Token::ElementEnd { end: ElementEnd::Close(..), .. } => depth -= 1,
            _ => {}
        }
        (depth > 32).then(|| token.span().start())
    })
}

/// An element and what is wrong with it.
type Fault<'a> = (Node<'a, 'a>, String);

struct Reader<'a> {
    draft: Draft,
    ids: HashMap<&'a str, usize>,
    names: HashSet<String>,
    notes: Vec<Note>,
}

impl<'a> Reader<'a> {
    /// Reads the states and moves, and gives the alphabet if the file declares one.
    fn version_7(&mut self, root: Node<'a, 'a>, kind: Node<'a, 'a>) -> Result<Symbols, Fault<'a>> {
        if text(kind).trim() != "fa" {
            return Err(refusal(kind, text(kind).trim()));
        }
        let automaton = child(root, "automaton").unwrap_or(root);
        let mut has_start = false;
        for node in children(automaton, "state") {
            let id = node.attribute("id").ok_or((node, "the state has no id".to_owned()))?;
            let state =
                self.state(node, id, node.attribute("name"), child(node, "final").is_ok())?;
            if child(node, "initial").is_ok() {
                self.draft.start(state);
                has_start = true;
            }
        }
        if !has_start {
            return Err((automaton, "no state is marked as initial".to_owned()));
        }
        // Only a file that we wrote has an alphabet, and its symbols and ranges are as meant.
        let alphabet = automaton.attribute("alphabet").and_then(parse_class);
        let (mut after_range, mut before_epsilon) = (Vec::new(), HashSet::new());
        for node in children(automaton, "transition") {
            if let Ok(stack) = child(node, "pop").or(child(node, "push")) {
                return Err(refusal(stack, "pda"));
            }
            let (from, to) = (self.find(child(node, "from")?)?, self.find(child(node, "to")?)?);
            let label = child(node, "read").map(text).unwrap_or_default();
            let range = labels::range(&label);
            if alphabet.is_none() || (range.is_none() && label.chars().count() > 1) {
                self.review(&label, range.as_ref());
            }
            if alphabet.is_none() {
                after_range.extend(range.is_some().then(|| (to, label.clone())));
                before_epsilon.extend(label.is_empty().then_some(from));
            }
            match range {
                Some(range) => self.chain(from, vec![range], to),
                None => self.chain(from, label.chars().map(Symbols::from).collect(), to),
            }
        }
        if let Some((_, label)) = after_range.iter().find(|(to, _)| before_epsilon.contains(to)) {
            let text = format!(
                "the ε-moves after {} are followed here, but JFLAP 7 skips them",
                cite(label)
            );
            note::add(&mut self.notes, Note::new(NoteKind::Lookalike, text));
        }
        // These are the moves that JFLAP has no label for.
        for node in children(automaton, "beyond") {
            let (from, to) =
                (self.find(child(node, "source")?)?, self.find(child(node, "target")?)?);
            let class = child(node, "class")?;
            let symbols =
                parse_class(&text(class)).ok_or((class, "this is no class".to_owned()))?;
            self.chain(from, vec![symbols], to);
        }
        Ok(alphabet.unwrap_or_default())
    }

    fn review(&mut self, label: &str, range: Option<&Symbols>) {
        if let Some(note) = labels::note(label, range) {
            note::add(&mut self.notes, note);
        }
    }

    fn version_8(&mut self, root: Node<'a, 'a>) -> Result<Symbols, Fault<'a>> {
        let wrappers = ["editor_panel", "transition_graph"];
        let mut kinds = root.descendants().filter(|node| node.has_tag_name("structure"));
        let is_machine =
            |node: &Node| node.attribute("type").is_some_and(|t| !wrappers.contains(&t));
        let machine =
            kinds.find(is_machine).ok_or((root, "this XML is no JFLAP file".to_owned()))?;
        if let Some(kind) = machine.attribute("type").filter(|&kind| kind != "fsa") {
            return Err(refusal(machine, kind));
        }
        let part = |kind: &'static str, tag| {
            let parts = machine.children().filter(move |node| node.attribute("type") == Some(kind));
            parts.flat_map(move |part| children(part, tag))
        };
        let id = |node| child(node, "id");
        for node in part("state_set", "state") {
            let name = child(node, "name").ok().map(text);
            self.state(node, id(node)?.text().unwrap_or(""), name.as_deref(), false)?;
        }
        for node in part("final_states", "state") {
            let state = self.find(id(node)?)?;
            self.draft.accept(state);
        }
        let start = part("start_state", "state").next();
        let start = start.ok_or((machine, "no state is marked as initial".to_owned()))?;
        let start = self.find(id(start)?)?;
        self.draft.start(start);
        // Outside the default mode, spaces part the symbols of a label.
        let spaced = machine.attribute("mode").is_some_and(|mode| !mode.starts_with("Default"));
        for node in part("transition_set", "fsa_trans") {
            let (from, to) = (id(child(node, "from")?)?, id(child(node, "to")?)?);
            let label = text(child(node, "input")?);
            let label = if spaced { label.replace(' ', "") } else { label };
            self.review(&label, None);
            let symbols = label.chars().map(Symbols::from);
            self.chain(self.find(from)?, symbols.collect(), self.find(to)?);
        }
        Ok(part("input_alph", "symbol").map(text).collect::<String>().chars().collect())
    }

    fn state(
        &mut self,
        node: Node<'a, 'a>,
        id: &'a str,
        name: Option<&str>,
        accepting: bool,
    ) -> Result<usize, Fault<'a>> {
        let id = id.trim();
        let state = self.named(name.map_or_else(|| format!("q{id}"), str::to_owned), accepting);
        match self.ids.insert(id, state) {
            Some(_) => Err((node, format!("a second state has the id {}", cite(id)))),
            None => Ok(state),
        }
    }

    /// Adds a state. JFLAP lets two share a name; here the later is renamed.
    fn named(&mut self, name: String, accepting: bool) -> usize {
        let name = fresh_name(name, self.names.len(), |name| self.names.contains(name));
        self.names.insert(name.clone());
        self.draft.state(name, accepting)
    }

    fn find(&self, id: Node<'a, 'a>) -> Result<usize, Fault<'a>> {
        let wanted = id.text().unwrap_or("").trim();
        self.ids
            .get(wanted)
            .copied()
            .ok_or_else(|| (id, format!("no state has the id {}", cite(wanted))))
    }

    fn chain(&mut self, mut from: usize, mut labels: Vec<Symbols>, to: usize) {
        let last = labels.pop().map(|symbols| self.draft.label(&symbols));
        for symbols in labels {
            let between = self.named(format!("m{}", self.names.len() - self.ids.len() + 1), false);
            let label = self.draft.label(&symbols);
            self.draft.edge(from, Some(label), between);
            from = between;
        }
        self.draft.edge(from, last, to);
    }
}

fn refusal<'a>(node: Node<'a, 'a>, kind: &str) -> Fault<'a> {
    let what = match kind.to_lowercase().as_str() {
        "pda" => "a pushdown automaton".to_owned(),
        "mealy" | "moore" => "a machine with output".to_owned(),
        "grammar" => "a grammar".to_owned(),
        "re" | "regex" => "a regular expression".to_owned(),
        kind if kind.contains("turing") || kind.ends_with("tm") => "a Turing machine".to_owned(),
        _ => format!("a JFLAP structure of type {}", cite(kind)),
    };
    (node, format!("this is {what}, not a finite automaton"))
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn child<'a>(node: Node<'a, 'a>, tag: &'static str) -> Result<Node<'a, 'a>, Fault<'a>> {
    let missing = || (node, format!("<{}> has no <{tag}>", node.tag_name().name()));
    children(node, tag).next().ok_or_else(missing)
}

fn text(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|piece| piece.text()).collect()
}
