//! Keeps lines narrow: drops their indentation, and leaves out or cuts short the long ones.
//!
//! The remarks that stand for what is left out are ripgrep's, since editors look for them.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::line::LineKind;

#[derive(Clone, Copy)]
pub struct Width {
    pub trim: bool,
    /// The bytes that a line may have, with its terminator.
    pub limit: Option<usize>,
    /// Whether the first `limit` characters of a longer line are shown.
    pub preview: bool,
}

impl Width {
    /// Whether any line may be shown only in part.
    pub(super) fn narrows(self) -> bool {
        self.trim || self.limit.is_some()
    }

    /// The part of `text` that is shown, and whether it is too long. `ending` is the length of
    /// the terminator that it had.
    pub(super) fn visible(self, text: &[u8], ending: usize) -> (Range<usize>, bool) {
        let is_blank = |byte: &&u8| self.trim && b" \t\n\x0B\x0C\r".contains(byte);
        let start = text.iter().take_while(is_blank).count();
        match self.limit.filter(|&limit| text.len() - start + ending > limit) {
            None => (start..text.len(), false),
            Some(limit) if self.preview => (start..start + length_of(&text[start..], limit), true),
            Some(_) => (start..start, true),
        }
    }

    /// What stands for the rest of a long line. Of its `matches`, if they are known, `hidden` start
    /// in that rest.
    pub(super) fn remark(self, kind: LineKind, matches: usize, hidden: usize) -> String {
        match (self.preview, matches, kind) {
            (true, 0, _) => " [... omitted end of long line]".to_owned(),
            (true, ..) if hidden == 1 => " [... 1 more match]".to_owned(),
            (true, ..) => format!(" [... {hidden} more matches]"),
            (false, 0, LineKind::Selected) => "[Omitted long matching line]".to_owned(),
            (false, 0, LineKind::Context) => "[Omitted long context line]".to_owned(),
            (false, ..) => format!("[Omitted long line with {matches} matches]"),
        }
    }
}

/// The length of the first `count` characters of `text`. An accent belongs to its letter, and a
/// byte that is not UTF-8 is a character.
fn length_of(text: &[u8], mut count: usize) -> usize {
    let mut length = 0;
    while let Some(chunk) = text[length..text.len().min(length + 4)].utf8_chunks().next() {
        let character = chunk.valid().chars().next();
        if !character.is_some_and(is_combining_mark) {
            let Some(fewer) = count.checked_sub(1) else { break };
            count = fewer;
        }
        length += character.map_or(1, char::len_utf8);
    }
    length
}
