//! Files as people save them give the result of a clean file, or a hint.

use crate::Folder;

/// `text` in each form that is read without a flag.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let crlf = marked.replace('\n', "\r\n");
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        crlf.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

#[test]
fn every_form_of_a_text_gives_the_same_lines_by_path_and_by_pipe() {
    let folder = Folder::new();
    for form in forms("café\nno café\n\nend\n") {
        folder.write("text", &form);
        for (search, expected) in
            [("-nx café", "1:café\n"), ("-cE é$|d$", "3\n"), ("-n ^$", "3:\n")]
        {
            assert_eq!(
                folder.found(&format!("{search} text")).replace('\r', ""),
                expected,
                "{form:?}"
            );
            assert_eq!(folder.pipe(&form, search).stdout.replace('\r', ""), expected, "{form:?}");
        }
    }
}

#[test]
fn every_form_of_a_pattern_file_gives_the_same_lines() {
    let folder = Folder::new();
    folder.write("text", "café\nother\nend\n");
    for form in forms("café\nend\n") {
        folder.write("list", &form);
        assert_eq!(folder.found("-xFf list text"), "café\nend\n", "{form:?}");
        assert_eq!(folder.pipe(&form, "-f - text").stdout, "café\nend\n", "{form:?}");
    }
}

#[test]
fn a_blank_line_among_patterns_matches_everything_and_is_pointed_out() {
    let folder = Folder::new();
    let outcome = folder.write("list", "a\n\n").pipe(b"b\n", "-f list");
    assert_eq!(outcome.stdout, "b\n");
    assert!(outcome.stderr.starts_with("nerode: list:2: "), "{outcome:?}");
}

#[test]
fn a_final_cr_is_printed_and_can_be_found() {
    let folder = Folder::new();
    folder.write("text", "a\r\na\n");
    assert_eq!(folder.found("-n a$ text"), "1:a\r\n2:a\n");
    assert_eq!(folder.found(r"-n \r$ text"), "1:a\r\n");
}

#[test]
fn a_dot_matches_a_cr_unless_it_ends_the_line() {
    let folder = Folder::new();
    folder.write("text", "a\rb\r\n\r\nab\r\n");
    assert_eq!(folder.found("-n . text"), "1:a\rb\r\n3:ab\r\n");
    assert_eq!(folder.found("-oG a.*b text"), "a\rb\nab\n");
    assert_eq!(folder.grep("-E ^b|a$ text").code, 1);
}

#[test]
fn binary_takes_the_bytes_as_they_are() {
    let folder = Folder::new();
    folder.write("text", "\u{FEFF}a\na\r\na\n").write("latin", b"caf\xE9\n");
    assert_eq!(folder.found("-Unx a text"), "3:a\n");
    assert_eq!(folder.found("-UFf latin latin"), "caf\\xe9\n");
}

#[test]
fn a_legacy_code_page_is_text_and_can_be_decoded() {
    let folder = Folder::new();
    folder.write("latin", b"caf\xE9 noir\n").write("list", b"x\ncaf\xE9\n");
    assert_eq!(folder.found("noir latin"), "caf\\xe9 noir\n");
    assert_eq!(folder.found("--encoding latin-1 café latin"), "café noir\n");
    assert_eq!(folder.found("--encoding cp1252 -of list latin"), "café\n");
    let refused = folder.grep("-f list latin");
    assert!(
        refused.code == 2
            && refused.stderr.contains("list:2")
            && refused.stderr.contains("--encoding")
    );
}

#[test]
fn a_likely_miss_is_explained_once() {
    let folder = Folder::new();
    folder.write("latin", b"caf\xE9 noir\n").write("crlf", "a\r\nb\r\n");
    folder.write(
        "wide",
        "你好世界\n再见\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    for (search, advice) in [
        ("café latin latin", "--encoding"),
        ("caf.\\snoir latin", "--encoding"),
        ("再见 wide", "--encoding utf-16le"),
        (r"--multiline a\nb crlf", r"\r?\n"),
    ] {
        let outcome = folder.grep(search);
        assert_eq!((outcome.code, outcome.stderr.lines().count()), (1, 1), "{outcome:?}");
        assert!(outcome.stderr.contains(advice), "{outcome:?}");
    }
    assert_eq!(folder.found("--encoding utf-16le 再见 wide"), "再见\n");
}

#[test]
fn only_a_blank_crlf_line_is_blank() {
    let folder = Folder::new();
    folder.write("crlf", "a\r\n\r\nb\r\n");
    for pattern in ["^$", "(?m)^$", "-v (?m)^.+$"] {
        assert_eq!(folder.found(&format!("-n {pattern} crlf")), "2:\r\n");
    }
}

#[test]
fn a_word_may_touch_a_byte_of_a_legacy_code_page() {
    let folder = Folder::new();
    folder.write("latin", b"\xABwords\xBB\n");
    for pattern in ["words", "s?words?", "[a-z-]+", "x|w.*s"] {
        assert_eq!(folder.found(&format!("-ow {pattern} latin")), "words\n");
    }
    folder.write("latin", b"\xAB-v-\xBB x-v- \xC3\xA9-v-\n");
    for pattern in ["-v-", "-+v-", "[-v]{3}", "(?:-v-)?"] {
        assert_eq!(folder.found(&format!("-bowe {pattern} latin")), "1:-v-\n");
    }
}

#[test]
fn a_text_with_a_line_feed_is_numbered_by_them_however_long_its_progress_bar() {
    let folder = Folder::new();
    for (steps, end, number) in [(12_000, "\n", 2), (600_000, "\n", 2), (12_000, "", 12_001)] {
        let text = format!("{}{end}ERROR", "step 50%\r".repeat(steps));
        let wide = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for form in [text.into_bytes(), wide] {
            let expected = format!("{number}:ERROR\n");
            assert_eq!(folder.write("log", &form).found("-n ERROR log"), expected);
            assert_eq!(folder.pipe(&form, "-n ERROR").stdout, expected);
        }
    }
}
