//! Properties on random automata and random patterns.

mod assertions;
mod model;

/// How many cases a property is tried on: all if `NERODE_THOROUGH` is set, and else a twentieth.
fn cases(thorough: usize) -> usize {
    if nerode_runtime::is_thorough() { thorough } else { thorough / 20 }
}

#[test]
fn the_laws_hold_on_random_automata() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..cases(250) {
        model::check(&mut |bound| rng.usize(..bound));
    }
}
