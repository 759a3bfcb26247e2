//! From LaTeX to the text that it prints, line for line: `$\rightarrow q_0$ & $\{q_1\}$ \\` becomes
//! `→ q0 | {q1}`. The lowered digits and italic letters of a word processor are levelled in the same
//! way, so that `𝑞₀`, `q_0` and `q0` are one state.

use nerode_parser::textbook::{LatexWord, latex_word};

use crate::lookalikes::unstyled;

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// What a command prints, and how many arguments it swallows unprinted.
fn command(name: &str) -> Option<(Option<char>, usize)> {
    Some(match name {
        "to" | "rightarrow" | "longrightarrow" | "Rightarrow" | "mapsto" | "triangleright" => {
            (Some('→'), 0)
        }
        "leftarrow" | "gets" => (Some('←'), 0),
        "leftrightarrow" => (Some('↔'), 0),
        "delta" | "Delta" => (Some('δ'), 0),
        "times" => (Some('×'), 0),
        "in" => (Some('∈'), 0),
        "subseteq" => (Some('⊆'), 0),
        "O" | "empty" => (Some('∅'), 0),
        "colon" => (Some(':'), 0),
        "langle" => (Some('('), 0),
        "rangle" => (Some(')'), 0),
        "textbackslash" | "backslash" => (Some('/'), 0),
        "hline" | "toprule" | "midrule" | "bottomrule" | "centering" | "item" | "noindent"
        | "small" | "bf" | "it" | "emph" | "bm" | "mathbb" | "ensuremath" | "xrightarrow" => {
            (None, 0)
        }
        "begin" | "end" | "cline" | "cmidrule" | "caption" | "label" | "phantom" | "hphantom"
        | "hspace" | "vspace" | "usepackage" | "documentclass" => (None, 1),
        "multicolumn" | "multirow" | "diagbox" | "backslashbox" => (None, 2),
        "quad" | "qquad" => (Some(' '), 0),
        _ => match latex_word(name)? {
            LatexWord::Sign(sign) => (Some(sign), 0),
            LatexWord::Style => (None, 0),
            LatexWord::Bar => return None,
        },
    })
}

/// The text without its markup, if it has any.
pub(super) fn plain(text: &str) -> Option<String> {
    let is_math = |line: &str| line.matches('$').count() > 1 && line.contains(['_', '\\', '^']);
    let has_command = text.split('\\').skip(1).any(|rest| command(name_of(rest)).is_some());
    let is_tabular = |line: &str| line.contains('&') && line.trim_end().ends_with(r"\\");
    let is_latex = has_command || text.lines().any(|line| is_math(line) || is_tabular(line));
    if !is_latex && !text.contains(|c| SUBSCRIPTS.contains(&c) || unstyled(c).is_some()) {
        return None;
    }
    let text = match is_latex {
        true => {
            // Where no brace is escaped, as in much Markdown, a bare one is meant to be seen.
            let shows_braces = !text.contains(r"\{");
            text.lines().map(|line| printed(line, shows_braces) + "\n").collect()
        }
        false => text.to_owned(),
    };
    let level = |c| SUBSCRIPTS.iter().zip('0'..).find(|pair| *pair.0 == c).map_or(c, |pair| pair.1);
    Some(text.chars().map(|c| unstyled(c).unwrap_or_else(|| level(c))).collect())
}

fn name_of(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("")
}

fn printed(line: &str, shows_braces: bool) -> String {
    if line.trim_start().starts_with(['%', '#']) {
        return String::new();
    }
    // An ampersand parts the cells of a table, but only aligns the two sides of an equation.
    let tab = if line.contains('=') { " " } else { " | " };
    // What each open brace prints when it closes.
    let mut closers: Vec<&str> = Vec::new();
    let (mut out, mut rest) = (String::new(), line);
    while let Some(next) = rest.chars().next() {
        rest = &rest[next.len_utf8()..];
        match next {
            '$' => {}
            '%' if out.ends_with(char::is_whitespace) => break,
            '&' => out += tab,
            '~' => out.push(' '),
            '_' | '^' if !rest.is_empty() && !rest.starts_with(char::is_whitespace) => {
                open_argument(&mut rest, &mut closers, "");
            }
            '{' if shows_braces => {
                out.push('{');
                closers.push("}");
            }
            '{' => closers.push(""),
            '}' => out += closers.pop().unwrap_or(""),
            '\\' => escape(&mut rest, &mut out, &mut closers),
            _ => out.push(next),
        }
    }
    out
}

/// Prints what follows a backslash.
fn escape(rest: &mut &str, out: &mut String, closers: &mut Vec<&str>) {
    let name = name_of(rest);
    let Some((sign, swallowed)) = command(name) else {
        let Some(next) = rest.chars().next() else { return };
        *rest = &rest[next.len_utf8()..];
        match next {
            '\\' if rest.contains('&') => out.push('\n'),
            '\\' if rest.starts_with('[') => skip_group(rest),
            '\\' | '(' | ')' | '[' | ']' | '!' => {}
            ',' | ';' | ':' | ' ' => out.push(' '),
            _ if next.is_ascii_alphabetic() => out.extend(['\\', next]),
            _ => out.push(next),
        }
        return;
    };
    *rest = &rest[name.len()..];
    out.extend(sign);
    match name {
        // The options and the columns of an environment follow its name.
        "begin" => {
            let has_columns = rest.starts_with("{tabular") || rest.starts_with("{array");
            skip_group(rest);
            if rest.starts_with('[') {
                skip_group(rest);
            }
            if has_columns {
                skip_group(rest);
            }
        }
        "xrightarrow" => {
            *out += " -";
            open_argument(rest, closers, "-> ");
        }
        _ => {
            (0..swallowed).for_each(|_| skip_group(rest));
            if sign.is_none() {
                open_argument(rest, closers, "");
            }
        }
    }
}

/// Passes over the brace that opens an argument, if one comes next.
fn open_argument<'a>(rest: &mut &str, closers: &mut Vec<&'a str>, closer: &'a str) {
    if let Some(inside) = rest.strip_prefix('{') {
        *rest = inside;
        closers.push(closer);
    }
}

/// Passes over the group in braces or brackets that comes next, or the rest of the line if it has
/// no end.
fn skip_group(rest: &mut &str) {
    let mut depth = 0;
    let is_end = |c| {
        depth += i32::from(matches!(c, '{' | '[')) - i32::from(matches!(c, '}' | ']'));
        depth == 0
    };
    if rest.starts_with(['{', '[']) {
        *rest = rest.split_once(is_end).map_or("", |(_, after)| after);
    }
}
