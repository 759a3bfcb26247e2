//! Paths, wildcards, pipes and the console on Windows.

use std::env;
use std::fs::{self, File};
use std::io::Write;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::{Command, Stdio};

use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;
use windows_sys::Win32::System::Console::{
    COORD, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, ReadConsoleOutputCharacterW,
    SetConsoleMode, SetConsoleOutputCP,
};

use crate::{Folder, Outcome};

const NERODE: &str = env!("CARGO_BIN_EXE_nerode");

fn project() -> Folder {
    let folder = Folder::new();
    for name in ["a.txt", "B.TXT", "d/é.txt", "d/e/f.rs", "d/e/out.log", "d/skip/g.rs"] {
        folder.write(name, "word\r\n");
    }
    folder.write(".git/HEAD", "").write(".gitignore", "d/e/*.log\r\n");
    let mut options = File::options();
    options.write(true).create_new(true).attributes(FILE_ATTRIBUTE_HIDDEN);
    options.open(folder.path().join("d/marked")).unwrap().write_all(b"word").unwrap();
    folder
}

#[test]
fn paths_take_either_slash_and_wildcards_are_expanded() {
    let folder = project();
    for (operands, expected) in [
        ("*.txt", "B.TXT a.txt"),
        (r"d\?.txt .\a.*", r".\a.txt d\é.txt"),
        ("d/*/*.rs", r"d\e\f.rs d\skip\g.rs"),
        (r"d\", r"d\e\f.rs d\skip\g.rs d\é.txt"),
        (r"--hidden -d1 d", r"d\marked d\é.txt"),
        (r"--exclude-dir skip\ -trust d", r"d\e\f.rs"),
        (r"--exclude f.rs d\e\f.rs a.txt", "a.txt"),
        (r"--exclude e\*.rs d\e\f.rs a.txt", "a.txt"),
        ("-g d/skip/* .", r".\d\skip\g.rs"),
    ] {
        let mut command = folder.program(NERODE);
        command.args(["grep", "-l", "--sort=path", "word"]).args(operands.split(' '));
        let outcome = Outcome::of(&mut command, b"");
        let names = outcome.stdout.lines().collect::<Vec<_>>().join(" ");
        assert_eq!((&*names, &*outcome.stderr), (expected, ""), "{operands}");
    }
    let missing = folder.grep("word *.c");
    assert!(missing.code == 2 && missing.stderr.starts_with("nerode: *.c: "), "{missing:?}");
}

#[test]
fn a_path_may_have_a_drive_or_the_verbatim_prefix() {
    let folder = project();
    for root in [folder.path().to_owned(), folder.path().canonicalize().unwrap()] {
        for operand in [root.join("d").join("e"), root.join("d").join("e").join("*.rs")] {
            let outcome = Outcome::of(folder.command(&["-Hc", "word"]).arg(operand), b"");
            assert!(outcome.stdout.ends_with("/d/e/f.rs:1\n"), "{outcome:?}");
            assert_eq!(outcome.stdout.lines().count(), 1, "{outcome:?}");
        }
    }
}

#[test]
fn a_name_links_to_a_url_with_its_drive() {
    let found = project().found("--color=always --hyperlink-format=default -H word d/é.txt");
    let url = found.split('\x1b').find_map(|part| part.strip_prefix("]8;;file:///")).unwrap();
    assert!(url[1..].starts_with(":/") && url.ends_with("/d/%C3%A9.txt"), "{url}");
}

#[test]
fn a_pipe_is_judged_on_its_head_however_the_writes_fall() {
    let text = ["word\n".repeat(15_000), "\0".to_owned()].concat();
    let outcome = Folder::new().pipe(text.as_bytes(), "word");
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("binary file matches"));
}

#[test]
fn a_copy_named_grep_is_gnu_grep() {
    let folder = project();
    let copy = folder.path().join("Grep.exe");
    fs::copy(NERODE, &copy).unwrap();
    let mut command = folder.program(copy.to_str().unwrap());
    let outcome = Outcome::of(command.args([r"x\|word", "a.txt", "d"]).stdin(Stdio::null()), b"");
    assert_eq!(
        (&*outcome.stdout, &*outcome.stderr),
        ("a.txt:word\r\n", "grep: d: Is a directory\n")
    );
}

/// The screen of a console that this process has to itself. A process without one runs `test` in
/// another that has, and gets nothing.
fn own_console(test: &str) -> Option<File> {
    /// The flag that gives a process a console of its own, with no window.
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    if env::var_os("NERODE_HAS_OWN_CONSOLE").is_some() {
        return Some(File::options().read(true).write(true).open("CONOUT$").unwrap());
    }
    let mut again = Command::new(env::current_exe().unwrap());
    again.arg(test).env("NERODE_HAS_OWN_CONSOLE", "1");
    let output = again.creation_flags(CREATE_NO_WINDOW).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
    None
}

#[test]
#[allow(unsafe_code)]
fn a_console_is_told_to_take_escapes_when_it_gets_colour() {
    let Some(screen) = own_console("a_console_is_told") else { return };
    let (folder, handle) = (project(), screen.as_raw_handle());
    let mode = || {
        let mut mode = 0;
        // SAFETY: The handle is open.
        assert_ne!(unsafe { GetConsoleMode(handle, &mut mode) }, 0);
        mode
    };
    // SAFETY: The handle is open.
    assert_ne!(unsafe { SetConsoleMode(handle, mode() & !ENABLE_VIRTUAL_TERMINAL_PROCESSING) }, 0);
    for (no_color, takes_escapes) in [("1", false), ("", true)] {
        let mut command = folder.command(&["word", "a.txt"]);
        command.env_remove("TERM").env("NO_COLOR", no_color).stdout(screen.try_clone().unwrap());
        assert!(command.status().unwrap().success());
        assert_eq!(mode() & ENABLE_VIRTUAL_TERMINAL_PROCESSING != 0, takes_escapes);
    }
}

#[test]
#[allow(unsafe_code)]
fn a_console_shows_text_whatever_its_code_page() {
    let Some(screen) = own_console("a_console_shows_text") else { return };
    // SAFETY: The call takes only a number, that of the code page of MS-DOS.
    assert_ne!(unsafe { SetConsoleOutputCP(437) }, 0);
    let folder = Folder::new();
    folder.write("é.txt", ["Жук €".as_bytes(), b"\xFF!\n"].concat());
    let mut command = folder.command(&["-aH", "--no-heading", "--color=never", "Жук", "é.txt"]);
    assert!(command.stdout(screen.try_clone().unwrap()).status().unwrap().success());
    let (handle, corner) = (screen.as_raw_handle(), COORD { X: 0, Y: 0 });
    let (mut line, mut count) = ([0; 40], 0);
    // SAFETY: The handle is open, and `line` has room for the characters that are asked for.
    let answer =
        unsafe { ReadConsoleOutputCharacterW(handle, line.as_mut_ptr(), 40, corner, &mut count) };
    assert_ne!(answer, 0);
    assert_eq!(String::from_utf16_lossy(&line).trim_end(), "é.txt:Жук €\u{FFFD}!");
}
