//! Random patterns that lean on one construct each, and texts to try them on.

use super::compare::Trial;
use crate::Dice;

/// What a pattern is rich in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// Atomic groups and possessive repeats.
    Atomic,
    /// Capture groups inside look-around.
    AroundGroups,
    /// Back-references.
    References,
    /// Loops whose body may match nothing.
    EmptyLoops,
    /// Calls, conditionals, `(?|…)` and `\K`.
    Calls,
    /// All of the above together.
    Mixed,
    /// Pieces of syntax in any order.
    Syntax,
}

impl Construct {
    /// Every kind.
    pub const ALL: [Construct; 7] = {
        use Construct::*;
        [Atomic, AroundGroups, References, EmptyLoops, Calls, Mixed, Syntax]
    };
}

/// What every version of PCRE2 since 10.42 reads alike, or refuses. `␣` is a space, and `␤` a line feed.
const SYNTAX: &str = r"a b A é - - ] [ [ [^ ] ] ^ $ . * + ? { } {2} {1,2} {2,} {a} ( ) ) | & && ~ -- # ␣ ␤ < > : 1 7
    \ \\ \< \> \] \- \{ \h \H \v \V \R \N \Z \z \A \e \cA \ca \c[ \0 \07 \101 \12 \1 \8 \o{141} \x61 \x{62}
    \b \B \d \S \w \W \Q \E \Q \E \K \X \␣ \# \é [\b] [[:<:]] [[:>:]] [:digit:] [:^xdigit:] [: :] [. .] (?# (?: (?|
    (?x) (?xx) (?-x) (?i) (?^) (?s) (?m) (?n) (?U) (?J) (?i-s: (?<n> (?'n' (?P<m> \k<n> \k{n} \k'm' (?P=n)
    \g1 \g{-1} \g<1> (?1) (?-1) (?&n) (?P>m) (?> (?= (?! (*atomic: (*nla: (*F) (?(1) (?(<n>) (?(DEFINE)
    (?C1) \p{Nd} \P{^Nd} \p{Xan} \p{L&}";

struct Writer<'d, 'b> {
    dice: &'d mut Dice<'b>,
    construct: Construct,
    text: String,
    groups: usize,
}

/// A pattern that is rich in `construct`, with some texts.
pub fn draw(dice: &mut Dice<'_>, construct: Construct) -> Trial {
    let utf = dice.one_in(3);
    let mut writer = Writer { dice, construct, text: String::new(), groups: 0 };
    let letters: &[&str] = if construct == Construct::Syntax {
        let pieces: Vec<&str> = SYNTAX.split_whitespace().collect();
        for _ in 0..=writer.dice.below(7) {
            writer.one_of(&pieces);
        }
        writer.text = writer.text.replace('␣', " ").replace('␤', "\n");
        &[
            "a", "a", "b", "A", "é", "-", "[", "]", "{", "}", "&", " ", "\n", "\r", "1", "<",
            "\x01", "#",
        ]
    } else {
        writer.one_of(&["", "", "", "", "", "(?i)", "(?m)", "(?s)"]);
        writer.branches(3, false);
        &[
            "a", "a", "a", "a", "aa", "ab", "b", "b", "b", "b", "c", "c", "A", "é", "éé", "É",
            "中", "中中", "丬", "😀", "\n",
        ]
    };
    let pattern = writer.text;
    let haystacks =
        (0..6).map(|_| (0..dice.below(9)).map(|_| dice.pick(letters)).collect()).collect();
    Trial { pattern, utf, haystacks }
}

impl Writer<'_, '_> {
    fn one_of(&mut self, texts: &[&str]) {
        self.text += self.dice.pick(texts);
    }

    /// Whether to write `construct` now, which is once in `times` where it is wanted.
    fn wants(&mut self, construct: Construct, times: usize) -> bool {
        match self.construct {
            Construct::Mixed => self.dice.one_in(2 * times),
            wanted => wanted == construct && self.dice.one_in(times),
        }
    }

    /// With `finite`, it has no endless repeat, and so suits a look-behind or a back-reference.
    fn branches(&mut self, depth: usize, finite: bool) {
        for branch in 0..self.dice.pick(&[1, 1, 1, 2, 2, 3]) {
            self.text += if branch > 0 { "|" } else { "" };
            self.sequence(depth, finite);
        }
    }

    fn sequence(&mut self, depth: usize, finite: bool) {
        if self.wants(Construct::EmptyLoops, 5) {
            return;
        }
        for _ in 0..self.dice.pick(&[1, 1, 2, 2, 3]) {
            if self.item(depth, finite) && self.dice.below(5) < 2 {
                self.repeat(finite);
            }
        }
    }

    fn repeat(&mut self, finite: bool) {
        // PCRE2 takes `(|^){0}a` for anchored, so there is no `{0}`.
        let repeats = ["?", "?", "{2}", "{0,2}", "{1,2}", "*", "*", "*", "+", "+", "{2,}"];
        self.one_of(&repeats[..if finite { 5 } else { repeats.len() }]);
        match self.wants(Construct::Atomic, 2) {
            true => self.text += "+",
            false => self.one_of(&["", "", "?"]),
        }
    }

    /// Writes an item, and says whether it can be repeated.
    fn item(&mut self, depth: usize, finite: bool) -> bool {
        let group = 1 + self.dice.below(self.groups.max(1));
        if self.groups > 0 && self.wants(Construct::References, 3) {
            let group = group + usize::from(self.dice.one_in(10));
            self.text += &format!("(?{}:\\g{{{group}}})", self.dice.pick(&["", "", "", "i"]));
        } else if !finite && self.wants(Construct::References, 20) {
            self.groups += 1;
            self.one_of(&["(?:(.)", r"(?:(\w)", "(?:([^a])"]);
            self.one_of(&[
                r"\g-1)",
                r"\g-1+)",
                r"(?!\g-1))",
                r"\g-1*?\b\g-1)",
                r"(?i:\g-1{1,2}+))",
            ]);
        } else if self.groups > 0 && self.wants(Construct::Calls, 8) {
            self.text += &format!("(?{group})");
        } else if self.wants(Construct::Calls, 30) {
            self.text += r"\K";
            return false;
        } else if depth > 0 && self.dice.below(5) < 2 {
            self.group(depth - 1, finite, group);
        } else if self.dice.one_in(9) {
            self.one_of(&["^", "$", r"\b", r"\B", r"\z", r"\Z", "(?!a)", "(?<=b)", "(?=ab)"]);
            return false;
        } else {
            self.one_of(&["a", "a", "a", "b", "b", "c", "ab", "[ab]", "[bc]", "(?:é)", "[aé]"]);
            if !finite && self.dice.one_in(5) {
                self.one_of(&[".", "[^a]", r"\w", "(?:[^a]*$)"]);
            }
        }
        true
    }

    fn group(&mut self, depth: usize, finite: bool, earlier: usize) {
        if self.wants(Construct::Atomic, 2) {
            self.text += "(?>";
            self.branches(depth, finite);
        } else if self.wants(Construct::AroundGroups, 2) || self.dice.one_in(12) {
            let opener = self.dice.pick(&["(?=", "(?=", "(?=", "(?!", "(?<=", "(?<=", "(?<!"]);
            self.text += opener;
            self.branches(depth, opener.contains('<'));
        } else if self.wants(Construct::Calls, 3) {
            if self.groups > 0 && self.dice.one_in(2) {
                self.text += &format!("(?({earlier})");
            } else {
                self.one_of(&["(?(?=", "(?(?!", "(?(?<=", "(?(?<!"]);
                self.branches(depth, true);
                self.text += ")";
            }
            self.sequence(depth, finite);
            // In a look-behind, PCRE2 overlooks that a missing branch has no length.
            if finite || !self.dice.one_in(3) {
                self.text += "|";
                self.sequence(depth, finite);
            }
        } else if self.wants(Construct::Calls, 4) {
            let before = self.groups;
            self.text += "(?|";
            self.sequence(depth, finite);
            let most = std::mem::replace(&mut self.groups, before);
            self.text += "|";
            self.sequence(depth, finite);
            self.groups = self.groups.max(most);
        } else if self.dice.one_in(4) {
            self.text += "(?:";
            self.branches(depth, finite);
        } else {
            self.groups += 1;
            self.text += "(";
            let is_referred = matches!(self.construct, Construct::References | Construct::Mixed);
            let few_strings = is_referred && !self.dice.one_in(5);
            self.branches(if few_strings { depth.min(1) } else { depth }, finite || few_strings);
        }
        self.text += ")";
    }
}
