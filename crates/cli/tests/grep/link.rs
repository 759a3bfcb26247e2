//! Through a link named grep, egrep or fgrep, the command is GNU grep.

use crate::{Folder, Outcome};

fn run(folder: &Folder, locale: &str, line: &[u8], input: &[u8]) -> Outcome {
    use std::os::unix::ffi::OsStrExt;

    let mut words = line.split(|&byte| byte == b' ').map(std::ffi::OsStr::from_bytes);
    let mut command = folder.linked(words.next().unwrap().to_str().unwrap());
    command.env("LC_ALL", locale).env("NERODE_CONFIG_PATH", "missing");
    Outcome::of(command.args(words), input)
}

#[test]
fn the_name_chooses_the_syntax_and_the_locale_the_characters() {
    let folder = Folder::new();
    for (locale, line, input, expected) in [
        ("C", &br"grep a+\|^b"[..], &b"a+\naa\nb\n"[..], "a+\nb\n"),
        ("C", b"egrep -x a+", b"a+\naa\n", "aa\n"),
        ("C", b"fgrep .", b"a\n.\n", ".\n"),
        ("C", b"grep -cx ..", "é\n".as_bytes(), "1\n"),
        ("en_GB.utf8", b"grep -cx .", "é\n".as_bytes(), "1\n"),
        ("POSIX", br"grep -cP \x89P", b"\x89PNG\n", "1\n"),
        ("C", "grep -cP [é]{2}".as_bytes(), "é\n".as_bytes(), "1\n"),
        ("C", b"grep -n [\x80-\xFF]", b"a\n\xE9\n", "2:\\xe9\n"),
        ("C", b"egrep -o \xE9+", b"a\xE9\xE9\n", "\\xe9\\xe9\n"),
        ("C", b"grep -n ^a$", b"\xEF\xBB\xBFa\na\r\na\n", "3:a\n"),
        ("C", b"grep -c a", b"a\ra\r", "1\n"),
        ("C", b"grep a|b", b"a\n", ""),
        ("C", br"egrep a\|b", b"a\n", ""),
    ] {
        let outcome = run(&folder, locale, line, input);
        assert_eq!((&*outcome.stdout, &*outcome.stderr), (expected, ""), "{}", line.escape_ascii());
    }
}

#[test]
fn a_directory_is_searched_only_on_request_and_then_whole() {
    let folder = Folder::new();
    folder.write("dir/.ignore", "*\nhit\n");
    let refused = run(&folder, "C", b"grep hit dir", b"");
    assert_eq!((refused.code, &*refused.stderr), (2, "grep: dir: Is a directory\n"));
    assert_eq!(run(&folder, "C", b"grep -r hit dir", b"").stdout, "dir/.ignore:hit\n");
}

#[test]
fn a_line_that_is_not_in_the_locales_encoding_is_binary() {
    let outcome = run(&Folder::new(), "C.UTF-8", b"grep a", b"a\na\xE9\nab\n");
    assert_eq!(outcome.stdout, "a\nab\n");
    assert_eq!(outcome.stderr, "grep: (standard input): binary file matches\n");
}
