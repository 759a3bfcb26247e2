//! Seeded random cases against each judge.

use nerode_oracle::{
    Case, Dice, Engine, Naive, Subject, Syntax, Tree, against_a_loop, check, history_is_forgotten,
    run,
};

#[test]
fn classic_patterns_agree_with_the_regex_crate() {
    run(400, |dice| Case::random(dice, Syntax::CLASSIC, 100), check::against_regex);
}

#[test]
fn classic_patterns_agree_with_the_regex_crate_on_long_haystacks() {
    run(100, |dice| Case::random(dice, Syntax::CLASSIC, 5000), check::against_regex);
}

#[test]
fn engines_agree_on_long_haystacks() {
    run(40, |dice| Case::random_kind(dice, Syntax::ALL, 5000), check::engines_agree);
}

#[test]
fn look_around_agrees_with_the_naive_matcher() {
    run(800, |dice| Case::random(dice, Syntax::LOOK_AROUND, 40), check::against_naive);
}

#[test]
fn look_around_agrees_with_a_backtracker() {
    let syntax = Syntax { bytes: false, ..Syntax::LOOK_AROUND };
    run(1000, |dice| Case::random(dice, syntax, 300), check::against_backtracker);
}

#[test]
fn intersection_and_complement_agree_with_the_naive_matcher() {
    run(400, |dice| Case::random(dice, Syntax::ALL, 30), check::against_naive);
}

#[test]
fn longest_matches_agree_with_the_naive_matcher() {
    let draw = |dice: &mut Dice| Case { longest: true, ..Case::random(dice, Syntax::ALL, 30) };
    run(400, draw, check::against_naive);
}

#[test]
fn streams_find_the_same_however_the_input_is_cut() {
    run(300, |dice| Case::random_kind(dice, Syntax::ALL, 32), check::chunked_against_whole);
}

#[test]
fn long_streams_find_the_same_however_the_input_is_cut() {
    run(
        20,
        |dice| Case::random_kind(dice, Syntax::LOOK_AROUND, 2000),
        check::chunked_against_whole,
    );
}

/// A pattern over `a` and `b`, so small that any viable prefix can be completed in a few letters.
fn tiny_tree(dice: &mut Dice, depth: usize) -> Tree {
    let kind = if depth == 0 { 0 } else { dice.below(7) };
    let mut sub = || tiny_tree(dice, depth.saturating_sub(1));
    match kind {
        1 | 2 => Tree::Concat(vec![sub(), sub()]),
        3 => Tree::Union(vec![sub(), sub()]),
        4 => Tree::And(vec![sub(), sub()]),
        5 => Tree::Not(Box::new(sub())),
        6 => Tree::Repeat(0, None, true, Box::new(sub())),
        _ => Tree::Text(dice.pick(&["a", "b"])),
    }
}

#[test]
fn could_match_agrees_with_trying_every_completion() {
    fn completes(case: &mut Case, letters: usize) -> bool {
        Naive::new(case).is_whole_match()
            || letters > 0
                && b"abc".iter().any(|&letter| {
                    case.haystack.push(letter);
                    let found = completes(case, letters - 1);
                    case.haystack.pop();
                    found
                })
    }
    let draw = |dice: &mut Dice| Case {
        trees: vec![tiny_tree(dice, 3)],
        haystack: (0..dice.below(4)).map(|_| dice.pick(b"aabbc")).collect(),
        utf8: dice.one_in(2),
        longest: false,
        only: None,
    };
    run(500, draw, |case| {
        let completes_in = |letters| completes(&mut case.clone(), letters);
        Engine::ALL.into_iter().try_for_each(|engine| {
            let got = Subject::new(case, engine).unwrap().could_match(&case.haystack);
            let agreed = if got { (0..=8).any(completes_in) } else { !completes_in(3) };
            agreed.then_some(()).ok_or(format!("{engine:?}: could_match gave {got}"))
        })
    });
}

#[test]
fn no_haystack_changes_the_answers_or_the_work_of_later_ones() {
    run(60, |dice| Case::random_kind(dice, Syntax::ALL, 1500), history_is_forgotten);
    run(10, |dice| Case::explosive(dice, Syntax::CLASSIC, 12_000), history_is_forgotten);
}

#[test]
fn a_set_that_is_taken_apart_agrees_with_a_loop() {
    run(400, |dice| Case::rules(dice, Syntax::LOOK_AROUND, 3000), against_a_loop);
    run(400, |dice| Case::random_kind(dice, Syntax::ALL, 300), against_a_loop);
}

#[test]
fn rules_that_are_searched_apart_give_the_leftmost_match() {
    run(100, |dice| Case::rules(dice, Syntax::LOOK_AROUND, 400), check::engines_agree);
    run(100, |dice| Case::alternation(dice, Syntax::LOOK_AROUND, 400), check::engines_agree);
    run(20, |dice| Case::rules(dice, Syntax::LOOK_AROUND, 700), check::chunked_against_whole);
}
