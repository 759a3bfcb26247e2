//! The flags, and the letters that set them.

use crate::cause::{Cause, Fault};
use crate::cursor::{Cursor, is_among};
use crate::{Anchor, Boundary, Options};

/// The flags in force, which a group restores when it closes.
#[derive(Clone, Debug, Default)]
pub(super) struct Flags {
    pub(super) options: Options,
    /// `b`: `&` and `~` are operators.
    pub(super) boolean: bool,
    /// `n`: plain parentheses do not capture.
    pub(super) only_named: bool,
    /// `J`: groups may share a name.
    pub(super) shared_names: bool,
    /// `xx`: spaces and tabs are skipped in brackets too.
    pub(super) spaced_brackets: bool,
    /// `aD`, `aS` and `aW`: `\d`, `\s` or `\w` and `\b` know only ASCII.
    pub(super) ascii: [bool; 3],
    /// `(*BSR_ANYCRLF)`: `\R` matches only CR, LF and CRLF.
    pub(super) only_crlf_breaks: bool,
}

impl Flags {
    /// Whether the class `\d`, `\s` or `\w` is held to ASCII.
    pub(super) fn is_ascii(&self, letter: char) -> bool {
        match letter.to_ascii_lowercase() {
            'd' => self.ascii[0],
            's' => self.ascii[1],
            other => other == 'w' && self.ascii[2],
        }
    }

    pub(super) fn boundary(&self, kind: Boundary) -> Anchor {
        if self.is_ascii('w') { Anchor::AsciiWord(kind) } else { self.options.boundary(kind) }
    }

    /// Reads letters up to `:` or `)`, and gives the flags that they ask for.
    #[inline]
    pub(super) fn changed(&self, cursor: &mut Cursor<'_>, opener: usize) -> Result<Flags, Fault> {
        let mut flags = self.clone();
        let resets = cursor.eat("^");
        if resets {
            let options = &mut flags.options;
            (options.case_insensitive, options.multi_line) = (false, false);
            (options.dot_matches_new_line, options.ignore_whitespace) = (false, false);
            (flags.only_named, flags.spaced_brackets) = (false, false);
        }
        let mut on = true;
        while !matches!(cursor.peek(), Some(':' | ')')) {
            let at = cursor.at;
            match cursor.take().ok_or(cursor.blame(opener, Cause::GroupUnclosed))? {
                '-' if on && !resets => on = false,
                '-' => return Err(cursor.blame(at, Cause::FlagRepeated)),
                'i' => flags.options.case_insensitive = on,
                'm' => flags.options.multi_line = on,
                's' => flags.options.dot_matches_new_line = on,
                'U' => flags.options.swap_greed = on,
                'R' => flags.options.crlf = on,
                'u' => flags.options.unicode = on,
                'b' => flags.boolean = on,
                'n' => flags.only_named = on,
                'J' => flags.shared_names = on,
                'x' => {
                    flags.options.ignore_whitespace = on;
                    flags.spaced_brackets = !cursor.take_while(|c| c == 'x').is_empty() && on;
                }
                // The named classes, which `aP` and `aT` restrict, always know only ASCII.
                'a' => match cursor.take_if(|c| is_among(c, "DSWPT")) {
                    Some('D') => flags.ascii[0] = on,
                    Some('S') => flags.ascii[1] = on,
                    Some('W') => flags.ascii[2] = on,
                    Some(_) => {}
                    None => flags.ascii = [on; 3],
                },
                'r' if !on => {}
                'r' => return Err(cursor.blame(at, Cause::Unsupported("the flag `r`"))),
                _ => return Err(cursor.blame(at, Cause::PcreFlagUnknown)),
            }
        }
        Ok(flags)
    }
}
