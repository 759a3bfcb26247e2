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

#[test]
fn notes_name_the_flag_or_the_file() {
    let (_, _, note) = nerode("equiv (0+1)* @ends-in-01.fa");
    assert!(note.contains("not as union") && note.contains("--textbook"), "{note}");
    let (_, _, note) = nerode_with("a b\n->p q q\n*q - -", &["equiv", "a+b", "@-"]);
    assert!(note.contains("--textbook"), "{note}");
    let (_, _, note) = nerode_with("a\n->p p", &["run", "@-", "a"]);
    assert!(note.starts_with("nerode: standard input: no state is marked as accepting"), "{note}");
    assert!(nerode("min --format jff [^a]").2.contains("JFLAP"));
    assert_prints("equiv a+b aa*b", 0, "yes: both accept the same strings\n");
}

#[test]
fn every_dialect_gives_an_automaton() {
    for (dialect, pattern) in [
        ("basic", r"\(a+\)\{2\}"),
        ("extended", "(a[+]){2}"),
        ("perl", r"\Qa+a+\E"),
        ("fixed", "a+a+"),
    ] {
        assert_prints(&format!("examples --dialect {dialect} {pattern}"), 0, "a+a+\n");
    }
}

#[test]
fn no_control_code_is_printed_raw() {
    let json = "{\"version\": 1, \"states\": [], \"\\u001b\": 0}";
    let named = "[\\x1b] \\x9b\n->*\"\\u001b\\u009b\" \"\\u001b\\u009b\" -";
    let mut lines = vec![
        (json, "nfa @-".to_owned()),
        ("<structure \x1b>", "nfa @-".to_owned()),
        ("", "nfa @\x1b".to_owned()),
        ("", "nfa --x\x1b".to_owned()),
        ("", "grade a \x1b --format csv".to_owned()),
        ("", "min --textbook --alphabet a \x1b".to_owned()),
        (named, "regex --steps --to textbook @-".to_owned()),
        (named, "intersect --steps @- @-".to_owned()),
        (named, "dfa --steps --all-subsets @-".to_owned()),
    ];
    for format in ["table", "json", "dot", "svg", "mermaid", "tikz", "jff", "c", "rust"] {
        lines.push((named, format!("nfa @- --format {format}")));
    }
    for (input, line) in lines {
        let (_, output, error) = nerode_with(input, &line.split(' ').collect::<Vec<_>>());
        let printed = output + &error;
        assert!(
            !printed.is_empty() && !printed.contains(['\x1b', '\u{9b}']),
            "{line:?}: {printed:?}"
        );
    }
}

#[test]
fn strings_are_run_from_a_file() {
    let ran = nerode_with(
        "\u{FEFF}01\r\n\r\n\"0\\n\"\r\n",
        &["run", "@ends-in-01.fa", "101", "--file", "-"],
    );
    let verdicts =
        "accept \"101\"\naccept \"01\"\nreject \"\"\nreject \"0\\n\" (\"\\n\" is not in Σ)\n";
    assert_eq!((ran.0, &*ran.1), (1, verdicts));
    assert!(nerode_with("a\n\"b", &["run", "a", "--file", "-"]).2.contains("line 2"));
    assert_fails("run @- --file -", "both");
}

#[test]
fn the_working_shows_pairs_subsets_and_strings() {
    let (_, steps, _) = nerode("intersect --steps --textbook (aa)* (aaa)*");
    assert!(steps.contains("# Pairs reached: 6. Pairs that accept: 1."), "{steps}");
    assert_eq!(nerode_with(&steps, &["equiv", "@-", "(a{6})*"]).0, 0);
    let (code, steps, _) = nerode("equiv --steps @ends-in-01.fa --textbook (0+1)*01");
    assert!(code == 0 && steps.contains("Pairs that accept: 0."), "{steps}");

    let (_, table, _) = nerode("dfa --all-subsets @ends-in-01.fa");
    assert_eq!(table.matches("unreachable").count(), 8 - 3);
    assert!(table.contains("#   *{q0,q1,q2}  {q0,q1}  {q0,q2}  unreachable"), "{table}");
    assert_fails("dfa --all-subsets a{20}", "at most 16 states");

    let (_, steps, _) = nerode_with("a\n->p q\nq r\nr s\n*s s", &["min", "--steps", "@-"]);
    assert_eq!(steps.matches("tells them apart").count(), 6);
    assert!(steps.contains("(p, q) goes on a to (q, r), so \"aa\" tells them apart"), "{steps}");
}

#[test]
fn each_submission_gets_a_row() {
    let folder = tempfile::tempdir().unwrap();
    let submissions = [
        ("=minimal", "0 1\n->a b a\nb b c\n*c b a"),
        ("broken", "<structure>"),
        ("spare", "0 1\n->a b d\nb b c\n*c b a\nd b a"),
        ("both,ways", "start: a\nfinal: b\na 0 a\na 1 b\na 1 a\nb 2 b"),
        ("partial", "0 1\n->a b -\nb - c\n*c - -"),
    ];
    submissions
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let grade = |format: &str, names: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nerode"));
        command.args(["grade", "--textbook", "(0+1)*01", "--format", format]).args(names);
        let output = command.current_dir(&folder).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    let names = [&submissions.map(|(name, _)| name)[..], &["missing"]].concat();
    let (code, csv) = grade("csv", &names);
    let beginnings = [
        "file,verdict,wrongly_accepts,wrongly_rejects,deterministic,minimal,states,notes",
        "'=minimal,right,,,yes,yes,3,",
        "broken,error,,,,,,line 1: faulty XML",
        "spare,right,,,yes,no,4,",
        r#""both,ways",wrong,"""1""",,no,no,2,"it has moves on `2`"#,
        r#"partial,wrong,,"""001""",yes,yes,3,"#,
        "missing,error,,,,,,cannot open",
    ];
    assert_eq!((code, csv.lines().count()), (1, beginnings.len()));
    assert!(csv.lines().zip(beginnings).all(|(line, start)| line.starts_with(start)), "{csv}");

    let rows: serde_json::Value = serde_json::from_str(&grade("json", &names).1).unwrap();
    assert_eq!((&rows[4]["wrongly_rejects"], &rows[4]["minimal"]), (&"001".into(), &true.into()));
    assert_eq!(grade("table", &["=minimal", "spare"]).0, 0);
}

#[test]
fn atomic_groups_and_back_references_have_automata() {
    for pair in [
        r"a++a [^\s\S]",
        "(?>a|ab)c ac",
        r"([ab])x\1 axa|bxb",
        "(?:a*+b)+ (a*b)+",
        r"--search \d++(?!px) \d(?!\d|px)",
    ] {
        assert_prints(
            &format!("equiv --dialect pcre {pair}"),
            0,
            "yes: both accept the same strings\n",
        );
    }
    assert_prints(r"examples --dialect basic \([01]\)\1", 0, "00\n11\n");
    assert_fails(r"min --dialect pcre (a+)\1", "back-reference");
}

#[test]
fn a_habit_from_grep_earns_a_note() {
    for (line, note) in [
        ("run -P a+ aa", "--dialect pcre"),
        (r"run \d++0 10", "a repeat of a repeat"),
        ("run (?|a) a", "here that is --dialect pcre"),
        (r"run (..)\1 aaaa", "--alphabet"),
        ("run a @ends-in-01.fa", "--file ends-in-01.fa"),
        ("equiv a+b a|b", "--textbook"),
    ] {
        let (_, _, error) = nerode(line);
        assert!(error.contains(note), "{line}: {error}");
    }
    let (_, _, error) = nerode_with("a\n\n", &["run", "--file", "-", "a"]);
    assert!(error.contains("the empty line at the end"), "{error}");
}

#[test]
fn a_pattern_may_be_in_the_syntax_of_python() {
    assert_prints(
        r"equiv --dialect python a{,2}+\Z |a|aa",
        0,
        "yes: both accept the same strings\n",
    );
}
