//! What ripgrep's users expect, and the filters that it lacks.

use serde_json::{Value, json};

use crate::{Folder, Outcome};

fn project() -> Folder {
    let folder = Folder::new();
    for name in ["p/a.rs", "p/b.py", "p/sub/c.rs", "p/.hidden", "p/target/out.rs", "p/x.log"] {
        folder.write(name, "word\n");
    }
    folder.write("p/binary", "word\0").write("p/other", "nothing\n").write("p/.git/HEAD", "");
    folder.write("p/.gitignore", "target/\n").write("p/.ignore", "*.log\n");
    folder
}

#[test]
fn a_directory_is_searched_without_its_ignored_hidden_and_binary_files() {
    let folder = project();
    for (flags, expected) in [
        ("-l", "a.rs b.py sub/c.rs"),
        ("-c", "a.rs:1 b.py:1 sub/c.rs:1"),
        ("-l --hidden", ".hidden a.rs b.py sub/c.rs"),
        ("-l --no-ignore", "a.rs b.py sub/c.rs target/out.rs x.log"),
        ("-lr", ".hidden a.rs b.py binary sub/c.rs target/out.rs x.log"),
        ("-l --type rust", "a.rs sub/c.rs"),
        ("-l --type-not rust", "b.py"),
        ("-l --glob *.rs --glob !sub", "a.rs"),
        ("-l --include *.py", "b.py"),
        ("-l --sortr path", "sub/c.rs b.py a.rs"),
    ] {
        let found = folder.found(&format!("--sort path {flags} word p")).replace("p/", "");
        assert_eq!(found.lines().collect::<Vec<_>>().join(" "), expected, "{flags}");
    }
}

#[test]
fn the_walk_finds_the_files_that_the_ignore_crate_finds() {
    let directories = ["", "a/", "a/b/", "a/b/a/", "a/.h/", "b/", "b/a/"];
    let rules = [
        "x", "!x", "/x", "*.c", "!y.c", "b/", "!b", "a/x", "/b/y.c", "**/a/*.c", "!.z", "!.h", "*",
    ];
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..60 {
        let folder = Folder::new();
        for directory in directories {
            for name in ["x", "y.c", ".z"] {
                folder.write(&format!("{directory}{name}"), "word\n");
            }
            for name in [".rgignore", ".ignore", ".gitignore", ".gitignore", ".git/info/exclude"] {
                if rng.u8(..5) == 0 {
                    let chosen = [(); 2].map(|()| rules[rng.usize(..rules.len())]);
                    folder.write(&format!("{directory}{name}"), chosen.join("\n"));
                }
            }
        }
        let root = folder.path().canonicalize().unwrap().join(directories[rng.usize(..3)]);
        let mut walk = ignore::WalkBuilder::new(&root);
        walk.git_global(false).add_custom_ignore_filename(".rgignore").sort_by_file_name(Ord::cmp);
        let paths = walk.build().map(|entry| entry.unwrap().into_path());
        let files = paths.filter(|path| std::fs::read(path).is_ok_and(|text| text == b"word\n"));
        let expected: String = files.map(|path| format!("{}\n", path.display())).collect();
        let outcome = Outcome::of(folder.command(&["-l", "--sort=path", "word"]).arg(&root), b"");
        assert_eq!(outcome.stdout, expected.replace(std::path::MAIN_SEPARATOR, "/"));
    }
}

#[test]
fn many_files_come_in_one_order_on_any_number_of_threads() {
    let folder = Folder::new();
    for index in 0..300 {
        folder.write(&format!("d/{}/{index}", index % 7), "a\nb\nc\n".repeat(index));
    }
    assert!(folder.found("-j1 -nA1 a d") == folder.found("-j5 -nA1 a d"));
}

#[test]
fn lines_take_the_forms_that_are_asked_for() {
    let folder = Folder::new();
    folder.write("t", "one Two\nthree\ntwo two\n");
    for (search, expected) in [
        ("-S two t", "one Two\ntwo two\n"),
        ("-S Two t", "one Two\n"),
        ("-Si Two t", "one Two\ntwo two\n"),
        ("-iS Two t", "one Two\n"),
        ("--column wo t", "1:6:one Two\n3:2:two two\n"),
        ("--vimgrep two t", "t:3:1:two two\nt:3:5:two two\n"),
        ("--replace <$1> t(w)o t", "<w> <w>\n"),
        ("-o --replace ${x}! (?<x>.)wo t", "T!\nt!\nt!\n"),
        ("--replace > ^ t", ">one Two\n>three\n>two two\n"),
        ("--heading -n three t t", "t\n2:three\n\nt\n2:three\n"),
        (r"--multiline -nA1 Two\nth t", "1:one Two\n2:three\n3-two two\n"),
        (r"--multiline -no Two\nth t", "1:Two\n2:th\n"),
        (r"--multiline -x three\n.* t", "three\ntwo two\n"),
        (r"--multiline -c e\n t", "1\n"),
        (r"--multiline -v Two\nth t", "two two\n"),
        (r"--multiline --replace + o\nt t", "one Tw+hree\n"),
        (r"--multiline --vimgrep o\nt t", "t:1:7:one Two\n"),
        ("-n o --and e t", "1:one Two\n"),
        ("-nB1 o --not e t", "2-three\n3:two two\n"),
        ("-v one --not three t", "two two\n"),
    ] {
        assert_eq!(folder.found(search), expected, "{search}");
    }
    let red = |text| format!("\x1b[01;31m\x1b[K{text}\x1b[m\x1b[K");
    let expected = format!("{} {}\nthree\n", red("one"), red("Two"));
    assert_eq!(folder.found("--color=always -A1 Two --and one t"), expected);
}

#[test]
fn json_follows_ripgreps_schema() {
    let folder = Folder::new();
    folder.write("t", b"a \"b\"\n\xFF\nrest");
    let found = folder.found("--json -A1 b t");
    let messages: Vec<Value> = found.lines().map(|line| line.parse().unwrap()).collect();
    let path = json!({"text": "t"});
    let expected = [
        json!({"type": "begin", "data": {"path": path}}),
        json!({"type": "match", "data": {
            "path": path, "lines": {"text": "a \"b\"\n"}, "line_number": 1, "absolute_offset": 0,
            "submatches": [{"match": {"text": "b"}, "start": 3, "end": 4}],
        }}),
        json!({"type": "context", "data": {
            "path": path, "lines": {"bytes": "/wo="}, "line_number": 2, "absolute_offset": 6,
            "submatches": [],
        }}),
    ];
    assert_eq!(messages[..3], expected);
    for (message, kind) in messages[3..].iter().zip(["end", "summary"]) {
        let stats = &message["data"]["stats"];
        assert_eq!(
            json!([message["type"], stats["matches"], stats["bytes_searched"]]),
            json!([kind, 1, 12])
        );
    }
    assert_eq!(messages.len(), 5);
}

#[test]
fn stats_add_up_over_files() {
    let folder = Folder::new();
    folder.write("t", "a a\nb\na\n").write("u", "b\n");
    let expected = "a a\na\n\n3 matches\n2 matched lines\n1 files contained matches\n\
                    2 files searched\n6 bytes printed\n10 bytes searched\n";
    let found = folder.found("-h --stats a t u");
    assert!(found.starts_with(expected), "{found}");
    let found = folder.found(r"--stats --multiline -c a\nb t");
    assert!(found.starts_with("1\n\n1 matches\n2 matched lines\n"), "{found}");
}

#[test]
fn the_man_page_and_the_completions_know_the_flags() {
    let folder = Folder::new();
    for words in
        [&["man"][..], &["completions", "bash"], &["completions", "zsh"], &["grep", "--help"]]
    {
        let outcome = Outcome::of(folder.program(env!("CARGO_BIN_EXE_nerode")).args(words), b"");
        assert!(outcome.code == 0 && outcome.stdout.contains("vimgrep"), "{words:?}: {outcome:?}");
    }
}

#[test]
fn explain_reads_a_pattern_in_the_syntax_that_is_named() {
    let folder = Folder::new();
    let explain = |words: &[&str]| {
        let mut command = folder.program(env!("CARGO_BIN_EXE_nerode"));
        Outcome::of(command.arg("explain").args(words), b"").stdout
    };
    assert!(explain(&["-G", "ab+c"]).contains(r#""ab+c""#));
    assert!(explain(&["-P", r"\Qa.c\E"]).contains(r#""a.c""#));
    assert!(explain(&["-P"]).contains(r#""-P""#));
}
