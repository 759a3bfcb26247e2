//! Every dialect gives a tree in normal form, or an error that points into the pattern.
//!
//! The first byte chooses the dialect and options, and the rest is the pattern.

#![no_main]

#[expect(dead_code, reason = "only the standard dialect can be compared with `regex`")]
#[path = "../../crates/parser/tests/parser/oracle.rs"]
mod oracle;

use nerode_parser::Dialect::{Basic, Extended, Fixed, Pcre, Perl, Python, Standard, Textbook};
use nerode_parser::{Expr, Options, parse};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, text @ ..] = data else { return };
    let text = String::from_utf8_lossy(text);
    let bit = |index: u32| choice >> index & 1 == 1;
    let options = Options {
        dialect: [Standard, Perl, Basic, Extended, Fixed, Textbook, Pcre, Python]
            [usize::from(choice >> 4) % 8],
        case_insensitive: bit(0),
        unicode: bit(1),
        utf8: bit(2),
        ..Options::default()
    };
    match parse(&text, &options) {
        Ok(mut pattern) => {
            match options.dialect {
                Pcre | Python => oracle::check_depth(&pattern),
                _ => oracle::check_shape(&pattern),
            }
            pattern.whole_word(options.unicode);
            pattern.confine_to_lines(b'\n', bit(3));
            let is_break =
                |expr: &Expr| matches!(expr, Expr::Literal(bytes) if bytes.contains(&b'\n'));
            let outside_complements = std::iter::successors(Some(vec![&pattern.expr]), |level| {
                let open = level.iter().filter(|expr| !matches!(expr, Expr::Complement(..)));
                Some(open.flat_map(|expr| expr.children()).collect::<Vec<_>>())
                    .filter(|next| !next.is_empty())
            });
            assert!(!outside_complements.flatten().any(is_break));
        }
        Err(error) => assert!(text.get(error.span()).is_some(), "{error}"),
    }
});
