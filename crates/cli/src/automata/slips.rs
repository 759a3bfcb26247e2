//! Arguments that are valid, but probably not what was meant. Each earns a note and is then obeyed.

use std::path::Path;

use nerode_automata::Symbols;

/// A file's name without its `@`.
pub(super) fn bare_file(pattern: &str) -> Option<String> {
    let path = Path::new(pattern);
    (path.extension().is_some() && path.is_file())
        .then(|| format!("{pattern} is taken as a pattern; for the file, write @{pattern}"))
}

/// Course notation without `--textbook`. Among other Greek letters, `ε` is just a letter.
pub(super) fn course_sign(pattern: &str) -> Option<String> {
    let mut beyond_ascii = pattern.chars().filter(|c| !c.is_ascii());
    let sign = beyond_ascii.clone().next()?;
    beyond_ascii
        .all(|c| "∪∩∘∅¬ελΣ".contains(c))
        .then(|| format!("{sign} is taken as a plain symbol; for course notation, add --textbook"))
}

/// `0,1` or `a-z` for `--alphabet`, which takes neither lists nor ranges.
pub(super) fn listed_alphabet(symbols: &str) -> Option<String> {
    let inside = symbols.trim_matches(|c: char| !c.is_alphanumeric());
    let sign = inside.chars().find(|c| ",- ".contains(*c))?;
    Some(format!("--alphabet takes each character as a symbol, so Σ holds `{sign}` too"))
}

/// `Σ*1Σ` without `--alphabet`, where Σ is just {1}.
pub(super) fn narrow_sigma(expression: &str, sigma: &Symbols) -> Option<String> {
    let members = if sigma.is_empty() { "empty".to_owned() } else { format!("just {sigma}") };
    (sigma.len() < 2 && expression.contains(['Σ', '∑', '¬']))
        .then(|| format!("Σ is {members}, from the symbols written; --alphabet names others"))
}
