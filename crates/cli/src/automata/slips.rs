//! Arguments that are valid, but probably not what was meant. Each earns a note and is then obeyed.

use std::path::Path;

use nerode_automata::{Automaton, Builder, Notation, Note, NoteKind, Symbols};

/// The most states that are spent on finding out whether a note is due.
const PATIENCE: usize = 5000;

/// A note of the library, with the flag that would mend it.
pub(super) fn advised(note: &Note) -> String {
    match note.kind() {
        NoteKind::CourseNotation => format!("{note}; for course notation, add --textbook"),
        NoteKind::AlphabetWanted => format!("{note}; --alphabet names others"),
        _ => note.to_string(),
    }
}

/// A file's name without its `@`.
pub(super) fn bare_file(pattern: &str) -> Option<String> {
    is_file(pattern)
        .then(|| format!("{pattern} is taken as a pattern; for the file, write @{pattern}"))
}

fn is_file(name: &str) -> bool {
    let path = Path::new(name);
    path.extension().is_some() && path.is_file()
}

/// A flag by which `grep` picks a dialect. Here it is a pattern, as `-?\d` is.
pub(super) fn dialect_flag(operand: &str) -> Option<String> {
    let flags = [("-P", "pcre"), ("-E", "extended"), ("-G", "basic"), ("-F", "fixed")];
    let (_, name) = flags.into_iter().find(|(flag, _)| *flag == operand)?;
    Some(format!("{operand} is taken as a pattern; for the dialect, write --dialect {name}"))
}

/// `a++` in the standard syntax, unless the `+` has been noted as a likely union.
pub(super) fn possessive(pattern: &str, automaton: &Automaton) -> Option<String> {
    if automaton.notes().iter().any(|note| note.kind() == NoteKind::CourseNotation) {
        return None;
    }
    let repeat = &pattern[nerode_parser::possessive_lookalike(pattern, &Default::default())?];
    Some(format!(
        "x{repeat} is read as (?:x{})+, a repeat of a repeat; --dialect pcre, which is grep's -P, \
         makes it possessive",
        repeat.strip_suffix('+')?
    ))
}

/// A file's name among the strings to run.
pub(super) fn file_of_strings(text: &str) -> Option<String> {
    let name = text.strip_prefix('@').unwrap_or(text);
    is_file(name)
        .then(|| format!("{text} is taken as a string; for its lines, write --file {name}"))
}

/// `0,1` or `a-z` for `--alphabet`, which takes neither lists nor ranges.
pub(super) fn listed_alphabet(symbols: &str) -> Option<String> {
    let inside = symbols.trim_matches(|c: char| !c.is_alphanumeric());
    let sign = inside.chars().find(|c| ",- ".contains(*c))?;
    Some(format!("--alphabet takes each character as a symbol, so Σ holds `{sign}` too"))
}

/// `a+b` where it differs from the other operand, and would not if `+` were union.
pub(super) fn plus_for_union(
    operands: [&str; 2],
    automata: &[Automaton; 2],
    builder: &Builder,
) -> Option<String> {
    let is_pattern = |text: &str| !text.starts_with('@');
    let is_noted =
        automata.iter().flat_map(Automaton::notes).any(|n| n.kind() == NoteKind::CourseNotation);
    let is_plain = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "+|*() ".contains(c));
    let patterns = operands.into_iter().filter(|text| is_pattern(text));
    if is_noted
        || !patterns.clone().all(is_plain)
        || !patterns.clone().any(|text| text.contains('+'))
    {
        return None;
    }
    // An operation keeps to the limits of its first operand, so that is made to be a pattern.
    let order = if is_pattern(operands[0]) { [0, 1] } else { [1, 0] };
    let are_equal = |notation| {
        let builder = builder.clone().notation(notation).max_states(PATIENCE);
        let [first, second] = order.map(|at| match is_pattern(operands[at]) {
            true => builder.pattern(operands[at]).ok(),
            false => Some(automata[at].clone()),
        });
        Some(first?.shortest_difference(&second?).ok()?.is_none())
    };
    (are_equal(Notation::Textbook)? && !are_equal(Notation::Standard)?).then(|| {
        "`+` is taken as one or more; as union, with --textbook, the two would be equal".to_owned()
    })
}

/// The symbols of a submission that the reference's alphabet lacks.
pub(super) fn foreign_symbols(own: &Automaton, reference: &Automaton) -> Option<String> {
    let moves = (0..own.state_count()).flat_map(|state| own.transitions(state));
    let used: Symbols = moves.filter_map(|(on, _)| on).flat_map(Symbols::ranges).collect();
    let foreign = used.ranges().flatten().filter(|&symbol| !reference.alphabet().contains(symbol));
    let foreign: Symbols = foreign.collect();
    (!foreign.is_empty())
        .then(|| format!("it has moves on `{foreign}`, outside the reference's alphabet"))
}
