//! ripgrep's daily flags, its file of defaults, and what editors pass to it.

use std::process::Stdio;

use crate::{Folder, Outcome};

fn project() -> Folder {
    let folder = Folder::new();
    for name in ["a.rs", "B.TXT", "d/c.web", "d/e/f.rs", ".hid", "git", "dot", "local", "d/up"] {
        folder.write(name, "word\n");
    }
    folder.write("big", "word\n".repeat(300)).write("bin", "word\0");
    folder
        .write(".gitignore", "git\nup\n")
        .write(".ignore", "dot\n")
        .write(".extra", "*.{rs,web}\n");
    folder.write(".git/info/exclude", "local\n");
    folder
}

#[test]
fn flags_choose_the_files() {
    let folder = project();
    for (flags, expected) in [
        ("--files", "B.TXT a.rs big bin d/c.web d/e/f.rs"),
        ("--files --max-depth 1 d", "d/c.web"),
        ("--files -d0 d a.rs", "a.rs"),
        ("--files --max-filesize 1K -Trust", "B.TXT bin d/c.web"),
        ("--files --iglob *.txt -g *.RS", "B.TXT"),
        ("--files --glob-case-insensitive -g *.RS", "a.rs d/e/f.rs"),
        ("--files --type-add w:*.web --type-add x:include:w,rust -tx d", "d/c.web d/e/f.rs"),
        ("--files --type-clear rust --type-add rust:big -trust", "big"),
        ("--files --ignore-file .extra --one-file-system", "B.TXT big bin"),
        ("--files --no-ignore-parent --path-separator : d", "d:c.web d:e:f.rs d:up"),
        ("-ld1 --no-ignore-vcs word", "B.TXT a.rs big git local"),
        ("-ld1 --no-ignore-dot --no-ignore-exclude word", "B.TXT a.rs big dot local"),
        ("-ld1 -u word", "B.TXT a.rs big dot git local"),
        ("-ld1 -uu word", ".hid B.TXT a.rs big dot git local"),
        ("-ld1 -uuu word", ".hid B.TXT a.rs big bin dot git local"),
        ("-ld1 -. word", ".hid B.TXT a.rs big"),
        ("-c --include-zero -trust none", "a.rs:0 d/e/f.rs:0"),
    ] {
        let mut command = folder.command(&["--sort-files"]);
        let outcome = Outcome::of(command.args(flags.split(' ')).stdin(Stdio::null()), b"");
        let names = outcome.stdout.lines().collect::<Vec<_>>().join(" ");
        assert_eq!((&*names, &*outcome.stderr), (expected, ""), "{flags}");
    }
    std::fs::remove_dir_all(folder.path().join(".git")).unwrap();
    assert!(folder.found("--files d").contains("up"));
    assert!(!folder.found("--files --no-require-git d").contains("up"));
}

#[test]
fn only_flags_for_folders_turn_from_no_input_to_the_folder() {
    let folder = project();
    let run = |flags: &[&str]| Outcome::of(folder.command(flags).stdin(Stdio::null()), b"").stdout;
    assert_eq!(run(&["-Sc", "word"]), "0\n");
    assert!(run(&["--vimgrep", "word"]).contains("a.rs:1:1:word\n"));
    assert_eq!(folder.pipe(b"a word\n", "-trust word").stdout, "a word\n");
    assert!(folder.pipe(b"", "-trust word").stderr.contains("name a directory"));
}

#[test]
fn flags_shape_the_lines() {
    let folder = Folder::new();
    folder.write("t", "  go on, go\nné\nstop\n").write("abc", "a\nb\nc\n");
    for (search, expected) in [
        ("--count-matches go t", "2\n"),
        ("--count-matches -v go t", "2\n"),
        ("--trim --column go t", "1:3:go on, go\n"),
        ("-M4 -A2 go t", "[Omitted long matching line]\nné\n[Omitted long context line]\n"),
        ("-M4 --column go t", "1:3:[Omitted long line with 2 matches]\n"),
        ("-M2 --max-columns-preview é t", "né [... omitted end of long line]\n"),
        ("-M5 --max-columns-preview --trim --replace X go t", "X on, [... 1 more match]\n"),
        ("--passthru -n b abc abc", &"abc-1-a\nabc:2:b\nabc-3-c\n".repeat(2)),
        ("--passthru -m1 --replace X [bc] abc", "a\nX\nc\n"),
        ("--passthru -no on t", "1:on\n2-né\n3-stop\n"),
        ("--passthru -nov on t", "1-on\n2:né\n3:stop\n"),
        (r"--passthru --multiline -o p\n t", "  go on, go\nné\np\n"),
        ("--passthru -A0 b abc", "b\n"),
        ("--multiline --multiline-dotall a.b abc", "a\nb\n"),
        (r"-nC0 --field-match-separator \t --context-separator \x2B [ac] abc", "1\ta\n+\n3\tc\n"),
        (r"--multiline -n --replace , \n abc", "1:a,b,c,\n"),
        (r"--multiline -n --replace X [ac]\n abc", "1:X\n3:X\n"),
        (r"--multiline -A1 --replace X a\n abc", "X\nb\n"),
        ("-pH --color=never b abc", "abc\n2:b\n"),
        ("--color=ansi -n b abc", "\x1b[0m\x1b[32m2\x1b[0m:\x1b[0m\x1b[1m\x1b[31mb\x1b[0m\n"),
        (
            "--color=always --colors match:none --colors match:bg:9 b abc",
            "\x1b[0m\x1b[48;5;9mb\x1b[0m\n",
        ),
        (r"--engine auto -o a\K\n?|\Qc abc", "c\n"),
    ] {
        assert_eq!(folder.found(search), expected, "{search}");
    }
}

#[cfg(unix)]
#[test]
fn a_name_links_to_the_place_of_its_match() {
    let folder = Folder::new();
    folder.write("a#\x1b", "x\n yz\n");
    let path = folder.path().canonicalize().unwrap();
    let mut command =
        folder.command(&["--color=always", "--hyperlink-format=vscode", "-n", "z", "."]);
    let outcome = Outcome::of(command.env("GREP_COLORS", "mt=:fn=:ln=:se="), b"");
    let url = format!("vscode://file{}/a%23%1B:2:3", path.display());
    assert_eq!(outcome.stdout, format!("\x1b]8;;{url}\x1b\\./a#\x1b:2\x1b]8;;\x1b\\: yz\n"));
    assert!(!folder.found("--hyperlink-format=default z .").contains("]8"));
}

#[test]
fn a_file_gives_defaults_that_the_command_line_can_undo() {
    let folder = Folder::new();
    folder.write("t", "A.\nab\n");
    let run = |defaults: &str, flags: &str| {
        let mut command = folder.write("rc", defaults).command(&["a.", "t"]);
        Outcome::of(command.args(flags.split(' ')).env("NERODE_CONFIG_PATH", "rc"), b"")
    };
    let defaults =
        "\u{FEFF}# Mine\r\n--smart-case\r\n\r\n  --column \r\n-F\r\n--max-count\r\n1\r\n";
    for (flags, expected) in [
        ("-h", "1:1:A.\n"),
        ("--no-column -E -m2", "A.\nab\n"),
        ("--case-sensitive --no-fixed-strings", "2:1:ab\n"),
        ("--no-config", "ab\n"),
    ] {
        assert_eq!(run(defaults, flags).stdout, expected, "{flags}");
    }
    for (defaults, complaint) in [
        ("-i\n\n--glob *.rs\n-n", "rc:3: "),
        ("-m\n1\nword", "rc:3: 'word' is not a flag"),
        ("--max-depth=x", "rc:1: invalid value"),
    ] {
        let outcome = run(defaults, "-h");
        assert!(outcome.code == 2 && outcome.stderr.contains(complaint), "{outcome:?}");
    }
}

#[test]
fn what_editors_pass_works_or_is_refused_by_name() {
    let folder = project();
    for flags in [
        "--vimgrep -uu word",
        "--column --line-number --no-heading --color=always --smart-case -- word",
        "--files --hidden --follow --glob !.git",
        "-i --null -nH --no-heading --no-messages -g !*/ -e word a.rs",
        "--null --line-buffered --color=never --max-columns=1000 --path-separator / --smart-case \
         --no-heading --with-filename --line-number --search-zip -P -e word .",
        "--no-config --color=ansi --line-number --no-heading --no-column --with-filename word .",
        "--hidden --no-require-git --ignore-case -g !**/.git --max-filesize 17179869184 \
         --no-ignore-parent --follow --crlf --engine auto --fixed-strings --no-config \
         --no-ignore-global --json --threads 2 -- word .",
        "--case-sensitive --multiline --pcre2 --regexp word --json -- .",
    ] {
        let mut command = folder.command(&flags.split(' ').collect::<Vec<_>>());
        let outcome = Outcome::of(command.stdin(Stdio::null()), b"");
        assert!(
            outcome.stdout.contains("a.rs") && outcome.stderr.is_empty(),
            "{flags}: {outcome:?}"
        );
    }
    for flag in ["--pre", "--stop-on-nonmatch", "--hyperlink-format", "--colors", "--type-add"] {
        let outcome = folder.grep(&format!("-trust {flag} x word ."));
        assert!(outcome.code == 2 && outcome.stderr.contains(flag), "{outcome:?}");
    }
}
