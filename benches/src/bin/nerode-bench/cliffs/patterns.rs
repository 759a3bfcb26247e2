//! Random patterns of the shapes that people write. Their literals come from the text, so that
//! they match or nearly match.

use fastrand::Rng;

const CLASSES: &[&str] = &[
    r"\w",
    r"\w",
    r"\d",
    r"\s",
    r"\S",
    r"\W",
    ".",
    ".",
    "[a-z]",
    "[A-Z]",
    "[A-Za-z]",
    "[0-9]",
    "[0-9a-f]",
    "[aeiou]",
    r"[\w.-]",
    r"\p{L}",
    r"\p{Lu}",
    "[[:punct:]]",
];
const REPEATS: &[&str] = &[
    "", "", "+", "+", "+", "*", "*", "?", "+?", "*?", "{2}", "{4}", "{1,3}", "{3,}", "{8,}",
    "{2,20}",
];
const GROUP_REPEATS: &[&str] = &["", "", "", "", "?", "+", "*", "{2}", "{1,4}"];
const FLAGS: &[&str] = &["", "", "", "", "", "(?i)"];
const OPENINGS: &[&str] = &["", "", "", "", "", "", r"\b", r"\b", "(?m:^)", "^"];
const CLOSINGS: &[&str] = &["", "", "", "", "", "", r"\b", r"\b", "(?m:$)", "$"];

pub fn random(text: &str, rng: &mut Rng) -> String {
    let mut writer = Writer { text, rng };
    let body = if writer.rng.u8(..5) == 0 { writer.group(2) } else { writer.sequence(2) };
    [writer.any(FLAGS), writer.any(OPENINGS), &body, writer.any(CLOSINGS)].concat()
}

struct Writer<'a> {
    text: &'a str,
    rng: &'a mut Rng,
}

impl Writer<'_> {
    fn sequence(&mut self, depth: u8) -> String {
        (0..self.rng.u8(1..=2 + depth)).map(|_| self.item(depth)).collect()
    }

    fn item(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 16 } else { 20 }) {
            0..6 => self.literal(1, 8),
            6..13 => [self.any(CLASSES), self.any(REPEATS)].concat(),
            13 => format!("[^{}]{}", self.literal(1, 2), self.any(REPEATS)),
            14 => format!("[{}]{}", self.literal(2, 6), self.any(REPEATS)),
            15 => {
                let words: Vec<_> = (0..self.rng.u8(2..12)).map(|_| self.literal(3, 9)).collect();
                format!("(?:{})", words.join("|"))
            }
            _ => self.group(depth) + self.any(GROUP_REPEATS),
        }
    }

    fn group(&mut self, depth: u8) -> String {
        let branches: Vec<_> = (0..self.rng.u8(1..4)).map(|_| self.sequence(depth - 1)).collect();
        format!("({}{})", self.any(&["", "", "?:"]), branches.join("|"))
    }

    /// So many characters from somewhere in the text, escaped.
    fn literal(&mut self, fewest: usize, most: usize) -> String {
        let start = self.rng.usize(..self.text.len() - 4 * (most + 1));
        let rest = (start..).find_map(|start| self.text.get(start..)).unwrap_or_default();
        let piece: String = rest.chars().take(self.rng.usize(fewest..=most)).collect();
        regex::escape(&piece).replace('\n', r"\n")
    }

    fn any(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }
}

#[test]
fn patterns_are_valid_and_many_match() {
    let text =
        "Съешь [ещё] этих-мягких ^булок && 天气很好,\nthe quick ~~ brown \\ fox.\n".repeat(3);
    let matching = (0..100).filter(|&seed| {
        regex::Regex::new(&random(&text, &mut Rng::with_seed(seed))).unwrap().is_match(&text)
    });
    assert!((20..100).contains(&matching.count()));
}
