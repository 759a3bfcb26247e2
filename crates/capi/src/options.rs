//! The settings that patterns are compiled under.
//!
//! They are set one at a time on an opaque object, so that adding one breaks no compiled program.

use nerode::Dialect;
use nerode::bytes::{RegexBuilder, RegexSetBuilder};

use crate::pointers::{create, destroy, exclusive};
use crate::status::{Failure, NERODE_OK, Status, guard};

/// What nerode_options_set can set. A switch takes 0 or 1, and is off unless said otherwise.
pub type Setting = u32;

/// Switch: letters match in either case, as after (?i).
pub const NERODE_CASE_INSENSITIVE: Setting = 1;
/// Switch: ^ and $ match at the ends of lines, as after (?m).
pub const NERODE_MULTI_LINE: Setting = 2;
/// Switch: . matches line ends too, as after (?s).
pub const NERODE_DOT_MATCHES_NEW_LINE: Setting = 3;
/// Switch: CR, LF and CRLF all end lines, as after (?R).
pub const NERODE_CRLF: Setting = 4;
/// Switch: greedy repeats are lazy and lazy ones greedy, as after (?U).
pub const NERODE_SWAP_GREED: Setting = 5;
/// Switch: white space and # comments in the pattern are ignored, as after (?x).
pub const NERODE_IGNORE_WHITESPACE: Setting = 6;
/// Switch, on by default: classes match UTF-8 characters rather than single bytes.
pub const NERODE_UNICODE: Setting = 7;
/// Switch: \141 is an octal escape.
pub const NERODE_OCTAL: Setting = 8;
/// Switch: of the leftmost matches the longest wins, as in POSIX.
pub const NERODE_LEFTMOST_LONGEST: Setting = 9;
/// The byte that ends a line. The default is LF.
pub const NERODE_LINE_TERMINATOR: Setting = 10;
/// The notation of the patterns: one of the NERODE_DIALECT_ values.
pub const NERODE_DIALECT: Setting = 11;
/// Roughly the most bytes that the compiled patterns may take.
pub const NERODE_SIZE_LIMIT: Setting = 12;
/// Roughly the most bytes for each lazily built table of a searching thread.
pub const NERODE_CACHE_LIMIT: Setting = 13;
/// How deeply a pattern may nest.
pub const NERODE_NEST_LIMIT: Setting = 14;
/// The most bytes that a pattern may have.
pub const NERODE_PATTERN_LENGTH_LIMIT: Setting = 15;
/// The most bytes that a stream may hold while a match is undecided.
pub const NERODE_STREAM_BUFFER_LIMIT: Setting = 16;

/// The default: the syntax of Rust's regex crate, with look-around and (?b).
pub const NERODE_DIALECT_STANDARD: u64 = 0;
/// The standard syntax, with \Q...\E and \K.
pub const NERODE_DIALECT_PERL: u64 = 1;
/// POSIX basic syntax. For POSIX's choice of match, also set NERODE_LEFTMOST_LONGEST.
pub const NERODE_DIALECT_BASIC: u64 = 2;
/// POSIX extended syntax. For POSIX's choice of match, also set NERODE_LEFTMOST_LONGEST.
pub const NERODE_DIALECT_EXTENDED: u64 = 3;
/// Plain text.
pub const NERODE_DIALECT_FIXED: u64 = 4;
/// The syntax and meaning of PCRE2. What is not regular is refused.
pub const NERODE_DIALECT_PCRE: u64 = 5;

/// Settings to compile patterns under.
#[derive(Debug, Default)]
pub struct Options {
    settings: std::collections::BTreeMap<Setting, u64>,
}

impl Options {
    /// The settings of a set.
    pub(crate) fn configure(&self, builder: &mut RegexSetBuilder) -> Result<(), Failure> {
        self.settings.iter().try_for_each(|(&setting, &value)| apply(builder, setting, value))
    }

    /// The same for one pattern of a set.
    pub(crate) fn configure_own(&self, builder: &mut RegexBuilder) -> Result<(), Failure> {
        self.settings.iter().try_for_each(|(&setting, &value)| apply_own(builder, setting, value))
    }
}

/// Defines a function that changes one setting of a builder. Both builders have the same methods.
macro_rules! applier {
    ($name:ident, $builder:ty) => {
        fn $name(builder: &mut $builder, setting: Setting, value: u64) -> Result<(), Failure> {
            let bad =
                || Failure::argument(format!("setting {setting} cannot have the value {value}"));
            let switch = || if value <= 1 { Ok(value == 1) } else { Err(bad()) };
            let size = usize::try_from(value).unwrap_or(usize::MAX);
            match setting {
                NERODE_CASE_INSENSITIVE => builder.case_insensitive(switch()?),
                NERODE_MULTI_LINE => builder.multi_line(switch()?),
                NERODE_DOT_MATCHES_NEW_LINE => builder.dot_matches_new_line(switch()?),
                NERODE_CRLF => builder.crlf(switch()?),
                NERODE_SWAP_GREED => builder.swap_greed(switch()?),
                NERODE_IGNORE_WHITESPACE => builder.ignore_whitespace(switch()?),
                NERODE_UNICODE => builder.unicode(switch()?),
                NERODE_OCTAL => builder.octal(switch()?),
                NERODE_LEFTMOST_LONGEST => builder.leftmost_longest(switch()?),
                NERODE_LINE_TERMINATOR => {
                    builder.line_terminator(value.try_into().map_err(|_| bad())?)
                }
                NERODE_DIALECT => builder.dialect(dialect(value).ok_or_else(bad)?),
                NERODE_SIZE_LIMIT => builder.size_limit(size),
                NERODE_CACHE_LIMIT => builder.dfa_size_limit(size),
                NERODE_NEST_LIMIT => builder.nest_limit(value.try_into().unwrap_or(u32::MAX)),
                NERODE_PATTERN_LENGTH_LIMIT => builder.pattern_length_limit(size),
                NERODE_STREAM_BUFFER_LIMIT => builder.stream_buffer_limit(size),
                _ => return Err(Failure::argument(format!("there is no setting {setting}"))),
            };
            Ok(())
        }
    };
}

applier!(apply, RegexSetBuilder);
applier!(apply_own, RegexBuilder);

fn dialect(value: u64) -> Option<Dialect> {
    match value {
        NERODE_DIALECT_STANDARD => Some(Dialect::Standard),
        NERODE_DIALECT_PERL => Some(Dialect::Perl),
        NERODE_DIALECT_BASIC => Some(Dialect::Basic),
        NERODE_DIALECT_EXTENDED => Some(Dialect::Extended),
        NERODE_DIALECT_FIXED => Some(Dialect::Fixed),
        NERODE_DIALECT_PCRE => Some(Dialect::Pcre),
        _ => None,
    }
}

/// Makes the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_options_new(out: *mut *mut Options) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    guard(|| unsafe { create(out, || Ok(Options::default())) })
}

/// Changes one setting. An unknown setting or an unfit value is an error and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_options_set(
    options: *mut Options,
    setting: Setting,
    value: u64,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        let options = unsafe { exclusive(options, "options") }?;
        apply(&mut RegexSetBuilder::new([""; 0]), setting, value)?;
        options.settings.insert(setting, value);
        Ok(NERODE_OK)
    })
}

/// Releases options. What was compiled with them is not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_options_free(options: *mut Options) {
    // SAFETY: the caller keeps the header's rules on ownership.
    unsafe { destroy(options) }
}
