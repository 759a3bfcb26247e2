//! Single searches.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use nerode::bytes::{Captures, RegexSet, SetMatch};

use crate::compile::Regex;
use crate::pointers::{bytes, output, outputs, shared};
use crate::status::{Failure, NERODE_MATCH, NERODE_NO_MATCH, Status, guard};

/// A match: the bytes from `start` up to but not including `end`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Match {
    /// The index of the pattern that matched.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just past the last byte.
    pub end: usize,
}

/// Where a group matched.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    /// Whether the group exists and took part in the match. If not, the offsets are 0.
    pub matched: bool,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just past the last byte.
    pub end: usize,
}

/// Where the caller wants a match and its groups written.
pub(crate) struct Report<'a> {
    found: &'a mut MaybeUninit<Match>,
    groups: &'a mut [MaybeUninit<Span>],
}

impl Report<'_> {
    /// The pointers must be valid or null, as for the functions of `pointers`.
    pub unsafe fn to(found: *mut Match, groups: *mut Span, count: usize) -> Result<Self, Failure> {
        // SAFETY: passed on from the caller.
        unsafe {
            Ok(Report { found: output(found, "found")?, groups: outputs(groups, count, "groups")? })
        }
    }

    pub fn wants_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    pub fn plain(self, found: Option<SetMatch>) -> Status {
        let Some(found) = found else { return NERODE_NO_MATCH };
        self.found.write(Match {
            pattern: found.pattern(),
            start: found.start(),
            end: found.end(),
        });
        NERODE_MATCH
    }

    pub fn with_groups(self, found: Option<(usize, Captures)>) -> Status {
        let Some((pattern, captures)) = found else { return NERODE_NO_MATCH };
        let whole = captures.get_match();
        self.found.write(Match { pattern, start: whole.start(), end: whole.end() });
        for (i, place) in self.groups.iter_mut().enumerate() {
            let span =
                captures.get(i).map(|m| Span { matched: true, start: m.start(), end: m.end() });
            place.write(span.unwrap_or_default());
        }
        NERODE_MATCH
    }
}

/// Checks the arguments that every search has, and runs `body` under the guard. The pointers
/// must be valid or null, as for the functions of `pointers`.
#[inline]
unsafe fn search(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    start: usize,
    body: impl FnOnce(&RegexSet, &[u8]) -> Result<Status, Failure>,
) -> Status {
    guard(|| {
        if start > length {
            return Err(Failure::argument(format!("`start` is {start}, past the length {length}")));
        }
        // SAFETY: passed on from the caller.
        unsafe { body(&shared(regex, "regex")?.set, bytes(haystack, length, "haystack")?) }
    })
}

/// Whether there is a match anywhere in the haystack. This is the cheapest question to ask.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_is_match(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe { search(regex, haystack, length, 0, |set, text| Ok(set.is_match(text).into())) }
}

/// Whether a pattern can match the whole haystack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_is_whole_match(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe { search(regex, haystack, length, 0, |set, text| Ok(set.is_whole_match(text).into())) }
}

/// Whether the haystack is a whole match, or more input could make it one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_could_match(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe { search(regex, haystack, length, 0, |set, text| Ok(set.could_match(text).into())) }
}

/// Finds the first match that begins at or after `start`. Text before it counts as context.
///
/// On a match, this writes `*found` and the first `group_count` groups, from group 0. Passing
/// null and 0 for the groups is faster. To find every match, use an iterator: it takes linear
/// time overall, which a loop over this function need not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_find(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    start: usize,
    found: *mut Match,
    groups: *mut Span,
    group_count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe {
        search(regex, haystack, length, start, |set, text| {
            Ok(match Report::to(found, groups, group_count)? {
                report if report.wants_groups() => report.with_groups(set.captures_at(text, start)),
                report => report.plain(set.find_at(text, start)),
            })
        })
    }
}

/// As nerode_find, for a match that begins exactly at `start`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_find_anchored(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    start: usize,
    found: *mut Match,
    groups: *mut Span,
    group_count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe {
        search(regex, haystack, length, start, |set, text| {
            let report = Report::to(found, groups, group_count)?;
            Ok(if report.wants_groups() {
                report.with_groups(set.captures_anchored(text, start))
            } else {
                report.plain(set.find_anchored(text, start))
            })
        })
    }
}

/// As nerode_find, for the first match of the first pattern, in the set's order, that matches anywhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_find_by_priority(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    found: *mut Match,
    groups: *mut Span,
    group_count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe {
        search(regex, haystack, length, 0, |set, text| {
            Ok(match Report::to(found, groups, group_count)? {
                report if report.wants_groups() => {
                    report.with_groups(set.captures_by_priority(text))
                }
                report => report.plain(set.find_by_priority(text)),
            })
        })
    }
}

/// Sets `matched[i]` to whether pattern `i` matches anywhere in the haystack, and returns whether
/// any does. `count` must be the number of patterns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_which(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    matched: *mut bool,
    count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules on pointers.
    unsafe {
        search(regex, haystack, length, 0, |set, text| {
            if count != set.len() {
                let patterns = set.len();
                return Err(Failure::argument(format!(
                    "`count` is {count} for {patterns} patterns"
                )));
            }
            let places = outputs(matched, count, "matched")?;
            let matches = set.matches(text);
            for (pattern, place) in places.iter_mut().enumerate() {
                place.write(matches.matched(pattern));
            }
            Ok(matches.matched_any().into())
        })
    }
}
