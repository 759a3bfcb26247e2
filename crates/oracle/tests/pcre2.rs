//! Each construct of the PCRE dialect against PCRE2, on seeded random patterns.

use nerode_oracle::pcre::{Construct, draw, hold};
use nerode_oracle::{Dice, seeds};

fn agrees(construct: Construct) {
    let seeds = seeds(2500);
    let tried = seeds.clone().count();
    let compared = seeds.filter(|&seed| hold(draw(&mut Dice::seeded(seed), construct))).count();
    println!("{construct:?}: both engines took {compared} of {tried} patterns");
    assert!(compared >= tried / 5, "too few patterns were compared");
}

macro_rules! tests {
    ($($name:ident: $construct:ident,)*) => {$(
        #[test]
        fn $name() {
            agrees(Construct::$construct);
        }
    )*};
}

tests! {
    atomic_groups_and_possessive_repeats: Atomic,
    groups_in_look_around: AroundGroups,
    back_references: References,
    loops_with_empty_rounds: EmptyLoops,
    calls_and_conditionals: Calls,
    all_constructs_together: Mixed,
    syntax: Syntax,
}
