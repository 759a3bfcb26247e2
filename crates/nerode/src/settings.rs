//! From patterns and settings to a [`Compiled`]: what every builder does underneath.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use nerode_matcher::{BuildError, Config, Matcher};
use nerode_parser::{Class, Expr, Options, Parser, Pattern, Reader, Unit};

use crate::compiled::Compiled;
use crate::groups::Groups;
use crate::{Dialect, Error, SetError};

/// How much undecided text a stream may hold unless the builder says otherwise.
const DEFAULT_STREAM_LIMIT: usize = 64 << 20;

/// Everything that a builder can set.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub syntax: Options,
    /// That of the dialect in `syntax`.
    reader: Reader,
    pub config: Config,
    pub within_lines: bool,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub stream_limit: usize,
}

/// One pattern of a set.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// Its alternatives.
    pub sources: Vec<String>,
    /// Its own settings, if it does not take the set's.
    pub settings: Option<Box<Settings>>,
}

impl Rule {
    /// Patterns that take the set's settings.
    pub fn plain(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Rule> {
        let rule = |source: &str| Rule { sources: vec![source.to_owned()], settings: None };
        patterns.into_iter().map(|source| rule(source.as_ref())).collect()
    }
}

impl Settings {
    /// The defaults for searching `str` (`utf8`) or bytes.
    pub fn new(utf8: bool) -> Settings {
        Settings {
            syntax: Options { utf8, ..Options::default() },
            reader: Reader::STANDARD,
            config: Config { utf8, ..Config::default() },
            within_lines: false,
            whole_words: false,
            whole_lines: false,
            stream_limit: DEFAULT_STREAM_LIMIT,
        }
    }

    /// Only a program that calls this has the readers of the other dialects compiled for it.
    #[inline]
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.syntax.dialect = dialect.for_parser();
        self.reader = Reader::of(self.syntax.dialect);
    }

    /// Compiles a regex under the [default](Settings::new) settings.
    pub fn plain_regex(utf8: bool, source: String) -> Result<Compiled, Error> {
        let settings = Settings::new(utf8);
        let pattern = settings.parse(&source, &mut settings.parser(&settings))?;
        settings.compile_one(pattern, source)
    }

    /// Compiles one regex that has the `sources` as its alternatives.
    #[inline]
    pub fn regex(&self, sources: &[String]) -> Result<Compiled, Error> {
        let pattern = self.read(self, sources, &mut self.parser(self))?;
        self.compile_one(pattern, joined(sources))
    }

    /// Compiles a set, whose patterns keep their numbers and their own groups.
    #[inline]
    fn set(&self, rules: &[Rule]) -> Result<Compiled, SetError> {
        let blame = |index: usize| move |error| SetError::new(Some(index), error);
        // Patterns share their classes and the size limit through a parser, so one serves all it can.
        let mut parsers = vec![(&self.syntax, self.parser(self))];
        let (mut patterns, mut groups) =
            (Vec::with_capacity(rules.len()), Vec::with_capacity(rules.len()));
        for (index, rule) in rules.iter().enumerate() {
            let own = rule.settings.as_deref().unwrap_or(self);
            if own.config.longest && !self.config.longest {
                let cause = "it asks for the longest match, which only the whole set can";
                return Err(blame(index)(Error::Syntax(cause.to_owned())));
            }
            let known = parsers.iter().position(|(syntax, _)| **syntax == own.syntax);
            let place = known.unwrap_or_else(|| {
                parsers.push((&own.syntax, self.parser(own)));
                parsers.len() - 1
            });
            let pattern = self.read(own, &rule.sources, &mut parsers[place].1);
            let mut pattern = pattern.map_err(blame(index))?;
            groups.push(own.finish(&mut pattern));
            patterns.push(pattern);
        }
        let sources = rules.iter().map(|rule| joined(&rule.sources)).collect();
        self.compile(patterns, groups, sources, &self.config)
            .map_err(|error| SetError::new(None, error))
    }

    /// Compiles a set. The text of a syntax error names its pattern, if there are several.
    #[inline]
    pub fn plain_set(&self, rules: &[Rule]) -> Result<Compiled, Error> {
        self.set(rules).map_err(|fault| match fault.error() {
            Error::Syntax(_) if rules.len() > 1 => Error::Syntax(fault.to_string()),
            error => error.clone(),
        })
    }

    /// Compiles a set, and on an error looks for a pattern that has it alone. The size limit is shared,
    /// so the one that passed it need not be the large one.
    #[inline]
    pub fn blaming_set(&self, rules: &[Rule]) -> Result<Compiled, SetError> {
        self.set(rules).map_err(|fault| {
            if fault.pattern().is_some() && matches!(fault.error(), Error::Syntax(_)) {
                return fault;
            }
            let alone = rules.iter().map(|rule| self.set(core::slice::from_ref(rule)).err());
            match alone.enumerate().find_map(|(index, fault)| Some((index, fault?))) {
                Some((index, own)) => SetError::new(Some(index), own.error().clone()),
                None => SetError::new(None, fault.error().clone()),
            }
        })
    }

    /// A parser for the syntax of `own`, under these settings' size limit.
    fn parser(&self, own: &Settings) -> Parser {
        Parser::with_reader(
            &Options { size_limit: self.config.size_limit, ..own.syntax },
            own.reader,
        )
    }

    fn parse(&self, source: &str, parser: &mut Parser) -> Result<Pattern, Error> {
        parser.parse(source).map_err(|error| match error.is_too_big() {
            true => Error::CompiledTooBig(self.config.size_limit),
            false => Error::Syntax(format!("{error}")),
        })
    }

    /// Parses `sources` as the alternatives of one pattern, whose settings are `own`.
    #[inline]
    fn read(
        &self,
        own: &Settings,
        sources: &[String],
        parser: &mut Parser,
    ) -> Result<Pattern, Error> {
        let mut pattern = if let [source] = sources {
            self.parse(source, parser)?
        } else {
            let mut alternatives = Vec::with_capacity(sources.len());
            for source in sources {
                alternatives.push(self.parse(source, parser)?);
            }
            alternation(alternatives)
        };
        own.confine(&mut pattern)?;
        Ok(pattern)
    }

    /// Each pattern has its groups, as [`Settings::finish`] gives them.
    fn compile(
        &self,
        patterns: Vec<Pattern>,
        groups: Vec<Groups>,
        sources: Vec<String>,
        config: &Config,
    ) -> Result<Compiled, Error> {
        let matcher = Matcher::new(patterns, config).map_err(|error| match error {
            BuildError::TooBig(limit) => Error::CompiledTooBig(limit),
            other => Error::Syntax(format!("{other}")),
        })?;
        Ok(Compiled::new(matcher, sources, groups, self.stream_limit))
    }

    /// Compiles one pattern that has been read.
    fn compile_one(&self, mut pattern: Pattern, source: String) -> Result<Compiled, Error> {
        let groups = self.finish(&mut pattern);
        let python_iteration = self.syntax.dialect == nerode_parser::Dialect::Python;
        let config = Config { python_iteration, ..self.config };
        self.compile(vec![pattern], vec![groups], vec![source], &config)
    }

    /// Simplifies a pattern that has been read under these settings, and takes its groups.
    fn finish(&self, pattern: &mut Pattern) -> Groups {
        pattern.simplify();
        Groups::take_from(pattern, self.syntax.dialect == nerode_parser::Dialect::Pcre)
    }

    /// Applies the rules about words and lines.
    #[inline]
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

/// The text of a pattern that has these alternatives.
#[inline]
fn joined(sources: &[String]) -> String {
    if let [source] = sources { source.clone() } else { sources.join("|") }
}

/// Joins patterns as `|` would. Groups are numbered on from one pattern to the next, and the
/// hidden groups of `\K` still come after all the others.
#[inline]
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
