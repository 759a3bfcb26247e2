//! Compiling patterns, and facts about their groups.

use std::ffi::{CStr, c_char};

use nerode::SetError;
use nerode::bytes::{CaptureNames, RegexBuilder, RegexSet, RegexSetBuilder};

use crate::options::Options;
use crate::pointers::{array, bytes, create, destroy, output, shared};
use crate::status::{
    Failure, NERODE_ERROR_PATTERN, NERODE_ERROR_TOO_BIG, NERODE_OK, Status, guard,
};

/// One compiled pattern, or a set of them. A set searches as the alternation of its patterns, and
/// each keeps its own groups. A single pattern has the index 0.
#[derive(Debug)]
pub struct Regex {
    pub(crate) set: RegexSet,
}

impl Regex {
    fn names(&self, pattern: usize) -> Result<CaptureNames<'_>, Failure> {
        let count = self.set.len();
        if pattern >= count {
            return Err(Failure::argument(format!("there is no pattern {pattern} among {count}")));
        }
        Ok(self.set.capture_names(pattern))
    }
}

/// Compiles one pattern. `options` may be null, for the defaults. On an error `*out` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_compile(
    pattern: *const c_char,
    length: usize,
    options: *const Options,
    out: *mut *mut Regex,
) -> Status {
    // SAFETY: the arrays have one item each, and the caller answers for the rest.
    unsafe { nerode_compile_set(&pattern, &length, 1, options, out) }
}

/// As nerode_compile, for a set of `count` patterns with their lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_compile_set(
    patterns: *const *const c_char,
    lengths: *const usize,
    count: usize,
    options: *const Options,
    out: *mut *mut Regex,
) -> Status {
    let (own, culprit) = (std::ptr::null(), std::ptr::null_mut());
    // SAFETY: both may be null, and the caller answers for the rest.
    unsafe { nerode_compile_rules(patterns, lengths, own, count, options, culprit, out) }
}

/// As nerode_compile_set, where pattern `i` is read under `own[i]` in place of `options` unless that or
/// `own` is null. The choice of the longest match and the limits on size, tables and streams are always
/// those of `options`.
///
/// Unless `culprit` is null, it is set to the index of the pattern that an error is due to, and else to
/// `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_compile_rules(
    patterns: *const *const c_char,
    lengths: *const usize,
    own: *const *const Options,
    count: usize,
    options: *const Options,
    culprit: *mut usize,
    out: *mut *mut Regex,
) -> Status {
    let mut at_fault = None;
    // SAFETY: the caller keeps the header's rules on pointers.
    let status = guard(|| unsafe {
        create(out, || {
            let patterns = array(patterns, count, "patterns")?;
            let lengths = array(lengths, count, "lengths")?;
            let own = if own.is_null() { &[] } else { array(own, count, "own")? };
            let mut builder = RegexSetBuilder::new([""; 0]);
            options.as_ref().map_or(Ok(()), |options| options.configure(&mut builder))?;
            for (index, (&pattern, &length)) in patterns.iter().zip(lengths).enumerate() {
                at_fault = Some(index);
                if pattern.is_null() {
                    return Err(Failure::argument(format!("pattern {index} is a null pointer")));
                }
                let mut rule =
                    RegexBuilder::new(utf8(index, bytes(pattern.cast(), length, "pattern")?)?);
                let options = own.get(index).and_then(|own| own.as_ref()).or(options.as_ref());
                options.map_or(Ok(()), |options| options.configure_own(&mut rule))?;
                builder.push(&rule);
            }
            let built = builder.build_or_blame();
            at_fault = built.as_ref().err().and_then(SetError::pattern);
            built.map(|set| Regex { set }).map_err(|error| failure(&error, count))
        })
    });
    // SAFETY: as above.
    if let Ok(culprit) = unsafe { output(culprit, "culprit") } {
        culprit.write(at_fault.unwrap_or(count));
    }
    status
}

fn utf8(index: usize, pattern: &[u8]) -> Result<&str, Failure> {
    str::from_utf8(pattern).map_err(|error| {
        let at = error.valid_up_to();
        let mend = format!(r"to match that byte, write (?-u:\x{:02X})", pattern[at]);
        Failure(NERODE_ERROR_PATTERN, format!("pattern {index} is not UTF-8 at byte {at}; {mend}"))
    })
}

fn failure(error: &SetError, patterns: usize) -> Failure {
    let text = if patterns > 1 { error.to_string() } else { error.error().to_string() };
    match error.error() {
        nerode::Error::CompiledTooBig(_) => Failure(NERODE_ERROR_TOO_BIG, text),
        _ => Failure(NERODE_ERROR_PATTERN, text),
    }
}

/// Releases a regex. Free its iterators first. Its streams may go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_regex_free(regex: *mut Regex) {
    // SAFETY: the caller keeps the header's rules on ownership.
    unsafe { destroy(regex) }
}

/// Gives the number of groups in a pattern, counting group 0, which is the whole match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_group_count(
    regex: *const Regex,
    pattern: usize,
    out: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers.
        let (regex, out) = unsafe { (shared(regex, "regex")?, output(out, "out")?) };
        out.write(regex.names(pattern)?.len());
        Ok(NERODE_OK)
    })
}

/// Gives the number of a pattern's group by its NUL-terminated name. An unknown name is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nerode_group_index(
    regex: *const Regex,
    pattern: usize,
    name: *const c_char,
    out: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller keeps the header's rules on pointers, and ends `name` with a NUL.
        let (regex, name, out) = unsafe {
            shared(name, "name")?;
            (shared(regex, "regex")?, CStr::from_ptr(name), output(out, "out")?)
        };
        let mut names = regex.names(pattern)?;
        let index = names.position(|known| known.map(str::as_bytes) == Some(name.to_bytes()));
        let unknown = || Failure::argument(format!("pattern {pattern} has no group {name:?}"));
        out.write(index.ok_or_else(unknown)?);
        Ok(NERODE_OK)
    })
}
