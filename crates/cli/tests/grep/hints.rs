//! A search that was probably meant another way says what to type.

use crate::Folder;

/// The number of that error on Unix and on Windows.
const NO_SUCH_FILE: i32 = 2;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("t", "cat\ndog\ncafé\n").write("latin", b"user=Ren\xE9 500\n");
    folder.write("marked", "\u{FEFF}id\n").write("joined", "a\n\u{FEFF}id\n");
    folder.write("dir/nfd", "Zoe\u{308} cafe\u{301}\n");
    folder.write("spaced", "cow\ndog \n");
    folder
}

#[test]
fn a_miss_earns_one_hint_and_the_advice_finds_the_line() {
    let folder = folder();
    for (search, advice, mended) in [
        (r"cat\|dog t", "-G", r"-G cat\|dog t"),
        (r"-E ca\+t t", "-G", r"-G ca\+t t"),
        (r"-P do\{1,2\}g t t", "-G", r"-G do\{1,2\}g t"),
        (r"cats\? t", "-G", r"-G cats\? t"),
        (r"cat\ndog t", "--multiline", r"--multiline cat\ndog t"),
        (r"-U cat\s+dog t", "--multiline", r"--multiline cat\s+dog t"),
        (r"-E \d{3} latin", "-P", r"-P \d{3} latin"),
        ("--color never dog t", "--color=never", "--color=never dog t"),
        ("user=.*500 latin", "--no-unicode", "--no-unicode user=.*500 latin"),
        ("-U user=.*500 latin", "--no-unicode", "--no-unicode user=.*500 latin"),
        (r"^\x{FEFF} marked", "-U", r"-U ^\x{FEFF} marked"),
        (r"^\xEF\xBB\xBF marked", "-U --no-unicode", r"-U --no-unicode ^\xEF\xBB\xBF marked"),
        ("-U ^id marked", "byte-order mark", "^id marked"),
        ("^id joined", r"^\x{FEFF}?", r"^\x{FEFF}?id joined"),
        ("café dir", r"\p{M}", r"cafe\p{M} dir"),
        ("-iF ZOË dir/nfd", "decomposed", r"-i ZOE\p{M} dir"),
        ("cafe\u{301} t", "try café", "café t"),
        ("-r <$1> (d)og t", "--replace", "--replace <$1> (d)og t"),
        ("-f spaced t", "spaced:2: ", "dog t"),
        ("-r X dog t", "--replace", "--replace X dog t"),
        (r"-F cat\ndog t", "--multiline", r"--multiline cat\ndog t"),
        (r"-F --multiline cat\ndog t", "without -F", r"--multiline cat\ndog t"),
    ] {
        let outcome = folder.grep(search);
        let missing = std::io::Error::from_raw_os_error(NO_SUCH_FILE).to_string();
        let missing = missing.split(" (os").next().unwrap();
        let hints: Vec<_> = outcome.stderr.lines().filter(|it| !it.contains(missing)).collect();
        assert!(matches!(hints[..], [hint] if hint.contains(advice)), "{search}: {outcome:?}");
        assert!(outcome.code > 0 && outcome.stdout.is_empty(), "{search}: {outcome:?}");
        assert_ne!(folder.found(mended), "");
    }
}

#[test]
fn an_honest_miss_or_a_hit_earns_none() {
    let folder = folder();
    for search in [
        r"c\+\+ t",
        r"f\(x\)\s\{ t",
        r"a\\|z{9} latin",
        r"x[\|\n]y t",
        r"-F cat\|dog t",
        r"-G x\|y t",
        r"-s cat\|dog t",
        r"cat|a\|b t",
        r"\p{Greek}+ t",
        "-U cow t",
        "-z cow t",
        "naïve t",
        "café t dir",
    ] {
        assert_eq!(folder.grep(search).stderr, "", "{search}");
    }
}

#[test]
fn a_replacement_after_the_pattern_earns_the_hint_too() {
    assert!(folder().grep("dog -r X t").stderr.contains("--replace"));
    assert!(!folder().grep("-r dog t missing").stderr.contains("--replace"));
}

#[test]
fn a_pattern_that_only_pcre_reads_is_refused_with_the_flag_for_it() {
    let folder = folder();
    for pattern in [r"dog\Z", r"\Qdog\E", r"d\Kog", r"\h?dog"] {
        let outcome = folder.grep(&format!("{pattern} t"));
        assert!(outcome.code == 2 && outcome.stderr.contains("-P"), "{outcome:?}");
        assert_ne!(folder.found(&format!("-P {pattern} t")), "");
    }
    assert!(!folder.grep("(dog t").stderr.contains("-P"));
}

#[test]
fn ripgreps_dash_zero_ends_names_in_nul_or_says_what_does() {
    let folder = folder();
    assert_eq!(folder.found("--files -0 t"), "t\0");
    let outcome = folder.grep("-l0 cat t");
    assert!(outcome.stdout == "t\n" && outcome.stderr.contains("-Z"), "{outcome:?}");
}

#[test]
fn a_repeat_that_looks_possessive_is_explained_even_if_it_matches() {
    let outcome = Folder::new().pipe(b"1234\n", r"-o \d{1,3}+");
    assert_eq!((outcome.code, &*outcome.stdout), (0, "1234\n"));
    assert!(outcome.stderr.contains("-P"), "{outcome:?}");
}

#[test]
fn a_file_that_stays_compressed_is_not_missed_in_silence() {
    let folder = folder();
    folder
        .write("logs/old", b"\x04\x22\x4D\x18\x64\x40\xA7\0\0\0\0")
        .write("jar", b"PK\x03\x04\0cat");
    // gzip's header, and a stored block that holds the start of another.
    let twice = b"\x1F\x8B\x08\0\0\0\0\0\0\x03\x01\x04\0\xFB\xFF\x1F\x8B\x08\0";
    folder.write("twice", twice);
    for (search, advice) in [
        ("dog logs/old", "lz4 -dc"),
        ("--search-zip dog logs", "lz4 -dc"),
        ("--search-zip dog jar", "unzip -p"),
        ("--search-zip dog twice", "compressed again, with gzip"),
    ] {
        assert!(folder.grep(search).stderr.contains(advice), "{search}");
    }
    assert_eq!(folder.grep("dog logs").stderr, "");
    assert_eq!(folder.found("-c cat jar"), "1\n");
}
