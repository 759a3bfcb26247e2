//! Fills in templates. `‹a|b›` is one of its choices, `‹1..9›` a number in that range (padded to
//! the width of its lower end), `‹hex 8›` so many characters of a kind, and `‹name›` a named field.

use std::fmt::Write;

use fastrand::Rng;

use super::formats;
use super::language::{ENGLISH, capitalized};
use super::random::any_char;

pub fn expand(template: &str, rng: &mut Rng, out: &mut String) {
    let mut rest = template;
    while let Some((text, after)) = rest.split_once('‹') {
        let (field, after) = after.split_once('›').expect("a field is closed");
        out.push_str(text);
        fill(field, rng, out);
        rest = after;
    }
    out.push_str(rest);
}

fn fill(field: &str, rng: &mut Rng, out: &mut String) {
    let number = |text: &str| text.parse::<u32>().expect("a field has a number here");
    if field.contains('|') {
        let choice = rng.u32(..field.split('|').count() as u32) as usize;
        out.extend(field.split('|').nth(choice));
    } else if let Some((low, high)) = field.split_once("..") {
        let _ = write!(out, "{:01$}", rng.u32(number(low)..=number(high)), low.len());
    } else if let Some((kind, length)) = field.split_once(' ') {
        let characters = match kind {
            "hex" => "0123456789abcdef",
            _ => "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789",
        };
        out.extend((0..number(length)).map(|_| any_char(characters, rng)));
    } else {
        fill_named(field, rng, out);
    }
}

fn fill_named(name: &str, rng: &mut Rng, out: &mut String) {
    match name {
        "term" => out.push_str(ENGLISH.term(rng)),
        "Term" => out.push_str(&capitalized(ENGLISH.term(rng))),
        "TERM" => out.push_str(&ENGLISH.term(rng).to_uppercase()),
        "words" => {
            let words: Vec<&str> = (0..rng.u8(2..12)).map(|_| ENGLISH.word(rng)).collect();
            out.push_str(&words.join(" "));
        }
        _ => {
            let forms = formats::forms(name);
            expand(forms[rng.u32(..forms.len() as u32) as usize], rng, out);
        }
    }
}
