//! The automata subcommands, as a user runs them.

use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, standard output and standard error.
fn nerode_with(input: &str, arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nerode"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../automata/tests/textbook"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// Runs a command line whose arguments hold no spaces.
fn nerode(line: &str) -> (i32, String, String) {
    nerode_with("", &line.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn assert_prints(line: &str, code: i32, output: &str) {
    assert_eq!(nerode(line), (code, output.to_owned(), String::new()));
}

#[track_caller]
fn assert_fails(line: &str, message: &str) {
    let (code, output, error) = nerode(line);
    assert!(code == 2 && output.is_empty() && error.contains(message), "{code}: {output}{error}");
}

#[test]
fn the_working_is_that_of_the_course() {
    let (_, trace, _) = nerode("run --steps @ends-in-01.fa 00101");
    let sets: Vec<_> = trace.split_whitespace().filter(|word| word.starts_with('{')).collect();
    assert_eq!(sets, ["{q0}", "{q0,q1}", "{q0,q1}", "{q0,q2}", "{q0,q1}", "{q0,q2}"]);
    let (_, steps, _) = nerode("min --steps @five-to-four.fa");
    assert!(
        steps.lines().filter(|l| l.contains("merge")).eq(["# q0 and q2 merge into the new q0."])
    );
    let (_, subsets, _) = nerode("dfa @epsilon-six.fa");
    let names = subsets.lines().skip(1).filter_map(|row| row[3..].split(' ').next());
    assert!(names.eq(["{1,2,3}", "{2,3}", "{4,5,6}", "{6}", "{5,6}", "{}"]));
}

#[test]
fn verdicts_set_the_exit_code() {
    assert_prints(r"run -?\d+ -12 7", 0, "accept \"-12\"\naccept \"7\"\n");
    assert_prints(
        "run @ends-in-01.fa 01 2",
        1,
        "accept \"01\"\nreject \"2\" (\"2\" is not in Σ)\n",
    );
    assert_prints("equiv (a|b)* (a*b*)*", 0, "yes: both accept the same strings\n");
    assert_prints(r"equiv \d [0-9]", 1, "no: only the first accepts \"٠\"\n");
    assert_prints("equiv . (?s).", 1, "no: only the second accepts \"\\n\"\n");
    assert_prints("subset a+ a*", 0, "yes: the second accepts all that the first does\n");
    assert_prints("subset a* a+", 1, "no: only the first accepts \"\" (ε, the empty string)\n");
    assert_prints("overlap a b", 1, "no: there is no string that both accept\n");
    assert_prints(r"overlap --search \ba b$", 0, "yes: both accept \"ab\"\n");
}

#[test]
fn two_operands_share_their_alphabets() {
    assert_prints("equiv --textbook Σ* (0+1)*", 0, "yes: both accept the same strings\n");
    assert_prints(
        "subset --textbook @digit-sum.csv ¬(1)",
        0,
        "yes: the second accepts all that the first does\n",
    );
    assert_prints(
        "equiv --textbook Σ*01 @digit-sum.csv",
        1,
        "no: only the second accepts \"\" (ε, the empty string)\n",
    );
    assert_prints("equiv .*01 @ends-in-01.fa", 1, "no: only the first accepts \"201\"\n");
    assert_prints(
        "equiv --alphabet 01 .*01 @ends-in-01.fa",
        0,
        "yes: both accept the same strings\n",
    );
}

#[test]
fn commands_chain_through_standard_input() {
    let cases = [
        ("nfa --no-epsilon (a|bc)*", "(a|bc)*"),
        ("dfa --steps @ends-in-01.fa", "[01]*01"),
        (r"min --steps \w+\s", r"\w+\s"),
        ("union a+ @ends-in-01.fa", "a+|[01]*01"),
        ("intersect (aa)* (aaa)*", "(a{6})*"),
        (r"difference \w a", r"[\w--a]"),
        ("complement --textbook a*b", "a*|a*b[ab]+"),
        ("concat a* b|c", "a*[bc]"),
        ("star a*b", "(a*b)*"),
        ("reverse ab|cd*", "ba|d*c"),
    ];
    for (line, pattern) in cases {
        for format in ["table", "json", "jff"] {
            let (_, file, _) = nerode(&format!("{line} --format {format}"));
            assert_eq!(nerode_with(&file, &["equiv", "@-", pattern]).0, 0, "{line}\n{file}");
        }
    }
}

#[test]
fn a_pattern_comes_back_from_its_minimal_dfa() {
    let patterns = [
        r"\w+@\w+\.(com|org)",
        r"(\d{1,3}\.){3}\d{1,3}",
        r#""([^"\\]|\\.)*""#,
        "[01]*1[01]{9}",
        "[ab]*abb",
        "a{3,200}",
        r"\@x",
    ];
    for pattern in patterns {
        let (_, table, _) = nerode_with("", &["min", pattern]);
        assert_eq!(nerode_with(&table, &["regex", "@-"]).1.trim_end(), pattern);
    }
    assert_prints("regex --textbook @ends-in-01.fa", 0, "(0+1)*01\n");
    assert_prints("regex --textbook --to standard 0+ε", 0, "0?\n");
}

#[test]
fn counts_and_examples() {
    assert_prints("count [01]* --length 130", 0, "1361129467683753853853498429727072845824\n");
    assert_prints("count . --length 1", 0, "1112063\n");
    assert_prints("count a*b* --length 1000000000000000000", 0, "1000000000000000001\n");
    assert_prints(r#"examples a?|\n|""#, 0, "\na\n\"\\\"\"\n\"\\n\"\n");
    assert_prints("examples --rejected -n 4 --alphabet ab a*", 0, "b\nab\nba\nbb\n");
    assert_eq!(nerode(r"examples --seed 7 \w+"), nerode(r"examples --seed 7 \w+"));
    assert_ne!(nerode(r"examples --seed 7 \w+"), nerode(r"examples --seed 8 \w+"));
}

#[test]
fn a_comparison_stops_at_the_first_difference() {
    assert_prints(
        "equiv [01]*1[01]{60} [01]*1[01]{60}|101",
        1,
        "no: only the second accepts \"101\"\n",
    );
}

#[test]
fn a_likely_slip_is_noted_once_and_obeyed() {
    let cases = [
        ("count --alphabet 0,1 .* --length 2", "9\n", "Σ holds `,`"),
        ("count --alphabet a-z .* --length 1", "3\n", "Σ holds `-`"),
        ("count --textbook Σ*1Σ --length 3", "1\n", "Σ is just 1"),
        ("equiv --textbook Σ ΣΣ", "yes: both accept the same strings\n", "Σ is empty"),
        ("count a∪b --length 1", "0\n", "add --textbook"),
        (
            "overlap --textbook ends-in-01.fa x",
            "no: there is no string that both accept\n",
            "@ends",
        ),
    ];
    for (line, answer, note) in cases {
        let (_, output, error) = nerode(line);
        assert_eq!((&*output, error.lines().count()), (answer, 1), "{line}: {error}");
        assert!(error.contains(note), "{line}: {error}");
    }
    assert_prints("count --alphabet 01,- .* --length 1", 0, "4\n");
    assert_prints("count λέξη --length 4", 0, "1\n");
    assert_prints(
        "subset --search @ends-in-01.fa 01",
        0,
        "yes: the second accepts all that the first does\n",
    );
}

#[test]
fn trouble_is_explained() {
    for line in ["min [01]*1[01]{60}", "equiv [01]*1[01]{60} [01]*1[01]{60}", "nfa a{2000}"] {
        assert_fails(&format!("{line} --max-states 1000"), "--max-states");
    }
    assert_fails("nfa (?b)~([01]*1[01]{60}) --max-states 1000", "--max-states");
    assert_fails("nfa [01]*(?<=1[01]{60})0 --max-states 1000", "--max-states");
    assert_fails("nfa @ends-in-01.fa --max-file-size 10", "--max-file-size");
    assert_fails("count [01]* --length 1000000000000", "billion digits");
    assert_fails("nfa @missing.fa", "cannot open missing.fa");
    assert_fails("nfa @cases.toml", "cases.toml: line ");
    assert_fails("run --step a a", "no option --step");
    assert_fails("nfa a(", "^");
    assert_fails("run --search @ends-in-01.fa 010", "--search applies to patterns");
    assert_fails(r"regex --to textbook \d", "small alphabet");
    let (code, _, error) = nerode_with("<structure><type>pda</type></structure>", &["min", "@-"]);
    assert!(code == 2 && error.contains("pushdown automaton"), "{error}");
}
