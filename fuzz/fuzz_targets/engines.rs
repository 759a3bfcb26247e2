//! Every engine against the reference, on haystacks long enough for the vector and fallback paths.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, check, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let syntax = dice.pick(&[Syntax::CLASSIC, Syntax::LOOK_AROUND, Syntax::ALL]);
    let max_len = if dice.one_in(10) {
        dice.pick(&[1500, 1500, 1500, 20_000])
    } else {
        dice.pick(&[64, 64, 300])
    };
    hold(Case::random_kind(dice, syntax, max_len).narrowed(dice), check::engines_agree);
});
