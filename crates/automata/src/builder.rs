//! Where automata come from: patterns and files, with the options for reading them.

use std::io::Read;
use std::sync::Arc;

use nerode_parser::{Dialect, Options};

use crate::limits::Limits;
use crate::{Automaton, Error, ErrorKind, Symbols, pattern, read};

/// A way of writing regular expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The syntax of the `nerode` library: `[01]*1\w+`.
    #[default]
    Standard,
    /// The notation of automata courses: `(0+1)*1Σ^9`.
    Textbook,
}

/// Makes automata of patterns and files.
///
/// Its limits and its progress listener pass to the automata that it makes, and from them to the
/// results of their operations.
///
/// ```
/// use nerode_automata::{Builder, Notation};
///
/// let builder = Builder::new().notation(Notation::Textbook).alphabet("01".chars().collect());
/// assert_eq!(builder.pattern("Σ*1Σ^9")?.minimize()?.state_count(), 1024);
/// # Ok::<(), nerode_automata::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    notation: Notation,
    search: bool,
    alphabet: Option<Symbols>,
    encoding: Option<String>,
    max_file_size: u64,
    limits: Limits,
}

impl Builder {
    /// The default for [`max_states`](Builder::max_states). It has room for 2²⁰ states and more.
    pub const DEFAULT_MAX_STATES: usize = 1_100_000;

    /// The default for [`max_file_size`](Builder::max_file_size), 256 MiB.
    pub const DEFAULT_MAX_FILE_SIZE: u64 = 256 << 20;

    /// A builder with the default options.
    pub fn new() -> Builder {
        Builder {
            notation: Notation::default(),
            search: false,
            alphabet: None,
            encoding: None,
            max_file_size: Builder::DEFAULT_MAX_FILE_SIZE,
            limits: Limits::default(),
        }
    }

    /// Sets the notation of patterns.
    pub fn notation(self, notation: Notation) -> Builder {
        Builder { notation, ..self }
    }

    /// Has a pattern stand for the strings that contain a match, not those it matches as a whole.
    pub fn search(self, search: bool) -> Builder {
        Builder { search, ..self }
    }

    /// Fixes Σ, which leaves out the strings that hold any other symbol. By default Σ is a file's
    /// own symbols, those written in a textbook expression, or all of Unicode for a pattern.
    pub fn alphabet(self, alphabet: Symbols) -> Builder {
        Builder { alphabet: Some(alphabet), ..self }
    }

    /// Names the encoding of files that have no byte-order mark, by a WHATWG label such as
    /// `windows-1253`. Only a file in a legacy code page with symbols beyond ASCII needs this.
    pub fn encoding(self, label: &str) -> Builder {
        Builder { encoding: Some(label.to_owned()), ..self }
    }

    /// Limits the size of a file, in bytes.
    pub fn max_file_size(self, bytes: u64) -> Builder {
        Builder { max_file_size: bytes, ..self }
    }

    /// Limits the states of any construction, and its tables to 512 bytes for each state allowed.
    pub fn max_states(mut self, states: usize) -> Builder {
        self.limits.max_states = states.min(i32::MAX as usize);
        self
    }

    /// Has long work call `listener` now and then, with what it is counting, such as `subsets`, and
    /// the count so far. The words are for people, and may change.
    pub fn progress(mut self, listener: impl Fn(&str, usize) + Send + Sync + 'static) -> Builder {
        self.limits.listener = Some(Arc::new(listener));
        self
    }

    /// Thompson's ε-NFA for a pattern. Where the pattern has anchors or look-around, its states are
    /// split by what those need to know, so that the result is a plain automaton.
    pub fn pattern(&self, pattern: &str) -> Result<Automaton, Error> {
        let (dialect, own) = match self.notation {
            Notation::Standard => (Dialect::Standard, Symbols::all()),
            Notation::Textbook => {
                let symbols = nerode_parser::textbook::symbols(pattern, &|_| false);
                (Dialect::Textbook, symbols.map(|(symbol, _)| symbol).collect())
            }
        };
        let parsed = nerode_parser::parse(pattern, &Options { dialect, ..Options::default() });
        let mut expr = parsed.map_err(|error| Error::new(ErrorKind::Pattern, error))?.into_expr();
        if self.notation == Notation::Textbook {
            pattern::spell_out_unions(&mut expr);
        }
        let expr = if self.search { pattern::anywhere(expr) } else { expr };
        pattern::automaton(expr, self.alphabet.as_ref().unwrap_or(&own), &self.limits)
    }

    /// Reads a transition table, a JFLAP 7 or 8 file, or JSON. The content tells which it is.
    pub fn read(&self, file: impl Read) -> Result<Automaton, Error> {
        let mut bytes = Vec::new();
        file.take(self.max_file_size.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > self.max_file_size {
            let cause = format!("the file is larger than {} bytes", self.max_file_size);
            return Err(Error::new(ErrorKind::FileTooLarge, cause));
        }
        let automaton = read::read(&bytes, self.encoding.as_deref(), &self.limits)?;
        Ok(self.alphabet.as_ref().map(|alphabet| automaton.over(alphabet)).unwrap_or(automaton))
    }
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::new()
    }
}
