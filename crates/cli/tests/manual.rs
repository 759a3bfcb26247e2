//! Runs the `console` blocks of README.md and of every page under docs/.
//!
//! A line that starts with `$ ` is a command for bash, and the lines up to the next command are
//! what it prints on standard output and standard error. Among them, `...` stands for any lines.
//! A command goes on after a line that ends in a backslash, and through a here-document. The
//! commands of a page share one scratch folder, which holds copies of README.md and docs/.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

struct Example<'a> {
    command: String,
    output: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut examples: Vec<Example> = Vec::new();
    let (mut lines, mut inside) = (page.lines(), false);
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            inside = line == "```console";
        } else if let Some(command) = line.strip_prefix("$ ").filter(|_| inside) {
            examples
                .push(Example { command: whole_command(command, &mut lines), output: Vec::new() });
        } else if inside {
            examples.last_mut().expect("a console block starts with a command").output.push(line);
        }
    }
    examples
}

fn whole_command<'a>(first: &str, lines: &mut impl Iterator<Item = &'a str>) -> String {
    let mut command = first.to_owned();
    while command.ends_with('\\') {
        command = format!("{command}\n{}", lines.next().expect("the rest of the command"));
    }
    let end = first.split_once("<<").and_then(|(_, rest)| rest.split_whitespace().next());
    if let Some(end) =
        end.filter(|end| !end.starts_with('<')).map(|end| end.trim_matches(['\'', '"']))
    {
        let document: Vec<&str> = lines.take_while(|&line| line != end).collect();
        command = format!("{command}\n{}\n{end}", document.join("\n"));
    }
    command
}

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skip| fits(rest, &printed[skip..])),
        ([line, rest @ ..], [first, others @ ..]) => {
            line.trim_end() == first.trim_end() && fits(rest, others)
        }
        (_, []) => false,
    }
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    } else if from.exists() {
        fs::copy(from, to).unwrap();
    }
}

/// Runs the examples of `page`, and returns a complaint for each that prints something else.
fn check(root: &Path, page: &Path) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for name in ["README.md", "docs"] {
        copy(&root.join(name), &folder.path().join(name));
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_nerode")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap_or_default());
    let run = |example: &Example| {
        let mut shell = Command::new("bash");
        shell.arg("-c").arg(format!("exec 2>&1\n{}", example.command)).env("PATH", &path);
        let output = shell.current_dir(&folder).stdin(Stdio::null()).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        (!fits(&example.output, &printed.lines().collect::<Vec<_>>()))
            .then(|| format!("{}: $ {}\nprinted:\n{printed}", page.display(), example.command))
    };
    examples(&fs::read_to_string(page).unwrap()).iter().filter_map(run).collect()
}

#[test]
fn the_commands_in_the_manual_print_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page =
        |path: &PathBuf| path.is_file() && path.extension().is_some_and(|kind| kind == "md");
    let pages: Vec<PathBuf> = docs.chain([root.join("README.md")]).filter(is_page).collect();
    assert!(!pages.is_empty());
    let complaints: Vec<String> = pages.iter().flat_map(|page| check(&root, page)).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}
