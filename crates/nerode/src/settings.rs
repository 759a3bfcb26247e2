//! From patterns and settings to a [`Compiled`]: what every builder does underneath.

use nerode_matcher::{BuildError, Config, Matcher};
use nerode_parser::{Class, Expr, Options, Parser, Pattern, Unit};

use crate::Error;
use crate::compiled::Compiled;
use crate::groups::Groups;

/// How much undecided text a stream may hold unless the builder says otherwise.
const DEFAULT_STREAM_LIMIT: usize = 64 << 20;

/// Everything that a builder can set.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub syntax: Options,
    pub config: Config,
    pub within_lines: bool,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub stream_limit: usize,
}

impl Settings {
    /// The defaults for searching `str` (`utf8`) or bytes.
    pub fn new(utf8: bool) -> Settings {
        Settings {
            syntax: Options { utf8, ..Options::default() },
            config: Config { utf8, ..Config::default() },
            within_lines: false,
            whole_words: false,
            whole_lines: false,
            stream_limit: DEFAULT_STREAM_LIMIT,
        }
    }

    /// Compiles one regex that has the `sources` as its alternatives.
    pub fn regex(&self, mut sources: Vec<String>) -> Result<Compiled, Error> {
        let mut patterns = self.parse(&sources)?;
        if patterns.len() != 1 {
            patterns = vec![alternation(patterns)];
            sources = vec![sources.join("|")];
        }
        self.compile(patterns, sources)
    }

    /// Compiles a set, whose patterns keep their numbers and their own groups.
    pub fn set(&self, sources: Vec<String>) -> Result<Compiled, Error> {
        self.compile(self.parse(&sources)?, sources)
    }

    fn parse(&self, sources: &[String]) -> Result<Vec<Pattern>, Error> {
        let size_limit = self.config.size_limit;
        let mut parser = Parser::new(&Options { size_limit, ..self.syntax });
        let parsed = sources.iter().map(|source| parser.parse(source));
        parsed.collect::<Result<_, _>>().map_err(|error| match error.is_too_big() {
            true => Error::CompiledTooBig(size_limit),
            false => Error::Syntax(error.to_string()),
        })
    }

    fn compile(&self, mut patterns: Vec<Pattern>, sources: Vec<String>) -> Result<Compiled, Error> {
        patterns.iter_mut().try_for_each(|pattern| self.confine(pattern))?;
        patterns.iter_mut().for_each(Pattern::simplify);
        let shares_names = self.syntax.dialect == nerode_parser::Dialect::Pcre;
        let groups = patterns.iter_mut().map(|p| Groups::take_from(p, shares_names)).collect();
        let matcher = Matcher::new(patterns, &self.config).map_err(|error| match error {
            BuildError::TooBig(limit) => Error::CompiledTooBig(limit),
            other => Error::Syntax(other.to_string()),
        })?;
        Ok(Compiled::new(matcher, sources, groups, self.stream_limit))
    }

    /// Applies the rules about words and lines.
    fn confine(&self, pattern: &mut Pattern) -> Result<(), Error> {
        if self.whole_lines {
            pattern.whole_line();
        } else if self.whole_words {
            pattern.whole_word(self.syntax.unicode);
        }
        if self.whole_lines || self.within_lines {
            let byte = self.syntax.line_terminator;
            if !byte.is_ascii() || byte.is_ascii_alphanumeric() || byte == b'_' {
                return Err(Error::Syntax(format!(
                    "cannot search within lines that end in '{}': the line terminator must be \
                     ASCII and no word character",
                    byte.escape_ascii()
                )));
            }
            pattern.confine_to_lines(byte, self.syntax.crlf);
        }
        Ok(())
    }
}

/// Copies a caller's patterns.
pub(crate) fn owned(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect()
}

/// Joins patterns as `|` would. Groups are numbered on from one pattern to the next, and the
/// hidden groups of `\K` still come after all the others.
fn alternation(patterns: Vec<Pattern>) -> Pattern {
    let visible: u32 = patterns.iter().map(|pattern| pattern.names.len() as u32).sum();
    let agreed = patterns.first().map_or(Some(1), |first| first.static_groups);
    let static_groups = agreed.filter(|_| patterns.iter().all(|p| p.static_groups == agreed));
    let depth = patterns.iter().map(|pattern| pattern.depth).max().unwrap_or(0) + 1;
    let (mut branches, mut names, mut keeps) = (Vec::new(), Vec::new(), Vec::new());
    for mut pattern in patterns {
        let (own, before) = (pattern.names.len() as u32, names.len() as u32);
        let hidden_before = visible + keeps.len() as u32;
        let moved = |index| if index <= own { before + index } else { hidden_before + index - own };
        if own > 0 || !pattern.keeps.is_empty() {
            renumber(&mut pattern.expr, moved);
        }
        keeps.extend(pattern.keeps.iter().map(|&index| moved(index)));
        names.append(&mut pattern.names);
        branches.push(pattern.into_expr());
    }
    let nothing = || Expr::Class(Class::new(Unit::Char, []));
    let expr = if branches.is_empty() { nothing() } else { Expr::Union(branches) };
    Pattern { expr, names, static_groups, depth, keeps }
}

fn renumber(expr: &mut Expr, moved: impl Fn(u32) -> u32) {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        if let Expr::Group(group) = expr {
            group.index = moved(group.index);
        }
        pending.extend(expr.children_mut());
    }
}
