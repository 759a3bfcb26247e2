//! The library against the `regex` crate.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, check, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let max_len = if dice.one_in(32) { 6000 } else { dice.pick(&[64, 64, 300]) };
    hold(Case::shaped(dice, Syntax::CLASSIC, max_len).narrowed(dice), check::against_regex);
});
