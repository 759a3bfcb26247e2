//! Sets that are taken apart, against a loop over their patterns and against the reference.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, against_a_loop, check, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let syntax = dice.pick(&[Syntax::CLASSIC, Syntax::LOOK_AROUND]);
    match dice.below(4) {
        0 => hold(Case::rules(dice, syntax, 200).narrowed(dice), check::engines_agree),
        1 => hold(Case::alternation(dice, syntax, 200).narrowed(dice), check::engines_agree),
        _ => hold(Case::rules(dice, syntax, 3000).narrowed(dice), against_a_loop),
    }
});
