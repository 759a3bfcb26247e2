//! Chunked input against whole input.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, check, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let syntax = dice.pick(&[Syntax::CLASSIC, Syntax::LOOK_AROUND, Syntax::ALL]);
    let max_len = dice.pick(&[32, 32, 300, 300, 4000]);
    hold(Case::random_kind(dice, syntax, max_len).narrowed(dice), check::chunked_against_whole);
});
