//! One regex on a sequence of haystacks, against a new one for each.

#![no_main]

use nerode_oracle::{Case, Dice, Syntax, history_is_forgotten, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let (syntax, max_len) =
        (dice.pick(&[Syntax::CLASSIC, Syntax::ALL]), dice.pick(&[64, 300, 3000]));
    hold(Case::random_kind(dice, syntax, max_len).narrowed(dice), history_is_forgotten);
});
