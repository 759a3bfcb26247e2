//! Random mixes of flags give the same bytes and exit code as the system's GNU grep.
//!
//! `NERODE_GREP_SEED` and `NERODE_GREP_CASES` choose another or a longer run.

use std::os::unix::fs::symlink;

use fastrand::Rng;

use crate::{Folder, Outcome, setting};

const FLAGS: &[&str] = &[
    "-i",
    "-v",
    "-w",
    "-x",
    "-c",
    "-l",
    "-L",
    "-m0",
    "-m1",
    "-m2",
    "-o",
    "-o",
    "-q",
    "-s",
    "-b",
    "-n",
    "-H",
    "-h",
    "-A0",
    "-A1",
    "-B2",
    "-C1",
    "-2",
    "-a",
    "-I",
    "-z",
    "-Z",
    "--color=always",
    "--color=always",
    "--colour=never",
    "--label=in",
    "--line-buffered",
    "--include=*.c",
    "--include=t*",
    "--exclude=*.c",
    "--exclude=o?e",
    "--exclude-dir=sub",
    "--exclude-dir=d*/",
    "--no-ignore-case",
    "--group-separator=~",
    "--no-group-separator",
    "--binary-files=text",
    "--invert-match",
    "--max-count=3",
    "--context=2",
    "--only-matching",
    "--byte-offset",
    "-1n",
];
const FIXED: &[&str] = &["a", "ab", "abc", "b", "a.", "", " ", "é", "Ab", "a b", "-", "c_", "b*"];
const BASIC: &[&str] = &[
    "a",
    "",
    "^a",
    "b$",
    "^$",
    "a*",
    "a.c",
    r"a\|ab\|abc",
    r"\(ab\)\+",
    r"b\{2,\}",
    "[^a ]",
    r"\<b",
    r"c\>",
    r"\bab\?",
    "[[:upper:]]",
    "*a",
    "a+",
    r"\w\W",
    "É",
    ".*",
];
const EXTENDED: &[&str] = &[
    "b",
    "",
    "a|ab|abc",
    "(a|b)+c?",
    "^(ab|c)",
    "[ab]{2}",
    "c$|^ ",
    "b*",
    "(a|ab)(c|bc)",
    r"\s",
    "a.?b",
    "[[:alpha:]]+",
    r"\.",
    "^.$",
    "a||b",
];
const PERL: &[&str] = &[
    "a|ab",
    "a+?",
    r"a\Kb+",
    r"\Qa.\E",
    "(?<=a)b",
    "a(?!b)",
    "^[ab]+",
    "(?i)c",
    "b{2}",
    "c$",
    "a++b",
    "(?>a|ab)c",
    r"([ab])\1",
    "[^][]{2}+",
    r"\h\N",
    "(?=(a))ab{",
];
const OPERANDS: &[&str] =
    &["one", "one", "two.c", "-", "empty", "binary", "missing", "dir/three.c"];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn text(rng: &mut Rng) -> String {
    let pieces = ["a", "b", "ab", "abc", "c", " ", " ", "A", "é", ".", "-", "_", "\n", "\n", "\n"];
    (0..rng.usize(20..70)).map(|_| pick(rng, &pieces)).collect()
}

fn tree(rng: &mut Rng) -> Folder {
    let folder = Folder::new();
    for name in ["one", "two.c", "dir/three.c", "dir/.hidden", "dir/sub/four", "dir/sub/one"] {
        folder.write(name, text(rng));
    }
    folder.write("empty", "").write("binary", [text(rng), text(rng), text(rng)].join("\0\u{1}"));
    folder.write("dir/.ignore", "*\n").write("list", "ab\nc\n");
    symlink("../one", folder.path().join("dir/link")).unwrap();
    folder
}

fn arguments(rng: &mut Rng) -> Vec<&'static str> {
    let (syntax, patterns) =
        [("-F", FIXED), ("-G", BASIC), ("-E", EXTENDED), ("-P", PERL)][rng.usize(..4)];
    let mut words = vec![syntax];
    words.extend((0..rng.usize(..6)).map(|_| pick(rng, FLAGS)));
    match rng.u8(..12) {
        0 if syntax != "-P" => words.extend(["-f", pick(rng, &["list", "empty"])]),
        1 | 2 if syntax != "-P" => {
            words.extend(["-e", pick(rng, patterns), "-e", pick(rng, patterns)])
        }
        _ => words.extend(["-e", pick(rng, patterns)]),
    }
    words.extend((0..rng.usize(..3)).map(|_| pick(rng, OPERANDS)));
    if rng.u8(..4) == 0 {
        words.push(pick(rng, &["-r", "-R"]));
        words.extend(rng.bool().then(|| pick(rng, &["dir", "dir/", ".", "dir/sub"])));
    }
    words
}

/// Whether the mix shows a difference that docs/command.md lists.
fn differs_by_design(words: &[&str]) -> bool {
    let has = |word| words.contains(&word);
    let shows_matches = has("-o") || has("--only-matching") || has("--color=always");
    // PCRE's word characters are ASCII in some releases of GNU grep.
    has("-w") && (has("-P") || (has("-x") && shows_matches))
}

/// Whether `grep` is GNU's, knows UTF-8 and -P, and reports binary files as it has since 3.5.
fn has_gnu_grep(folder: &Folder) -> bool {
    let run = |arguments: &[&str], input: &str| {
        Outcome::of(folder.program("grep").args(arguments), input.as_bytes())
    };
    folder
        .program("grep")
        .arg("--version")
        .output()
        .is_ok_and(|it| it.stdout.starts_with(b"grep (GNU grep)"))
        && run(&["-Px", "."], "é\n").code == 0
        && run(&["a"], "a\0\n").stderr.contains("binary file matches")
}

#[test]
fn random_flag_mixes_agree_with_gnu_grep() {
    if !has_gnu_grep(&Folder::new()) {
        return eprintln!("skipped: no GNU grep 3.5 or later with -P and a UTF-8 locale");
    }
    let mut rng = Rng::with_seed(setting("NERODE_GREP_SEED", 5));
    let mut differences = Vec::new();
    for _ in 0..cases(500) / 50 {
        let folder = tree(&mut rng);
        for _ in 0..50 {
            let (words, input) = (arguments(&mut rng), text(&mut rng));
            if differs_by_design(&words) {
                continue;
            }
            let mut expected = Outcome::of(folder.program("grep").args(&words), input.as_bytes());
            expected.stderr = expected.stderr.replace("grep: ", "nerode: ");
            let outcome = Outcome::of(&mut folder.command(&words), input.as_bytes());
            if outcome != expected {
                differences.push(format!("{words:?} < {input:?}\n  {outcome:?}\n  {expected:?}"));
            }
        }
    }
    assert!(differences.is_empty(), "ours, then GNU's:\n{}", differences.join("\n"));
}

#[test]
fn random_flag_mixes_through_a_link_agree_with_gnu_grep_in_both_locales() {
    if !has_gnu_grep(&Folder::new()) {
        return eprintln!("skipped: no GNU grep 3.5 or later with -P and a UTF-8 locale");
    }
    let mut rng = Rng::with_seed(setting("NERODE_GREP_SEED", 8));
    let mut differences = Vec::new();
    for _ in 0..cases(500) / 100 {
        let folder = tree(&mut rng);
        folder.write("one", format!("\u{FEFF}{}", text(&mut rng).replace("c\n", "c\r\n")));
        for _ in 0..50 {
            let (mut words, input) = (arguments(&mut rng), text(&mut rng));
            words.retain(|&word| word != "-G");
            words.extend((rng.u8(..4) == 0).then(|| pick(&mut rng, &["-T", "dir"])));
            let locale = pick(&mut rng, &["C", "C.UTF-8"]);
            let [outcome, expected] =
                [folder.linked("grep"), folder.program("grep")].map(|mut grep| {
                    Outcome::of(grep.args(&words).env("LC_ALL", locale), input.as_bytes())
                });
            if outcome != expected && !differs_by_design(&words) {
                differences.push(format!("{locale} {words:?}\n  {outcome:?}\n  {expected:?}"));
            }
        }
    }
    assert!(differences.is_empty(), "ours, then GNU's:\n{}", differences.join("\n"));
}

#[test]
fn a_back_reference_is_matched_or_refused_with_the_reason() {
    assert_eq!(Folder::new().pipe(b"ab\nbb\n", r"-E (a|b)\1").stdout, "bb\n");
    let outcome = Folder::new().pipe(b"aa\n", r"-E (a+)\1");
    assert_eq!(outcome.code, 2);
    assert!(outcome.stderr.contains("back-reference"), "{outcome:?}");
}

#[test]
fn max_count_leaves_the_rest_of_standard_input_for_the_next_reader() {
    let folder = Folder::new();
    folder.write("text", "a\nb\nc\nb\n");
    let mut file = std::fs::File::open(folder.path().join("text")).unwrap();
    let outcome = Outcome::of(folder.command(&["-m1", "b"]).stdin(file.try_clone().unwrap()), b"");
    assert_eq!(outcome.stdout, "b\n");
    assert_eq!(std::io::read_to_string(&mut file).unwrap(), "c\nb\n");
}

#[test]
fn an_empty_match_at_the_end_of_an_unfinished_line_is_no_further_line() {
    assert_eq!(Folder::new().pipe(b"a", "-c x*").stdout, "1\n");
}

#[test]
fn odd_spellings_mean_what_they_mean_to_gnu_grep() {
    let folder = Folder::new();
    folder.write("dir/text", "a.\nab\n");
    assert_eq!(folder.found("-r b dir//"), "dir/text:ab\n");
    assert_eq!(folder.found("--fixed-regexp a. dir/text"), "a.\n");
    assert_eq!(folder.found("-C99999999999999999999999 b dir/text"), "a.\nab\n");
}

/// All of `thorough` random cases if `NERODE_THOROUGH` is set, and else a fifth.
fn cases(thorough: u64) -> u64 {
    setting(
        "NERODE_GREP_CASES",
        if nerode_runtime::is_thorough() { thorough } else { thorough / 5 },
    )
}
