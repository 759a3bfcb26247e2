//! A pattern that runs in linear time, compiled for each kind of text when it first meets one.
//!
//! Most strings are ASCII and do not end in a line feed. For them `\w` needs no table, and `$` no
//! look-ahead, so the pattern compiles and runs as a plain one over bytes does.

use std::sync::{Arc, OnceLock};

use nerode_matcher::{Config, Matcher};
use nerode_parser::python::{self, Repertoire, STAND_INS, Subject, Tables};
use nerode_parser::{Expr, Options, Pattern, Rule};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

use crate::ffi::Units;
use crate::last_index::{Closing, Probe};
use crate::simple::{self, Simple};
use crate::{flags, shape};

/// A pattern of up to this many leaves is sure to compile, so that can wait.
const SURELY_SMALL: usize = 2000;
/// A search may run unwatched for so many bytes times threads: half a second at worst.
const UNWATCHED_WORK: usize = 40_000_000;
const MOST_UNWATCHED_BYTES: usize = 4 << 20;
/// A search of up to this many bytes keeps the GIL. Getting it back from a busy thread takes 5 ms.
const BRIEF_BYTES: usize = 32 << 10;

/// The Python that this runs in.
pub struct Host {
    pub version: (u8, u8),
    pub unicode_version: String,
}

pub static HOST: OnceLock<Host> = OnceLock::new();

pub fn python_is_at_least(version: (u8, u8)) -> bool {
    HOST.get().is_some_and(|host| host.version >= version)
}

fn tables() -> Option<&'static Tables> {
    static TABLES: OnceLock<Option<Tables>> = OnceLock::new();
    TABLES.get_or_init(|| Tables::of(&HOST.get()?.unicode_version)).as_ref()
}

/// A kind of text.
#[derive(Clone, Copy)]
pub struct Variant {
    pub repertoire: Repertoire,
    pub may_end_in_line_feed: bool,
}

impl Variant {
    pub const COUNT: usize = 6;

    pub const fn any(repertoire: Repertoire) -> Variant {
        Variant { repertoire, may_end_in_line_feed: true }
    }

    #[inline(always)]
    pub fn of(repertoire: Repertoire, haystack: &[u8]) -> Variant {
        Variant { repertoire, may_end_in_line_feed: haystack.last() == Some(&b'\n') }
    }

    /// A number below [`Variant::COUNT`], which is the same for kinds that a pattern cannot tell apart.
    #[inline(always)]
    pub fn index(self, has_dollar: bool) -> usize {
        2 * self.repertoire as usize + usize::from(self.may_end_in_line_feed & has_dollar)
    }

    /// How to compile for this kind. Bytes count as [`Repertoire::Ascii`].
    pub fn config(self) -> Config {
        Config { utf8: self.repertoire != Repertoire::Ascii, ..Config::default() }
    }
}

/// Why a pattern cannot run in linear time, in words for its author.
pub type Reason = String;

pub struct CompiledPattern {
    source: String,
    pub options: Options,
    /// The name of each group from 1 on.
    pub names: Vec<Option<Box<str>>>,
    /// The flags that the pattern sets for itself.
    pub own_flags: i32,
    pub has_dollar: bool,
    pub may_be_empty: bool,
    pub is_tied_to_start: bool,
    pub has_assertion: bool,
    /// How many bytes a search may read with the GIL, and how many without looking for signals.
    pub brief: usize,
    pub patience: usize,
    matchers: [OnceLock<Result<Arc<Matcher>, Reason>>; Variant::COUNT],
    row_matchers: OnceLock<Box<[OnceLock<Option<Matcher>>; Variant::COUNT]>>,
    /// For narrow and for wide strings.
    simple: [OnceLock<Option<Simple>>; 2],
    closing: OnceLock<Closing>,
    probes: OnceLock<Box<[OnceLock<Option<Probe>>; Variant::COUNT]>>,
    minds_stand_ins: OnceLock<bool>,
    gains_on_ascii: OnceLock<bool>,
}

impl CompiledPattern {
    /// `source` is a `str` pattern if `is_text`, and else a `bytes` pattern read as Latin-1.
    pub fn new(source: String, is_text: bool, given: i32) -> Result<CompiledPattern, Reason> {
        let options = Options {
            case_insensitive: given & flags::IGNORECASE != 0,
            multi_line: given & flags::MULTILINE != 0,
            dot_matches_new_line: given & flags::DOTALL != 0,
            ignore_whitespace: given & flags::VERBOSE != 0,
            unicode: is_text && given & flags::ASCII == 0,
            utf8: is_text,
            latin1: !is_text,
            ..Options::default()
        };
        let (mut tree, letters) = parse(&source, &options, Variant::any(Repertoire::Ascii))?;
        let own = flags::LETTERS.iter().filter(|(letter, _)| letters.contains(*letter));
        let patience =
            (UNWATCHED_WORK / shape::breadth(&tree.expr)).clamp(256, MOST_UNWATCHED_BYTES);
        let mut program = CompiledPattern {
            has_dollar: source.contains('$'),
            source,
            options,
            names: std::mem::take(&mut tree.names),
            own_flags: own.fold(0, |all, (_, flag)| all | flag),
            may_be_empty: tree.expr.min_len() == 0,
            is_tied_to_start: shape::is_tied_to_start(&tree.expr),
            has_assertion: shape::has_assertion(&tree.expr),
            brief: patience.min(BRIEF_BYTES),
            patience,
            matchers: Default::default(),
            row_matchers: OnceLock::new(),
            simple: Default::default(),
            closing: OnceLock::new(),
            probes: OnceLock::new(),
            minds_stand_ins: OnceLock::new(),
            gains_on_ascii: OnceLock::new(),
        };
        // Whatever is simple for wide strings is so for narrow ones, or cannot match them.
        let may_be_simple = program.names.is_empty()
            && (Simple::new(&tree.expr, false).is_some() || !program.source.is_ascii());
        if !may_be_simple {
            program.simple = [OnceLock::from(None), OnceLock::from(None)];
        }
        if shape::size(&tree.expr) > SURELY_SMALL || shape::has_memory(&tree.expr) {
            program.built(Variant::any(program.widest())).as_ref().map_err(Reason::clone)?;
        }
        Ok(program)
    }

    pub fn is_text(&self) -> bool {
        self.options.utf8
    }

    /// The repertoire that covers all UTF-8, or all bytes.
    pub fn widest(&self) -> Repertoire {
        if self.is_text() { Repertoire::Scalars } else { Repertoire::Ascii }
    }

    /// How many slots a match has.
    #[inline(always)]
    pub fn width(&self) -> usize {
        2 * (self.names.len() + 1)
    }

    /// The tree as it was written, under other `options`.
    pub fn parse(&self, options: &Options, variant: Variant) -> Result<Pattern, Reason> {
        Ok(parse(&self.source, options, variant)?.0)
    }

    /// The tree for a kind of text, ready to compile.
    pub fn tree(&self, variant: Variant) -> Result<Pattern, Reason> {
        let mut tree = self.parse(&self.options, variant)?;
        tree.simplify();
        Ok(tree)
    }

    #[inline(always)]
    fn built(&self, variant: Variant) -> &Result<Arc<Matcher>, Reason> {
        self.matchers[variant.index(self.has_dollar)].get_or_init(|| {
            let config = Config { python_iteration: true, ..variant.config() };
            let matcher = Matcher::new(vec![self.tree(variant)?], &config);
            matcher.map(Arc::new).map_err(|error| error.to_string())
        })
    }

    #[inline(always)]
    pub fn matcher(&self, variant: Variant) -> PyResult<&Arc<Matcher>> {
        self.built(variant).as_ref().map_err(|reason| too_big(reason))
    }

    /// The pattern as a plain loop, if it is one and `units` are few.
    #[inline(always)]
    pub fn simple(&self, units: Units<'_>) -> Option<&Simple> {
        let is_wide = simple::width(units)?;
        let build = || {
            let repertoire = if is_wide { Repertoire::Surrogates } else { Repertoire::Ascii };
            let simple = Simple::new(&self.tree(Variant::any(repertoire)).ok()?.expr, is_wide);
            simple.filter(|_| !is_wide || !self.minds_stand_ins())
        };
        self.simple[usize::from(is_wide)].get_or_init(build).as_ref()
    }

    /// The matcher for texts that are joined by NULs, unless that would pass the size limit.
    pub fn row_matcher(&self, variant: Variant) -> Option<&Matcher> {
        let build = || {
            let mut tree = self.parse(&self.options, variant).ok()?;
            tree.confine_to_lines(0, false);
            tree.simplify();
            Matcher::new(vec![tree], &Config { python_iteration: true, ..variant.config() }).ok()
        };
        let matchers = self.row_matchers.get_or_init(Default::default);
        matchers[variant.index(self.has_dollar)].get_or_init(build).as_ref()
    }

    /// Whether the matcher for ASCII may be faster than that for any text, which is always right.
    pub fn gains_on_ascii(&self) -> bool {
        let is_wide = |expr: &Expr| match expr {
            Expr::Class(class) => class.ranges().iter().any(|&(_, high)| high > 0x7F),
            Expr::Literal(bytes) => !bytes.is_ascii(),
            _ => false,
        };
        let has_wide = |tree: Pattern| tree.expr.descendants().any(is_wide);
        let tree = || self.tree(Variant::any(self.widest()));
        *self.gains_on_ascii.get_or_init(|| self.has_assertion || tree().map_or(true, has_wide))
    }

    pub fn closing(&self) -> &Closing {
        self.closing.get_or_init(|| {
            let tree = self.tree(Variant::any(self.widest()));
            Closing::new(tree.as_ref().map_or(&Expr::Empty, |tree| &tree.expr), self.names.len())
        })
    }

    pub fn probe(&self, variant: Variant) -> Option<&Probe> {
        let build = || Probe::new(self.tree(variant).ok()?, &variant.config());
        let probes = self.probes.get_or_init(Default::default);
        probes[variant.index(self.has_dollar)].get_or_init(build).as_ref()
    }

    /// Whether the pattern can tell the characters that stand in for surrogates from those after them.
    #[cold]
    pub fn minds_stand_ins(&self) -> bool {
        let (first, last) = (*STAND_INS.start(), 2 * STAND_INS.end() - STAND_INS.start() + 1);
        let tells = |expr: &Expr| match expr {
            Expr::Literal(bytes) => {
                String::from_utf8_lossy(bytes).chars().any(|c| (first..=last).contains(&c.into()))
            }
            Expr::Class(class) => (class.ranges().iter()).any(|&(low, high)| {
                (first + 1..=last).contains(&low) || (first..last).contains(&high)
            }),
            _ => matches!(expr.rule(), Some(Rule::Same(..))),
        };
        let tree = || self.tree(Variant::any(Repertoire::Scalars));
        *self
            .minds_stand_ins
            .get_or_init(|| tree().is_ok_and(|tree| tree.expr.descendants().any(tells)))
    }
}

fn parse(source: &str, options: &Options, variant: Variant) -> Result<(Pattern, String), Reason> {
    let is_wide = options.utf8 && variant.repertoire != Repertoire::Ascii;
    let subject = Subject {
        repertoire: variant.repertoire,
        lacks_final_line_feed: !variant.may_end_in_line_feed,
        tables: is_wide.then(tables).flatten(),
        empty_text_is_no_boundary: python_is_at_least((3, 14)),
    };
    python::parse(source, options, subject).map_err(|error| error.cause())
}

/// The error for a pattern that was taken as linear, and passes a limit when compiled for another use.
#[cold]
pub fn too_big(reason: &str) -> PyErr {
    PyOverflowError::new_err(reason.to_owned())
}
