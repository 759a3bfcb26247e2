//! Classes of characters as sets of bytes.

use alloc::string::String;
use alloc::vec::Vec;

use nerode_parser::Class;
use nerode_runtime::CollectVec;
use nerode_simd::ByteSet;

use crate::classify::{is_wide, single_bytes};

/// The last code point of each length in UTF-8.
const LAST: [u32; 4] = [0x7F, 0x7FF, 0xFFFF, 0x10_FFFF];
/// The high bits of the first byte of each length.
const LEAD: [u8; 4] = [0, 0xC0, 0xE0, 0xF0];

/// The most members that are spelt one by one.
const FEW: usize = 24;
/// They are, if their sets of bytes would allow this many times as many characters.
const MIXED: usize = 3;
/// A class of more ranges than this, and of all lengths, is taken to allow any first byte.
const MANY_RANGES: usize = 100;

/// The cells of a needle that are printed.
pub(super) const SHOWN: usize = 24;

/// The members of one length, as a set of bytes for each position.
pub(super) struct Form {
    pub(super) sets: Vec<ByteSet>,
    /// Whether the sets cover a character to its end.
    pub(super) complete: bool,
    /// Whether they allow nothing but members.
    pub(super) faithful: bool,
}

/// The bytes that can occur in a member of `class`, and perhaps more.
#[inline(never)]
pub(super) fn bytes(class: &Class) -> ByteSet {
    let long = if is_wide(class) { ByteSet::range(0x80, 0xF4) } else { ByteSet::EMPTY };
    single_bytes(class).union(&long)
}

/// Forms that between them allow every member longer than a byte.
#[inline(never)]
pub(super) fn long_forms(class: &Class) -> Vec<Form> {
    let partial = |sets| vec![Form { sets, complete: false, faithful: false }];
    if class.ranges().len() > MANY_RANGES
        && class.lengths().is_some_and(|(least, most)| most - least > 1)
    {
        return partial(vec![ByteSet::range(0xC2, 0xF4)]);
    }
    let (mut forms, mut allowed) = (Vec::new(), 0);
    for length in 2..5 {
        if let Some(form) = form(class, length) {
            allowed += spellings(&form.sets);
            forms.push(form);
        }
    }
    // The bytes of a few scattered characters would mix to many others.
    if let Some(members) = few_long_members(class).filter(|members| allowed > MIXED * members.len())
    {
        forms.clear();
        for member in &members {
            let sets = member.encode_utf8(&mut [0; 4]).bytes().map(ByteSet::single).collect_vec();
            forms.push(Form { sets, complete: true, faithful: true });
        }
        return forms;
    }
    if forms.len() <= 1
        || (forms.len() == 2 && forms.iter().all(|form| form.faithful))
        || single_bytes(class).is_empty()
    {
        return forms;
    }
    let merged =
        |at: usize| forms.iter().fold(ByteSet::EMPTY, |set, form| set.union(&form.sets[at]));
    partial(vec![merged(0), merged(1)])
}

/// The members longer than a byte, if they are [`FEW`].
fn few_long_members(class: &Class) -> Option<Vec<char>> {
    let mut members = Vec::new();
    for &(low, high) in class.ranges() {
        for value in low.max(0x80)..high + 1 {
            match char::from_u32(value) {
                Some(_) if members.len() == FEW => return None,
                Some(member) => members.push(member),
                None => {}
            }
        }
    }
    Some(members)
}

/// How many strings have a byte of each of `sets`.
#[inline(never)]
fn spellings(sets: &[ByteSet]) -> usize {
    sets.iter().fold(1, |product, set| product * set.len())
}

/// The form of the members that have `length` bytes, if there are any.
#[inline(never)]
fn form(class: &Class, length: usize) -> Option<Form> {
    let (mut sets, mut members) = (vec![ByteSet::EMPTY; length], 0);
    for &(low, high) in class.ranges() {
        let (low, high) = (low.max(LAST[length - 2] + 1), high.min(LAST[length - 1]));
        if low > high {
            continue;
        }
        members += (high - low + 1) as usize;
        for (at, set) in sets.iter_mut().enumerate() {
            let shift = 6 * (length - 1 - at);
            let (low, high) = (low >> shift, high >> shift);
            let mark = if at == 0 { LEAD[length - 1] } else { 0x80 };
            let (first, last) = (mark | (low % 64) as u8, mark | (high % 64) as u8);
            if high - low >= 63 {
                set.insert_range(0x80, 0xBF);
            } else if first <= last {
                set.insert_range(first, last);
            } else {
                set.insert_range(first, 0xBF);
                set.insert_range(0x80, last);
            }
        }
    }
    // A range that spans the 2,048 surrogates counts them, though they are not members.
    let faithful = members < 2048 && members == spellings(&sets);
    (members > 0).then_some(Form { sets, complete: true, faithful })
}

/// The start of a needle in quotes, for a person to read.
#[inline]
pub(super) fn print(sets: &[ByteSet]) -> String {
    let mut bytes = Vec::new();
    for set in sets.iter().take(SHOWN) {
        match set.iter().next() {
            Some(byte) if set.len() == 1 => bytes.push(byte),
            _ => bytes.extend_from_slice(format!("{set:?}").as_bytes()),
        }
    }
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if c.is_control() { text += &format!("{}", c.escape_default()) } else { text.push(c) }
        }
        if !chunk.invalid().is_empty() {
            text += &format!("{}", chunk.invalid().escape_ascii());
        }
    }
    text + if sets.len() > SHOWN { "…\"" } else { "\"" }
}
