//! What is searched in a repository is what Git lists. These tests are skipped without Git.
//!
//! `NERODE_GREP_SEED` and `NERODE_GREP_CASES` choose another or a longer run.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::process::Command;

use fastrand::Rng;

use crate::{Folder, Outcome, setting};

const NAMES: [&str; 14] =
    ["a", "b", "A", "ab", "a.c", "B.C", "{a,b}", "a b", "a ", "1", "[a]", "#a", "!a", "é"];
const PIECES: [&str; 34] = [
    "a",
    "b",
    "A",
    "a",
    "b",
    "/",
    "/",
    "*",
    "*",
    "**",
    "?",
    ".c",
    "{a,b}",
    "**/",
    "/**",
    "[ab]",
    "[!a]",
    "[^A-B]",
    "[A]",
    "[]a-]",
    "[[:digit:]]",
    "[[:upper:]]",
    "[[:no:]]",
    "[",
    r"\[a]",
    " ",
    r"\ ",
    "\t",
    "\\",
    "#",
    r"\#",
    r"\!",
    "é",
    "\r",
];

fn git(folder: &Folder, arguments: &str) {
    let outcome = Outcome::of(folder.program("git").args(arguments.split(' ')), b"");
    assert_eq!(outcome.code, 0, "git {arguments}: {outcome:?}");
}

fn has_git() -> bool {
    Command::new("git").arg("--version").output().inspect_err(|_| eprintln!("skipped")).is_ok()
}

/// The files under `place` that Git lists and those that would be searched, without hidden ones.
fn listings(folder: &Folder, place: &str, variables: &[(&str, &str)]) -> [BTreeSet<String>; 2] {
    let mut git = folder.program("git");
    git.args(["ls-files", "-coz", "--exclude-standard"]);
    [git, folder.command(&["--files", "-Z"])].map(|mut command| {
        command.current_dir(folder.path().join(place)).envs(variables.iter().copied());
        let outcome = Outcome::of(&mut command, b"");
        assert!(outcome.code < 2, "{outcome:?}");
        let names = outcome.stdout.split_terminator('\0');
        names
            .filter(|name| !name.starts_with('.') && !name.contains("/."))
            .map(Into::into)
            .collect()
    })
}

fn rules(rng: &mut Rng) -> String {
    let rule = |rng: &mut Rng| {
        let glob: String = (0..rng.usize(1..5)).map(|_| rng.choice(PIECES).unwrap()).collect();
        format!("{}{glob}\n", if rng.u8(..4) == 0 { "!" } else { "" })
    };
    (0..rng.usize(..8)).map(|_| rule(rng)).collect()
}

#[test]
fn random_rules_leave_the_files_that_git_lists() {
    if !has_git() {
        return;
    }
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(setting("NERODE_GREP_SEED", 7)));
    git(&folder, "init -q r");
    for _ in 0..setting("NERODE_GREP_CASES", 500).div_ceil(100) {
        let mut directories = vec!["r/t".to_owned()];
        for _ in 0..6 {
            let parent = &directories[rng.usize(..directories.len())];
            directories.push(format!("{parent}/{}", rng.choice(NAMES).unwrap()));
        }
        let files = directories.iter().flat_map(|it| NAMES.map(|name| format!("{it}/{name}")));
        for file in files.filter(|file| !directories.contains(file)) {
            folder.write(&file, "");
        }
        for _ in 0..12 {
            let mut files: Vec<_> =
                directories.iter().map(|it| format!("{it}/.gitignore")).collect();
            files.extend([".config/git/ignore", "r/.git/info/exclude"].map(String::from));
            let texts: Vec<_> = files.iter().map(|_| rules(&mut rng)).collect();
            files.iter().zip(&texts).for_each(|(file, text)| _ = folder.write(file, text));
            let fold = format!("'core.ignoreCase={}'", rng.bool());
            let [expected, listed] = listings(&folder, "r", &[("GIT_CONFIG_PARAMETERS", &fold)]);
            let differing: Vec<_> = expected.symmetric_difference(&listed).collect();
            assert!(differing.is_empty(), "{differing:?} {fold} {files:?} {texts:?}");
        }
        std::fs::remove_dir_all(folder.path().join("r/t")).unwrap();
    }
}

#[test]
fn stars_inside_a_name_are_read_as_the_installed_git_reads_them() {
    if !has_git() {
        return;
    }
    let folder = Folder::new();
    git(&folder, "init -q r");
    for name in ["ac", "a/c", "ab/c", "ab/d/c", "ab/d/e", "b/c", "c"] {
        folder.write(&format!("r/{name}"), "");
    }
    for rules in ["a**/c", "a**/**/c", "?**/c", "a**/d**/c", "c\n!/a**", r"**\/c", r"a**\/c"] {
        folder.write("r/.gitignore", rules);
        let [expected, listed] = listings(&folder, "r", &[]);
        assert_eq!(listed, expected, "{rules}");
    }
}

#[test]
fn settings_come_from_every_place_that_git_reads() {
    if !has_git() {
        return;
    }
    let setting = "[core]\n\texcludesFile = ~/rules\n\tignoreCase\n";
    let include = |condition| format!("[includeIf \"{condition}\"]\npath = setting");
    let plain = "[include]\npath = setting".to_owned();
    let own = "[include]\npath = ~/setting".to_owned();
    let counted = [
        ("GIT_CONFIG_COUNT", "1"),
        ("GIT_CONFIG_KEY_0", "Include.Path"),
        ("GIT_CONFIG_VALUE_0", "~/setting"),
    ];
    for (file, text, variables, holds) in [
        (".gitconfig", plain.clone(), &[][..], true),
        (".config/git/config", own.clone(), &[], true),
        ("r/.git/config.worktree", own, &[], true),
        (".gitconfig", include("gitdir:~/r/"), &[], true),
        (".gitconfig", include("gitdir:./r/"), &[], true),
        (".gitconfig", include("gitdir:R/"), &[], false),
        (".gitconfig", include("gitdir/i:R/.git"), &[], true),
        (".gitconfig", include("onbranch:work/"), &[], true),
        (".gitconfig", include("onbranch:work"), &[], false),
        (".gitconfig", include("hasconfig:remote.*.url:here:*/**"), &[], true),
        (".gitconfig", plain, &[("GIT_CONFIG_GLOBAL", "/dev/null")], false),
        ("unused", String::new(), &[("GIT_CONFIG_SYSTEM", "HOME/setting")], true),
        ("unused", String::new(), &counted, true),
    ] {
        let folder = Folder::new();
        git(&folder, "init -q -b work/x r");
        git(&folder, "-C r remote add origin here:a/b");
        git(&folder, "-C r config extensions.worktreeConfig true");
        folder.write("setting", setting).write("rules", "/sub/X\n").write(file, &text);
        folder.write("r/sub/x", "").write("r/sub/sub/x", "");
        let home = folder.path().to_str().unwrap();
        let values: Vec<_> = variables.iter().map(|it| it.1.replace("HOME", home)).collect();
        let mut variables: Vec<_> =
            variables.iter().zip(&values).map(|(a, b)| (a.0, &**b)).collect();
        variables.push(("GIT_CONFIG_NOSYSTEM", "0"));
        let [expected, listed] = listings(&folder, "r/sub", &variables);
        assert_eq!((&listed, listed.contains("x")), (&expected, !holds), "{text} {variables:?}");
    }
}

#[test]
fn a_linked_work_tree_has_the_rules_of_its_repository() {
    if !has_git() {
        return;
    }
    let folder = Folder::new();
    git(&folder, "init -q r");
    git(&folder, "-C r -c user.name=a -c user.email=a commit -q --allow-empty -m a");
    git(&folder, "-C r worktree add -q ../w");
    git(&folder, "-C r config core.excludesFile .mine");
    folder.write("r/.git/info/exclude", "\u{FEFF}/a\r\n").write("w/.mine", "d/b").write("all", "*");
    folder.write("w/a", "").write("w/d/a", "").write("w/d/b", "");
    symlink("../../all", folder.path().join("w/d/.gitignore")).unwrap();
    for place in ["w", "w/d"] {
        let [expected, listed] = listings(&folder, place, &[]);
        assert_eq!((&listed, listed.len()), (&expected, 1));
    }
}
