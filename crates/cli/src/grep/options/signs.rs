//! Cuts a pattern into its signs. It is no parser: it only serves to pick hints and shortcuts.

/// The escapes, bracket expressions, counts, openings of groups and single characters of `pattern`.
pub fn signs(pattern: &str) -> impl Iterator<Item = &str> {
    let mut rest = pattern;
    std::iter::from_fn(move || {
        let through = |end: &str, from: usize| {
            let found =
                rest.as_bytes()[from..].windows(end.len()).position(|it| it == end.as_bytes());
            found.map_or(rest.len(), |at| from + at + end.len())
        };
        let characters = |count| rest.chars().take(count).map(char::len_utf8).sum();
        let length = match rest.as_bytes() {
            [] => return None,
            [b'\\', b'Q', ..] => through(r"\E", 2),
            [b'\\', b'p' | b'P' | b'x' | b'u' | b'U' | b'b', b'{', ..] => through("}", 3),
            [b'\\', b'p' | b'P', ..] => characters(3),
            [b'\\', b'x', ..] => characters(4),
            [b'\\', b'u', ..] => characters(6),
            [b'\\', b'U', ..] => characters(10),
            [b'\\', ..] => characters(2),
            [b'(', b'?', ..] => rest.find([':', ')', '>', '=', '!']).map_or(2, |end| end + 1),
            [b'[', ..] => class_length(rest.as_bytes()),
            [b'{', after @ ..] => match count_length(after) {
                length @ 1.. if after.get(length) == Some(&b'}') => length + 2,
                _ => 1,
            },
            _ => characters(1),
        };
        let sign;
        (sign, rest) = rest.split_at(length);
        Some(sign)
    })
}

/// The length of the digits and commas at the start of `text`.
fn count_length(text: &[u8]) -> usize {
    text.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b',')).count()
}

fn class_length(text: &[u8]) -> usize {
    let mut at = 1 + usize::from(text.get(1) == Some(&b'^'));
    at += usize::from(text.get(at) == Some(&b']'));
    let mut depth = 1;
    while at < text.len() && depth > 0 {
        match text[at..] {
            [b'\\', ..] => at += 1,
            [b'[', b':', ..] => depth += 1,
            [b']', ..] => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    at.min(text.len())
}

/// Whether `sign` begins a back-reference.
pub fn is_reference(sign: &str) -> bool {
    matches!(sign.as_bytes(), [b'\\', b'1'..=b'9' | b'g' | b'k'] | b"(?P=")
}

/// Whether `sign` repeats what comes before it.
fn is_repeat(sign: &str) -> bool {
    matches!(sign, "*" | "+" | "?") || (sign.starts_with('{') && sign.len() > 1)
}

/// Whether `pattern` has what PCRE takes for a possessive repeat.
pub fn looks_possessive(pattern: &str) -> bool {
    pattern.contains('+')
        && signs(pattern).zip(signs(pattern).skip(1)).any(|(it, next)| is_repeat(it) && next == "+")
}

/// Whether a capital stands for itself in `pattern`, unlike those of `\W`, `\p{Lu}` and `(?P<A>`.
pub fn has_capital(pattern: &str) -> bool {
    signs(pattern).any(|sign| match sign.as_bytes() {
        [b'\\', b'Q', ..] => sign[2..].trim_end_matches(r"\E").contains(char::is_uppercase),
        [b'\\', ..] | [b'(', b'?', ..] => false,
        // With its brackets gone, a class reads as its members do.
        [b'[', _, ..] => has_capital(&sign.replace('[', "")),
        _ => sign.contains(char::is_uppercase),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_capitals_make_smart_case_sensitive() {
        for pattern in [r"\W\S", r"\p{Lu}\pL", r"\xFF\x{FF}\u00E9", "(?P<Name>a)(?U)b", r"[\S]a\"] {
            assert!(!has_capital(pattern), "{pattern}");
        }
        for pattern in ["Ж", "[A-Z]", r"\\W", "(?:A)", "(?<=A)", r"\pLA", r"\Q\W\E"] {
            assert!(has_capital(pattern), "{pattern}");
        }
    }

    #[test]
    fn only_a_plus_after_a_repeat_looks_possessive() {
        for pattern in ["a++", r"\d{1,3}+", "[a]*+", "(a)?+"] {
            assert!(looks_possessive(pattern), "{pattern}");
        }
        for pattern in
            [r"\p{L}+", r"\x{41}+", r"\++", "[*+]", "[]++]", "[[:a:]++]", r"é\?+", "(?:a)+"]
        {
            assert!(!looks_possessive(pattern), "{pattern}");
        }
    }
}
