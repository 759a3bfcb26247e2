//! Texts made to match a pattern, and to nearly match it.

use fastrand::Rng;
use nerode_parser::{Class, Dialect, Expr, Options, parse};

/// A text stops growing at this many bytes.
const LONGEST: usize = 300;
/// Characters on which dialects are known to differ.
const TRICKY: &str = "\n\r\x1C _-0aZéſİı²٣\u{301}\u{212A}";

/// Some texts for `pattern`. Those that nearly match take characters from the pattern as written, so
/// that they do not depend only on how nerode has read it.
pub fn for_pattern(pattern: &str, rng: &mut Rng) -> Vec<String> {
    let options = Options { dialect: Dialect::Python, ..Options::default() };
    let Ok(parsed) = parse(pattern, &options) else { return Vec::new() };
    let pools = [TRICKY, pattern].map(|pool| pool.chars().chain([' ']).collect::<Vec<_>>());
    let mut texts = vec![String::new()];
    for _ in 0..3 {
        let mut text = String::new();
        write(&parsed.expr, rng, &mut text);
        for pool in &pools {
            let mut chars: Vec<char> = text.chars().collect();
            let at = rng.usize(..=chars.len());
            let added = (rng.u8(..4) > 0).then(|| pool[rng.usize(..pool.len())]);
            chars.splice(at..chars.len().min(at + rng.usize(..2)), added);
            texts.push(chars.into_iter().collect());
        }
        texts.extend([format!("{text}\n"), text]);
    }
    texts
}

fn write(expr: &Expr, rng: &mut Rng, text: &mut String) {
    match expr {
        _ if text.len() > LONGEST => {}
        Expr::Literal(bytes) => *text += &String::from_utf8_lossy(bytes),
        Expr::Class(class) => text.extend(member(class, rng)),
        Expr::Union(branches) => write(&branches[rng.usize(..branches.len())], rng, text),
        Expr::Repeat(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(3));
            (0..rng.u32(repeat.min..=most).min(LONGEST as u32))
                .for_each(|_| write(&repeat.sub, rng, text));
        }
        Expr::Around(around) if around.negated || rng.bool() => {}
        _ => expr.children().iter().for_each(|sub| write(sub, rng, text)),
    }
}

/// A member from the first few ranges. Later ones may be newer than Python's tables of Unicode.
fn member(class: &Class, rng: &mut Rng) -> Option<char> {
    let &(low, high) = rng.choice(&class.ranges()[..class.ranges().len().min(6)])?;
    char::from_u32(rng.u32(low..=high.min(low + 127)))
}
