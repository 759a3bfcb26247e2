//! One regex among many threads.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Barrier;

use nerode::{Regex, RegexBuilder, bytes};

#[test]
fn the_public_types_can_be_shared() {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn sendable<T: Send + Sync>() {}
    shareable::<(Regex, nerode::RegexSet, RegexBuilder, nerode::Captures, nerode::Error)>();
    shareable::<(bytes::Regex, bytes::RegexSet, bytes::Captures, bytes::SetMatches)>();
    shareable::<(nerode::Matches, nerode::CaptureMatches, nerode::Split)>();
    sendable::<(bytes::Stream, bytes::ReaderMatches<&[u8]>)>();
}

fn spans(regex: &Regex, text: &str) -> Vec<Option<std::ops::Range<usize>>> {
    let groups = |c: nerode::Captures| c.iter().map(|m| Some(m?.range())).collect::<Vec<_>>();
    regex.captures_iter(text).flat_map(groups).collect()
}

#[test]
fn threads_that_race_on_a_cold_regex_all_get_its_answers() {
    const THREADS: usize = 24;
    let texts: Vec<String> =
        (1..=THREADS).map(|n| format!("id={n} größe={} abbaab ", n * n).repeat(n * 3)).collect();
    for pattern in [r"(\w+)=(\d+)", r"\b\pL{5}\b", r"(?<=\d )([ab]*)a[ab]{2}", "id=1|größe=4"] {
        for cache in [0, 1 << 20] {
            let build = || RegexBuilder::new(pattern).dfa_size_limit(cache).build().unwrap();
            let (alone, shared, start) = (build(), build(), Barrier::new(THREADS));
            let wanted: Vec<_> = texts.iter().map(|text| spans(&alone, text)).collect();
            let work = |thread: usize| {
                start.wait();
                for i in (thread..thread + 12).map(|i| i % THREADS) {
                    // An iterator that stays open holds a cache while the others search.
                    let mut open = shared.find_iter(&texts[i]);
                    assert_eq!(
                        open.next().map(|m| m.range()),
                        wanted[i].first().cloned().flatten()
                    );
                    assert_eq!(spans(&shared.clone(), &texts[i]), wanted[i]);
                    assert_eq!(shared.is_match(&texts[i]), !wanted[i].is_empty());
                    assert!(shared.memory_usage() > 0);
                }
            };
            std::thread::scope(|scope| {
                (0..THREADS).for_each(|i| drop(scope.spawn(move || work(i))))
            });
        }
    }
}

#[test]
fn an_iterator_can_move_to_another_thread_while_its_first_searches_on() {
    let (regex, text) = (Regex::new(r"\d+[a-z]").unwrap(), "12a 345b ".repeat(500));
    let mut matches = regex.find_iter(&text);
    matches.next();
    std::thread::scope(|scope| {
        let rest = scope.spawn(move || matches.count());
        (0..20).for_each(|_| assert_eq!(regex.find_iter(&text).count(), 1000));
        assert_eq!(rest.join().unwrap(), 999);
    });
}

#[test]
fn a_replacer_may_search_with_the_same_regex_or_panic() {
    let regex = Regex::new(r"(\d)\d*").unwrap();
    let nested = |groups: &nerode::Captures| regex.replace(&groups[0], "<$1>").into_owned();
    assert_eq!(regex.replace_all("12 345", nested), "<1> <3>");

    let failing = |_: &nerode::Captures| -> String { panic!("the replacer fails") };
    assert!(std::panic::catch_unwind(|| regex.replace_all("12", failing)).is_err());
    assert_eq!(regex.replace_all("12 345", "$1"), "1 3");
}
