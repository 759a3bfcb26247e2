//! Any text, in any dialect, is refused or is searched alike by two engines.
//!
//! The first byte chooses the dialect and options, and the rest is the pattern. The haystack is the
//! start of that, so it holds the pattern's literals.

#![no_main]

use nerode::Dialect::{Basic, Extended, Fixed, Pcre, Perl, Python, Standard};
use nerode::Tuning;
use nerode::bytes::RegexBuilder;

/// A pattern that needs more bytes than this is slow and shows nothing new.
const SIZE_LIMIT: usize = 50_000;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, text @ ..] = data else { return };
    let bit = |index: u32| choice >> index & 1 == 1;
    let mut builder = RegexBuilder::new(&String::from_utf8_lossy(text));
    let dialects = [Standard, Perl, Basic, Extended, Fixed, Pcre, Pcre, Python];
    builder.dialect(dialects[usize::from(choice >> 5)]).size_limit(SIZE_LIMIT);
    builder.case_insensitive(bit(0)).unicode(bit(1)).within_lines(bit(2)).whole_words(bit(3));
    let Ok(careful) = builder.tuning(Tuning::CarefulOnly).build() else { return };
    let other =
        builder.tuning(if bit(4) { Tuning::Eager } else { Tuning::Adaptive }).build().unwrap();
    let haystack = [&text[..text.len().min(40)], "aab\né 1".as_bytes()].concat();
    let [wanted, got] = [careful, other].map(|regex| {
        let all = regex.captures_iter(&haystack);
        all.map(|groups| groups.iter().collect::<Vec<_>>()).collect::<Vec<_>>()
    });
    assert_eq!(got, wanted, "{builder:?}");
});
