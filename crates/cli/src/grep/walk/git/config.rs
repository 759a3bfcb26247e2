//! The syntax of Git's configuration files.

/// A variable and its value. The key is as Git lists it, such as `includeif.gitdir:~/A/.path`: in
/// lower case but for the subsection. A variable with no `=` has no value, and is true.
pub type Variable = (String, Option<String>);

/// The variables of `text` in order, or the number of the first line that is malformed.
pub fn parse(text: &str) -> Result<Vec<Variable>, usize> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).replace("\r\n", "\n");
    let (mut rest, mut section, mut variables) = (text.trim_start(), String::new(), Vec::new());
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let malformed = || text[..start].matches('\n').count() + 1;
        if rest.starts_with(['#', ';']) {
            rest = after_line(rest);
        } else if let Some(after) = rest.strip_prefix('[') {
            (section, rest) = header(after).ok_or_else(malformed)?;
        } else {
            let (name, value);
            (name, value, rest) = assignment(rest).ok_or_else(malformed)?;
            variables.push((format!("{section}.{name}"), value));
        }
        rest = rest.trim_start();
    }
    Ok(variables)
}

/// The variables that `git -c` hands to the commands that it runs, as `'key'='value'` or
/// `'key=value'` in a shell's quotes.
pub fn parse_parameters(text: &str) -> Vec<Variable> {
    let (mut words, mut word, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = text.chars().chain([' ']);
    while let Some(character) = characters.next() {
        match character {
            '\'' => quoted = !quoted,
            '\\' if !quoted => word.extend(characters.next()),
            ' ' if !quoted => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    let variable = |word: &String| match word.split_once('=') {
        Some((key, value)) => (canonical(key), Some(value.to_owned())),
        None => (canonical(word), None),
    };
    words.iter().map(variable).collect()
}

/// `key` with its section and its name in lower case.
pub fn canonical(key: &str) -> String {
    let (first, last) = (key.find('.').unwrap_or(0), key.rfind('.').unwrap_or(0));
    key[..first].to_lowercase() + &key[first..last] + &key[last..].to_lowercase()
}

fn after_line(text: &str) -> &str {
    text.split_once('\n').map_or("", |(_, rest)| rest)
}

/// Splits off a name, in lower case, and the blanks after it.
fn word(text: &str) -> Option<(String, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "-.".contains(c));
    let name = &text[..text.len() - rest.len()];
    (!name.is_empty()).then(|| (name.to_lowercase(), rest.trim_start_matches([' ', '\t'])))
}

/// Reads `section]` or `section "subsection"]`.
fn header(text: &str) -> Option<(String, &str)> {
    let (mut section, mut rest) = word(text)?;
    if let Some(quoted) = rest.strip_prefix('"') {
        section.push('.');
        let mut characters = quoted.chars();
        loop {
            match characters.next()? {
                '"' => break,
                '\n' => return None,
                '\\' => section.push(characters.next()?),
                character => section.push(character),
            }
        }
        rest = characters.as_str();
    }
    Some((section, rest.strip_prefix(']')?))
}

/// Reads `name` or `name = value`, to the end of the line and of those that continue it.
fn assignment(text: &str) -> Option<(String, Option<String>, &str)> {
    let (name, rest) = word(text)?;
    let Some(rest) = rest.strip_prefix('=') else {
        return (rest.is_empty() || rest.starts_with('\n')).then_some((name, None, rest));
    };
    let (mut value, mut kept, mut quoted) = (String::new(), 0, false);
    let mut characters = rest.chars();
    let rest = loop {
        match characters.next() {
            None | Some('\n') if quoted => return None,
            None | Some('\n') => break characters.as_str(),
            Some('#' | ';') if !quoted => break after_line(characters.as_str()),
            Some(blank @ (' ' | '\t')) if !quoted => {
                value.extend((!value.is_empty()).then_some(blank));
                continue;
            }
            Some('"') => quoted = !quoted,
            Some('\\') => match characters.next() {
                None | Some('\n') => {}
                Some('n') => value.push('\n'),
                Some('t') => value.push('\t'),
                Some('b') => value.push('\x08'),
                Some(character @ ('\\' | '"')) => value.push(character),
                Some(_) => return None,
            },
            Some(character) => value.push(character),
        }
        kept = value.len();
    };
    value.truncate(kept);
    Some((name, Some(value), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(variables: Vec<Variable>) -> Vec<String> {
        let line = |(key, value): Variable| value.map_or(key.clone(), |it| format!("{key}={it}"));
        variables.into_iter().map(line).collect()
    }

    #[test]
    fn values_are_read_as_git_reads_them() {
        let text = "\u{FEFF}; note\r\n[Core] ignoreCase\r\n\tA = \" x#\" y \\\n z # note\n\
                    [includeIf \"gitdir:~/\\\"A/\"]\npath=\n";
        let expected = ["core.ignorecase", "core.a= x# y  z", "includeif.gitdir:~/\"A/.path="];
        assert_eq!(listed(parse(text).unwrap()), expected);
        assert_eq!(parse("[core]\n\na = \"open\n"), Err(3));
        let parameters = parse_parameters(r"'Core.A'='it'\''s b' 'x.Y.Z=1'");
        assert_eq!(listed(parameters), ["core.a=it's b", "x.Y.z=1"]);
    }
}
