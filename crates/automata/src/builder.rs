//! Where automata come from: patterns and files, with the options for reading them.

use std::io::Read;
use std::sync::Arc;

use nerode_parser::{Dialect, Expr, Options, textbook};

use crate::limits::{self, Limits};
use crate::{Automaton, Error, ErrorKind, Note, Symbols, pattern, read, slips};

/// An alphabet of up to this many symbols counts as a list. A larger one, such as all of Unicode,
/// holds signs like `∪` only by the way, and does not make symbols of them.
const MOST_LISTED: usize = 1000;

/// A way of writing regular expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The syntax of the `nerode` library: `[01]*1\w+`.
    #[default]
    Standard,
    /// The notation of automata courses: `(0+1)*1Σ^9`.
    Textbook,
    /// The syntax of PCRE2, as in `grep -P`.
    Pcre,
    /// The standard syntax, with `\Q…\E` and `\K`.
    Perl,
    /// POSIX extended expressions, as in `grep -E`.
    Extended,
    /// POSIX basic expressions, as in `grep -G`.
    Basic,
    /// Plain text, in which no character is special.
    Fixed,
    /// The syntax of Python's `re`.
    Python,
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
    shared: Symbols,
    encoding: Option<String>,
    max_file_size: u64,
    limits: Limits,
}

impl Builder {
    /// The default for [`max_states`](Builder::max_states). It has room for 2²⁰ states and more.
    pub const DEFAULT_MAX_STATES: usize = limits::DEFAULT_MAX_STATES;

    /// The default for [`max_file_size`](Builder::max_file_size), 256 MiB.
    pub const DEFAULT_MAX_FILE_SIZE: u64 = 256 << 20;

    /// A builder with the default options.
    pub fn new() -> Builder {
        Builder {
            notation: Notation::default(),
            search: false,
            alphabet: None,
            shared: Symbols::default(),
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
    ///
    /// A sign such as `λ` or `∪` that the alphabet lists is a symbol in a textbook expression.
    pub fn alphabet(self, alphabet: Symbols) -> Builder {
        Builder { alphabet: Some(alphabet), ..self }
    }

    /// Adds symbols to the default Σ of a textbook expression, on which `Σ` and `¬` depend. To
    /// compare an expression with another automaton, give it that one's alphabet.
    pub fn shared_symbols(self, shared: Symbols) -> Builder {
        Builder { shared, ..self }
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
        let (expr, sigma, notes) = match self.notation {
            Notation::Textbook => self.expression(pattern)?,
            Notation::Standard => self.in_dialect(pattern, Dialect::Standard)?,
            Notation::Pcre => self.in_dialect(pattern, Dialect::Pcre)?,
            Notation::Perl => self.in_dialect(pattern, Dialect::Perl)?,
            Notation::Extended => self.in_dialect(pattern, Dialect::Extended)?,
            Notation::Basic => self.in_dialect(pattern, Dialect::Basic)?,
            Notation::Python => self.in_dialect(pattern, Dialect::Python)?,
            Notation::Fixed => self.in_dialect(pattern, Dialect::Fixed)?,
        };
        let expr = if self.search { pattern::anywhere(expr) } else { expr };
        Ok(Automaton { notes, ..pattern::automaton(expr, &sigma, &self.limits)? })
    }

    /// The tree, the alphabet and the notes of a textbook expression.
    fn expression(&self, text: &str) -> Result<(Expr, Symbols, Vec<Note>), Error> {
        let list = self.alphabet.as_ref().filter(|alphabet| alphabet.len() <= MOST_LISTED);
        let listed = &|sign| list.is_some_and(|list| list.contains(sign));
        let mut expr = textbook::parse(text, listed).map_err(Error::in_pattern)?.into_expr();
        pattern::spell_out_unions(&mut expr);
        let written: Symbols = textbook::symbols(text, listed).map(|(symbol, _)| symbol).collect();
        let mut notes = slips::in_expression(text, &written, listed);
        let sigma = self.alphabet.clone().unwrap_or_else(|| written.union(&self.shared));
        notes.extend(match self.alphabet {
            Some(_) => slips::outside(&written, &sigma),
            None => slips::narrow_sigma(text, &sigma),
        });
        Ok((expr, sigma, notes))
    }

    /// The tree, the alphabet and the notes of a programmer's pattern.
    fn in_dialect(
        &self,
        text: &str,
        dialect: Dialect,
    ) -> Result<(Expr, Symbols, Vec<Note>), Error> {
        let sigma = self.alphabet.clone().unwrap_or_else(Symbols::all);
        let options = Options { dialect, ..Options::default() };
        let parsed = nerode_parser::parse_over(text, &options, sigma.to_class());
        let expr = parsed.map_err(Error::in_pattern)?.into_expr();
        let mut notes = Vec::from_iter(slips::course_notation(text, dialect));
        if let Some(alphabet) = &self.alphabet {
            notes.extend(slips::outside(&slips::written_symbols(text, &expr), alphabet));
        }
        Ok((expr, sigma, notes))
    }

    /// Reads a transition table, a five-tuple, an edge list, a JFLAP 7 or 8 file, or JSON. The
    /// content tells which it is.
    pub fn read(&self, file: impl Read) -> Result<Automaton, Error> {
        let mut own = read::read(&self.bytes(file)?, self.encoding.as_deref(), &self.limits)?;
        let Some(alphabet) = &self.alphabet else { return Ok(own) };
        // A class is meant to be cut down to the alphabet, and a single symbol is not.
        let written = own.labels.iter().filter_map(Symbols::single).collect();
        own.notes.extend(slips::outside(&written, alphabet));
        let fixed = own.over(alphabet);
        Ok(Automaton { notes: own.notes, ..fixed })
    }

    /// Reads a file of strings, one to a line. An empty line is the empty string, and a line that
    /// begins with `"` is a JSON string.
    ///
    /// ```
    /// let strings = nerode_automata::Builder::new().read_strings(&b"01\r\n\r\n\"a\\tb\"\r\n"[..])?;
    /// assert_eq!(strings, ["01", "", "a\tb"]);
    /// # Ok::<(), nerode_automata::Error>(())
    /// ```
    pub fn read_strings(&self, file: impl Read) -> Result<Vec<String>, Error> {
        read::strings(&self.bytes(file)?, self.encoding.as_deref())
    }

    fn bytes(&self, file: impl Read) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        file.take(self.max_file_size.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > self.max_file_size {
            let cause = format!("the file is larger than {} bytes", self.max_file_size);
            return Err(Error::new(ErrorKind::FileTooLarge, cause));
        }
        Ok(bytes)
    }
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::new()
    }
}

impl Automaton {
    /// The automaton for the strings that `pattern` matches as a whole, over all of Unicode.
    /// [`Builder::pattern`] has the options.
    pub fn from_pattern(pattern: &str) -> Result<Automaton, Error> {
        Builder::new().pattern(pattern)
    }
}
