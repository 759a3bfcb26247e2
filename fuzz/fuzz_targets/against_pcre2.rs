//! Each construct of the PCRE dialect against PCRE2. The first byte picks the construct.

#![no_main]

use nerode_oracle::Dice;
use nerode_oracle::pcre::{Construct, draw, hold};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = &mut Dice::from_bytes(choices);
    let construct = dice.pick(&Construct::ALL);
    let mut trial = draw(dice, construct);
    trial.haystacks.truncate(2);
    hold(trial);
});
