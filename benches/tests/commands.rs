//! Runs each command on a small job, and checks everything but the timings.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BENCH: &str = env!("CARGO_BIN_EXE_nerode-bench");
const HEAP: &str = env!("CARGO_BIN_EXE_nerode-heap");

fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Standard output, or on failure standard error.
fn run(program: &str, folder: &Path, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(program);
    command.current_dir(folder).env("NERODE_SIMD", "avx2").args(arguments.split(' '));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn a_generated_folder_is_compared_and_reported() {
    let folder = &scratch("report");
    run(BENCH, folder, "generate sets").unwrap();
    let table =
        run(BENCH, folder, "compare sets -f words/10$|literal/rare -t 0 -s a.toml").unwrap();
    assert!(table.contains("everyday/words/10 ") && table.contains("over   2"), "{table}");
    let page = run(BENCH, folder, "report a.toml --avx2 a.toml --chart a.svg").unwrap();
    assert!(page.contains("| everyday, search | regex | 2 |"), "{page}");
    assert!(fs::read_to_string(folder.join("a.svg")).unwrap().contains(">literal/rare<"));
}

#[test]
fn a_report_gives_ratios_means_and_losses() {
    let folder = &scratch("ratios");
    let row = |name: &str, seconds: &str| {
        format!("[[rows]]\nname = 's/{name}'\nis_compile = false\nbytes = 1000000\n{seconds}\n")
    };
    let rows = row("a|b", "seconds = { nerode = 1.0, regex = 8.0, hyperscan = 0.25 }")
        + &row("<c>", "seconds = { nerode = 0.5, regex = 1.0 }");
    fs::write(folder.join("a.toml"), format!("processor = 'x'\nfailures = []\n{rows}")).unwrap();
    let page = run(BENCH, folder, "report a.toml --chart a.svg").unwrap();
    for line in [
        "| s, search | regex | 2 | 4.00 | 2.00 |",
        "| s, search | Hyperscan | 1 | **0.250** | **0.250** |",
        "| s, search | best peer | 2 | **0.707** | **0.250** |",
        r"| a\|b | 1.00 MB/s | 8.00 | **0.250** | **0.250** |",
        r"| \<c\> | 2.00 MB/s | 2.00 | – | 2.00 |",
    ] {
        assert!(page.contains(line), "{line} is not in\n{page}");
    }
    assert!(fs::read_to_string(folder.join("a.svg")).unwrap().contains(">&lt;c&gt;<"));
    let error = run(BENCH, folder, "report a.toml --avx2 a.toml").unwrap_err();
    assert!(error.contains("not run with NERODE_SIMD=avx2"), "{error}");
}

#[test]
fn a_wrong_count_fails_the_run_and_its_report() {
    let folder = &scratch("wrong");
    fs::create_dir(folder.join("definitions")).unwrap();
    let definition = "[[bench]]\nname = 'a'\nmodel = 'count'\nregex = 'a'\nhaystack = 'aa'\n\
                      count = 3\nengines = ['rust/regex']";
    fs::write(folder.join("definitions/g.toml"), definition).unwrap();
    for command in ["compare . -t 0 -s a.toml", "report a.toml"] {
        let error = run(BENCH, folder, command).unwrap_err();
        assert!(error.contains("g/a: nerode: counted 2, not 3"), "{error}");
    }
    let error = run(BENCH, folder, "compare nowhere").unwrap_err();
    assert!(error.contains("nowhere is not a benchmarks folder"), "{error}");
}

#[test]
fn a_field_folder_is_read_by_each_of_its_commands() {
    let folder = &scratch("field");
    let grok = r#"{"syslog": "(?>a)(b++)", "failed-login": "b", "httpd-error": "c", "java": "d"}"#;
    for (path, text) in [
        ("rules/browsers.json", "\u{FEFF}[\"(?i)(fox)/([0-9]+)\", \"b\"]"),
        ("rules/gitleaks.json", r#"["key=[a-z]+", "b"]"#),
        ("rules/tokenizers.json", "{}"),
        ("rules/grok.json", grok),
        ("rules/all.jsonl", "{\"pattern\": \"(a)b\"}\n\n{\"pattern\": \"(\"}\n"),
        ("rules/bad.jsonl", "{\"pattern\": \"a\"}\nb\n"),
        ("text/agents.txt", "Fox/12\r\nab key=c\n"),
        ("text/OpenSSH.log", "abb\n"),
        ("text/Apache.log", "c\n"),
        ("text/Zookeeper.log", "d\n"),
    ] {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    }
    for (program, arguments, expected) in [
        (BENCH, "rules . --source text -f browsers|gitleaks -p regex -t 0", "over 3"),
        (BENCH, "rules . --source text -f browsers|gitleaks --mixes 4 -t 0", "over 4"),
        (BENCH, "rules . -f browsers --startup -t 0", "direct"),
        (BENCH, "compare --field . -f grok/ -t 0", "grok/syslog"),
        (BENCH, "corpus rules/all.jsonl text -t 0", "over 3"),
        (HEAP, "rules . -f browsers", "MB"),
    ] {
        let output = run(program, folder, arguments).unwrap();
        assert!(output.contains(expected), "{arguments}: {output}");
    }
    let error = run(BENCH, folder, "corpus rules/bad.jsonl text").unwrap_err();
    assert!(error.contains("bad.jsonl, line 2"), "{error}");
    let error = run(BENCH, folder, "rules . -f systems").unwrap_err();
    assert!(error.contains("systems.json"), "{error}");
}

#[test]
fn the_other_commands_pass_their_own_checks() {
    let folder = &scratch("others");
    for (program, arguments, expected) in [
        (BENCH, "scaling --bytes 1000 --time 0", "replace_all"),
        (BENCH, "cliffs --patterns 5 --bytes 5000 --time 0", "over 5"),
        (HEAP, "memory --filter extract/tags", "over 1 patterns"),
        (HEAP, "monsters --filter million", "nests deeper"),
        (HEAP, "sizes --shrink 100", "10 groups"),
        (HEAP, "stream --gigabytes 0.003 --block 1 --filter literal", "few literals"),
    ] {
        let output = run(program, folder, arguments).unwrap();
        assert!(output.contains(expected), "{output}");
    }
}
