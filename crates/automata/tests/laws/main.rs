//! Properties on random automata and random patterns.

mod assertions;
mod model;

#[test]
fn the_laws_hold_on_random_automata() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..250 {
        model::check(&mut |bound| rng.usize(..bound));
    }
}
