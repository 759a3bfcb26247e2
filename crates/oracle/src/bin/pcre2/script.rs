//! A script for `pcre2test` and the output that it should give. Both are bytes, held here as Latin-1.

use std::error::Error;
use std::path::Path;

/// A pattern with its subjects.
pub struct Block {
    /// The line of the script on which it starts.
    pub line: usize,
    /// With an escape for each byte outside ASCII.
    pub pattern: String,
    pub modifiers: Vec<String>,
    /// Each subject, and the lines that it should print.
    pub subjects: Vec<(Vec<u8>, Vec<String>)>,
}

impl Block {
    pub fn has(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }
}

fn latin1(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(bytes.into_iter().map(char::from).collect())
}

/// Reads `testinput1` and `testoutput1`, which echoes it with the results after each subject.
pub fn read(folder: &Path) -> Result<Vec<Block>, Box<dyn Error>> {
    let (input, output) =
        (latin1(&folder.join("testinput1"))?, latin1(&folder.join("testoutput1"))?);
    let (mut input, mut output) =
        (input.split('\n').zip(1..).peekable(), output.split('\n').peekable());
    let mut lines = std::iter::from_fn(|| {
        let (text, line) = input.next()?;
        output.next();
        let next = input.peek().map(|(text, _)| *text);
        let results = std::iter::from_fn(|| output.next_if(|&result| Some(result) != next));
        Some((line, text, results.map(String::from).collect::<Vec<_>>()))
    });
    let mut blocks = Vec::new();
    while let Some((line, text, _)) = lines.next() {
        let Some(mut text) = text.strip_prefix('/').map(String::from) else { continue };
        let end = loop {
            if let Some(end) = delimiter(&text) {
                break end;
            }
            text = text + "\n" + lines.next().ok_or(format!("line {line}: unclosed pattern"))?.1;
        };
        let modifiers = text[end + 1..].split(',').map(str::trim).flat_map(modifiers).collect();
        let mut block = Block { line, pattern: String::new(), modifiers, subjects: Vec::new() };
        block.pattern =
            if block.has("hex") { hex_pattern(&text[..end]) } else { escaped(&text[..end]) };
        let subjects = lines.by_ref().map(|(_, text, results)| (text.trim_ascii(), results));
        for (text, results) in subjects.take_while(|(text, _)| !text.is_empty()) {
            if block.has("subject_literal") {
                block.subjects.push((text.chars().map(|c| c as u8).collect(), results));
            } else if !text.starts_with(r"\= ") {
                block.subjects.push((subject(text), results));
            }
        }
        blocks.push(block);
    }
    Ok(blocks)
}

/// Where the `/` stands that ends a pattern.
fn delimiter(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|c| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = c == '\\';
            c == '/'
        }
    })
}

/// The modifiers in a word. Those of one letter may be run together.
fn modifiers(word: &str) -> Vec<String> {
    if !word.chars().all(|c| "gimnsx".contains(c)) {
        return vec![word.into()];
    }
    word.chars().map(String::from).chain(word.contains("xx").then(|| "xx".into())).collect()
}

fn hex_pattern(text: &str) -> String {
    text.split_whitespace().map(|byte| format!(r"\x{{{byte}}}")).collect()
}

fn escaped(text: &str) -> String {
    let (mut pattern, mut is_escaped) = (String::new(), false);
    for c in text.chars() {
        match c {
            _ if c.is_ascii() => pattern.push(c),
            _ => pattern += &format!("{}x{:02X}", if is_escaped { "" } else { "\\" }, u32::from(c)),
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    pattern
}

/// Takes a number of at most `most` digits from the start of `text`.
fn number(text: &mut &str, radix: u32, most: usize) -> u32 {
    let length = text.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let (digits, rest) = text.split_at(length);
    *text = rest;
    u32::from_str_radix(digits, radix).unwrap_or(0)
}

/// The bytes that a subject line stands for.
fn subject(mut text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.chars().map(|c| c as u8));
        let Some(letter) = escape.chars().next().filter(|&c| c != '=') else { return bytes };
        text = &escape[letter.len_utf8()..];
        let value = match letter {
            '0'..='7' => {
                text = escape;
                number(&mut text, 8, 3)
            }
            'x' | 'o' if text.starts_with('{') => {
                text = &text[1..];
                let value = number(&mut text, if letter == 'x' { 16 } else { 8 }, usize::MAX);
                text = text.strip_prefix('}').unwrap_or(text);
                value
            }
            'x' => number(&mut text, 16, 2),
            '[' if text.contains("]{") => {
                let (repeated, rest) = text.split_once("]{").unwrap_or_default();
                text = rest;
                bytes.extend(subject(repeated).repeat(number(&mut text, 10, usize::MAX) as usize));
                text = text.strip_prefix('}').unwrap_or(text);
                continue;
            }
            _ => "abefnrtv"
                .find(letter)
                .map_or(letter.into(), |at| [7, 8, 27, 12, 10, 13, 9, 11][at]),
        };
        bytes.push(value as u8);
    }
    bytes.extend(text.chars().map(|c| c as u8));
    bytes
}
