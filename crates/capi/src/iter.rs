//! Iterating over every match.

use std::ffi::c_void;

use nerode::bytes::{RegexSet, SetCaptureEach, SetCaptureMatches, SetFindEach, SetFindMatches};

use crate::compile::Regex;
use crate::pointers::{bytes, create, destroy, exclusive, shared};
use crate::search::{Match, Report, Span};
use crate::status::{Failure, Status, guard};

/// The matches in one haystack, each sought from the end of the one before. An empty match
/// directly after another match is skipped.
#[derive(Debug)]
pub struct Iter {
    matches: Matches,
}

/// The borrows are not truly static: the header has C keep them alive.
#[derive(Debug)]
enum Matches {
    Plain(SetFindMatches<'static, 'static>),
    WithGroups(SetCaptureMatches<'static, 'static>),
    Each(SetFindEach<'static, 'static>),
    EachWithGroups(SetCaptureEach<'static, 'static>),
}

/// Starts an iteration, which can report groups only if `with_groups` is true. The regex and the
/// haystack must stay alive and unchanged until the iterator is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_iter_new(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    with_groups: bool,
    out: *mut *mut Iter,
) -> Status {
    // SAFETY: passed on from the caller.
    unsafe {
        begin(regex, haystack, length, out, |set, text| match with_groups {
            true => Matches::WithGroups(set.captures_iter(text)),
            false => Matches::Plain(set.find_iter(text)),
        })
    }
}

/// As nerode_iter_new, for every match of every pattern as if each were searched alone: those of the
/// first pattern, then those of the second, and so on. Matches of different patterns may overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_iter_new_each(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    with_groups: bool,
    out: *mut *mut Iter,
) -> Status {
    // SAFETY: passed on from the caller.
    unsafe {
        begin(regex, haystack, length, out, |set, text| match with_groups {
            true => Matches::EachWithGroups(set.captures_each(text)),
            false => Matches::Each(set.find_each(text)),
        })
    }
}

/// The pointers must be valid or null, and the regex and the haystack outlive the iterator.
unsafe fn begin(
    regex: *const Regex,
    haystack: *const c_void,
    length: usize,
    out: *mut *mut Iter,
    matches: impl FnOnce(&'static RegexSet, &'static [u8]) -> Matches,
) -> Status {
    // SAFETY: passed on from the caller.
    guard(|| unsafe {
        create(out, || {
            let (set, text) = (&shared(regex, "regex")?.set, bytes(haystack, length, "haystack")?);
            Ok(Iter { matches: matches(set, text) })
        })
    })
}

/// Writes the next match as nerode_find does, or returns NERODE_NO_MATCH at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_iter_next(
    iter: *mut Iter,
    found: *mut Match,
    groups: *mut Span,
    group_count: usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        let (iter, report) =
            unsafe { (exclusive(iter, "iter")?, Report::to(found, groups, group_count)?) };
        match &mut iter.matches {
            Matches::WithGroups(matches) => Ok(report.with_groups(matches.next())),
            Matches::EachWithGroups(matches) => Ok(report.with_groups(matches.next())),
            Matches::Plain(_) | Matches::Each(_) if report.wants_groups() => {
                Err(Failure::argument("this iterator was made without `with_groups`"))
            }
            Matches::Plain(matches) => Ok(report.plain(matches.next())),
            Matches::Each(matches) => Ok(report.plain(matches.next())),
        }
    })
}

/// Releases an iterator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_iter_free(iter: *mut Iter) {
    // SAFETY: the caller keeps the header's rules on ownership.
    unsafe { destroy(iter) }
}
