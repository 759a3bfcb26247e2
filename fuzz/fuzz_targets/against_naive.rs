//! Look-around, intersection, complement, longest, anchored and whole matches against the naive
//! matcher.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, check, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let syntax = dice.pick(&[Syntax::LOOK_AROUND, Syntax::ALL]);
    hold(Case::random_kind(dice, syntax, 48).narrowed(dice), check::against_naive);
});
