//! The flags of `re`, and one more.

pub const TEMPLATE: i32 = 1;
pub const IGNORECASE: i32 = 2;
pub const LOCALE: i32 = 4;
pub const MULTILINE: i32 = 8;
pub const DOTALL: i32 = 16;
pub const UNICODE: i32 = 32;
pub const VERBOSE: i32 = 64;
pub const DEBUG: i32 = 128;
pub const ASCII: i32 = 256;
/// A pattern that cannot run in linear time is an error. The bit is far from those that `re` may yet take.
pub const LINEAR: i32 = 1 << 24;

/// The flags that a pattern can set for itself.
pub const LETTERS: [(char, i32); 6] = [
    ('a', ASCII),
    ('i', IGNORECASE),
    ('m', MULTILINE),
    ('s', DOTALL),
    ('u', UNICODE),
    ('x', VERBOSE),
];

const NAMES: [(&str, i32); 10] = [
    ("re.TEMPLATE", TEMPLATE),
    ("re.IGNORECASE", IGNORECASE),
    ("re.LOCALE", LOCALE),
    ("re.MULTILINE", MULTILINE),
    ("re.DOTALL", DOTALL),
    ("re.UNICODE", UNICODE),
    ("re.VERBOSE", VERBOSE),
    ("re.DEBUG", DEBUG),
    ("re.ASCII", ASCII),
    ("nerode.LINEAR", LINEAR),
];

/// The flags as source code.
pub fn spell(flags: i32) -> String {
    let set = NAMES.iter().filter(|(_, flag)| flags & flag != 0);
    let unknown = NAMES.iter().fold(flags, |rest, (_, flag)| rest & !flag);
    let unknown = (unknown != 0).then(|| format!("{unknown:#x}"));
    Vec::from_iter(set.map(|(name, _)| (*name).to_owned()).chain(unknown)).join("|")
}
