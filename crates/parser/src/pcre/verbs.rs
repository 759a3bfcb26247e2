//! What begins with `(*`: settings at the start of a pattern, groups by name, and verbs.

use super::reader::Reader;
use crate::builder::Build;
use crate::cause::{Cause, Fault};
use crate::cursor::is_in_name;
use crate::wrap::Wrap;
use crate::{Class, Side, Unit};

/// The verbs that steer a backtracker.
const VERBS: [&str; 6] = ["ACCEPT", "COMMIT", "MARK", "PRUNE", "SKIP", "THEN"];

/// The group that `(*name:` opens.
#[inline]
pub(super) fn spelled_out(name: &str) -> Option<Wrap> {
    Some(match name {
        "atomic" => Wrap::Atomic,
        "pla" | "positive_lookahead" => Wrap::Around(Side::Ahead, false),
        "nla" | "negative_lookahead" => Wrap::Around(Side::Ahead, true),
        "plb" | "positive_lookbehind" => Wrap::Around(Side::Behind, false),
        "nlb" | "negative_lookbehind" => Wrap::Around(Side::Behind, true),
        _ => return None,
    })
}

impl<B: Build> Reader<'_, B> {
    /// Reads the settings, such as `(*UTF)`, that a pattern starts with.
    #[inline(never)]
    pub(super) fn settings(&mut self) -> Result<(), Fault> {
        let mut wants_properties = false;
        loop {
            let (mut ahead, flags) = (self.cursor, &mut self.flags);
            let name = if ahead.eat("(*") { ahead.take_while(|c| c != ')') } else { "" };
            match name {
                _ if !ahead.eat(")") => break,
                "UTF" | "UTF8" if flags.options.unicode => {}
                "UTF" | "UTF8" => (flags.options.unicode, flags.ascii) = (true, [true; 3]),
                "UCP" => wants_properties = true,
                "LF" => (flags.options.line_terminator, flags.options.crlf) = (b'\n', false),
                "CR" => (flags.options.line_terminator, flags.options.crlf) = (b'\r', false),
                "NUL" => (flags.options.line_terminator, flags.options.crlf) = (0, false),
                "ANYCRLF" => flags.options.crlf = true,
                "BSR_ANYCRLF" | "BSR_UNICODE" => flags.only_crlf_breaks = name == "BSR_ANYCRLF",
                // These tune or limit a backtracker, and change no match.
                "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT" | "NO_START_OPT" => {}
                _ if name.starts_with("LIMIT_") && name.ends_with(|c: char| c.is_ascii_digit()) => {
                }
                _ => break,
            }
            self.cursor = ahead;
        }
        if wants_properties && !self.flags.options.unicode {
            return Err(self.cursor.blame(0, Cause::NeedsUnicode));
        }
        self.flags.ascii = self.flags.ascii.map(|ascii| ascii && !wants_properties);
        Ok(())
    }

    /// Reads from the `*` of a verb. Only `(*FAIL)` has a meaning without backtracking.
    #[inline(never)]
    pub(super) fn verb(&mut self) -> Result<(), Cause> {
        self.cursor.eat("*");
        Err(match self.cursor.take_while(is_in_name) {
            "F" | "FAIL" if self.cursor.eat(")") => {
                self.builder.class(Class::new(Unit::Char, []), 0);
                return Ok(());
            }
            "" | "F" | "FAIL" if self.cursor.eat(":") => Cause::Verb("MARK"),
            "" => Cause::NothingToRepeat('*'),
            "napla"
            | "naplb"
            | "non_atomic_positive_lookahead"
            | "non_atomic_positive_lookbehind" => Cause::Unsupported("a non-atomic look-around"),
            "sr" | "asr" | "script_run" | "atomic_script_run" => Cause::Unsupported("a script run"),
            "scs" | "scan_substring" => Cause::Unsupported("a scan of a captured substring"),
            "ANY" | "CRLF" => Cause::Unsupported("this convention for line breaks"),
            "NOTEMPTY" | "NOTEMPTY_ATSTART" => {
                Cause::Unsupported("the setting against empty matches")
            }
            name => {
                VERBS.into_iter().find(|verb| *verb == name).map_or(Cause::VerbUnknown, Cause::Verb)
            }
        })
    }
}
