//! Results do not depend on buffer edges, on the number of threads, or on how a file is read.
//! The reference is one thread reading the file as one block.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use super::options::{self, Request};
use super::run::search_all;

const FLAGS: &[&str] = &[
    "-n",
    "-b",
    "-v",
    "-c",
    "-o",
    "-w",
    "-A1",
    "-A3",
    "-B1",
    "-B4",
    "-C0",
    "-m1",
    "-m7",
    "-h",
    "-l",
    "-z",
    "--color=always",
    "--and=b",
    "--not=cc",
    "--column",
    "--replace=<$0>",
    "--multiline",
    "--passthru",
    "--count-matches",
    "-M4",
];
const PATTERNS: &[&str] = &["a", "abc", "^$", "c$", "^b+", "é.", "", "ab{3}", "[^a]{9}"];

struct Cut {
    head: usize,
    block: usize,
    threads: usize,
}

const WHOLE: Cut = Cut { head: 1 << 16, block: 1 << 16, threads: 1 };

fn search(flags: &[&str], paths: &[&Path], cut: &Cut) -> String {
    let threads = format!("-j{}", cut.threads);
    let words = flags.iter().copied().chain([&*threads]).map(OsString::from);
    let request = options::parse(words.chain(paths.iter().map(OsString::from)), None).unwrap();
    let Request::Search(mut config) = request else { return String::new() };
    config.advice = Default::default();
    (config.reading.head, config.reading.block) = (cut.head, cut.block);
    let output = tempfile::NamedTempFile::new().unwrap();
    let code = search_all(&config, output.reopen().unwrap()).unwrap();
    format!("{code:?} {}", fs::read(output.path()).unwrap().escape_ascii())
}

fn random_text(rng: &mut fastrand::Rng) -> String {
    let end = ["\n", "\n", "\r\n"][rng.usize(..3)];
    let line = |rng: &mut fastrand::Rng| {
        let length = if rng.u8(..20) == 0 { rng.usize(..200) } else { rng.usize(..6) };
        (0..length).map(|_| ['a', 'b', 'b', 'c', ' ', 'é'][rng.usize(..6)]).collect::<String>()
    };
    let lines: Vec<String> = (0..rng.usize(1..60)).map(|_| line(rng)).collect();
    format!("a{end}{}{}", lines.join(end), if rng.bool() { end } else { "" })
}

fn random_flags(rng: &mut fastrand::Rng) -> Vec<&'static str> {
    let mut flags: Vec<_> = (0..rng.usize(..5)).map(|_| FLAGS[rng.usize(..FLAGS.len())]).collect();
    flags.push(PATTERNS[rng.usize(..PATTERNS.len())]);
    flags
}

fn random_cut(rng: &mut fastrand::Rng) -> Cut {
    Cut { head: rng.usize(8..40), block: rng.usize(1..80), threads: rng.usize(1..5) }
}

/// All of `thorough` random cases if `NERODE_THOROUGH` is set, and else a tenth.
fn cases(thorough: usize) -> usize {
    if nerode_runtime::is_thorough() { thorough } else { thorough / 10 }
}

#[test]
fn cuts_and_threads_change_nothing() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    let paths = ["one", "two", "three"].map(|name| folder.path().join(name));
    for _ in 0..cases(400) {
        let paths: Vec<&Path> = paths[..rng.usize(1..=3)].iter().map(AsRef::as_ref).collect();
        let texts: Vec<String> = paths.iter().map(|_| random_text(&mut rng)).collect();
        for (path, text) in paths.iter().zip(&texts) {
            let marked = format!("\u{FEFF}{text}");
            let bytes = match rng.u8(..5) {
                0 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                1 => marked.into_bytes(),
                2 => text.replace("\r\n", "\n").replace('\n', "\r").into_bytes(),
                _ => text.clone().into_bytes(),
            };
            fs::write(path, bytes).unwrap();
        }
        let flags = random_flags(&mut rng);
        let cut = random_cut(&mut rng);
        assert_eq!(
            search(&flags, &paths, &cut),
            search(&flags, &paths, &WHOLE),
            "{flags:?} {texts:?}"
        );
    }
}

#[test]
fn a_mapped_file_gives_what_a_read_one_gives() {
    let (mut rng, file) = (fastrand::Rng::with_seed(5), tempfile::NamedTempFile::new().unwrap());
    for _ in 0..40 {
        let mut parts: Vec<String> = (0..20).map(|_| random_text(&mut rng)).collect();
        parts[rng.usize(1..20)].push_str(["", "\0"][rng.usize(..2)]);
        // The last 64 KiB of a file are always read.
        parts.push(format!("{}\n", "-".repeat(999)).repeat(70));
        fs::write(&file, parts.concat()).unwrap();
        let mut flags = random_flags(&mut rng);
        let cut = Cut { head: 8, block: rng.usize(20..300), threads: rng.usize(1..4) };
        flags.extend(["-I", "--no-mmap"]);
        let expected = search(&flags, &[file.path()], &Cut { head: 8, ..WHOLE });
        flags.push("--mmap");
        assert!(search(&flags, &[file.path()], &cut) == expected, "{flags:?} {:?}", &parts[..20]);
    }
}

#[test]
fn a_plain_string_gives_what_the_same_pattern_in_a_group_gives() {
    let (mut rng, file) = (fastrand::Rng::with_seed(7), tempfile::NamedTempFile::new().unwrap());
    for _ in 0..cases(120) {
        let mut parts = vec![format!("{}\n", "-".repeat(99)).repeat(10); 250];
        for _ in 0..rng.usize(..150) {
            parts[rng.usize(..250)] += &(random_text(&mut rng) + "\n");
        }
        parts[rng.usize(1..250)].push_str(["", "\0", "abc\0"][rng.usize(..3)]);
        fs::write(&file, parts.concat()).unwrap();
        let mut flags = random_flags(&mut rng);
        flags.pop();
        flags.extend(["-n", ["--mmap", "--no-mmap"][rng.usize(..2)]]);
        let string = ["a", "abc", "bb é"][rng.usize(..3)];
        let cut = Cut { head: 8, block: rng.usize(17_000..40_000), threads: rng.usize(1..3) };
        let [plain, grouped] = [string, &format!("(?:{string})")]
            .map(|pattern| search(&[&flags[..], &[pattern]].concat(), &[file.path()], &cut));
        assert!(plain == grouped, "{flags:?} {string}");
    }
}

#[test]
fn the_shortcuts_under_z_select_what_each_line_alone_would() {
    const PATTERNS: &str = r"a.b (?s)a.b ^b b$ (?m)^b a(?!.) a\nb (?<=a.)b x* [^a]b (?i)A.*C";
    let (mut rng, file) = (fastrand::Rng::with_seed(6), tempfile::NamedTempFile::new().unwrap());
    for pattern in PATTERNS.split(' ') {
        let regex = nerode::Regex::new(pattern).unwrap();
        let text = [(); 9].map(|()| random_text(&mut rng)).concat();
        let text = text.replace(' ', "\0").replace("cc", &"\0".repeat(70)) + "\0";
        fs::write(&file, &text).unwrap();
        let count = text.split_terminator('\0').filter(|line| regex.is_match(line)).count();
        let found = search(&["-zc", pattern], &[file.path()], &random_cut(&mut rng));
        assert!(found.ends_with(&format!(" {count}\\n")), "{pattern}: {found}, not {count}");
    }
}

#[test]
fn multi_line_matches_are_those_of_the_whole_text() {
    const PATTERNS: &str =
        r"a\nb \n\n \s+ \n ^ $ \Aa .\z (?s)c.{0,9}a (?<=b\n)b a(?=\r?\nb) \bcc\b é\n? cccc";
    let (mut rng, file) = (fastrand::Rng::with_seed(4), tempfile::NamedTempFile::new().unwrap());
    let patterns: Vec<_> = PATTERNS.split(' ').collect();
    for _ in 0..cases(400) {
        let filler = "-\n".repeat(rng.usize(..2) * 2000);
        let text = [random_text(&mut rng), filler, random_text(&mut rng)].concat();
        fs::write(&file, &text).unwrap();
        let mut flags = random_flags(&mut rng);
        flags.pop();
        flags.retain(|&flag| flag != "-z" && !flag.starts_with("--replace"));
        let pattern = patterns[rng.usize(..patterns.len())];
        flags.extend(["--multiline", pattern]);
        let expected = search(&flags, &[file.path()], &WHOLE);
        if pattern.contains("cc") {
            flags.push("--multiline-limit=1000");
        }
        let found = search(&flags, &[file.path()], &random_cut(&mut rng));
        assert_eq!(found, expected, "{flags:?} {text:?}");
    }
}

#[test]
fn binary_data_starts_at_the_same_line_however_it_is_cut() {
    let (mut rng, file) = (fastrand::Rng::with_seed(2), tempfile::NamedTempFile::new().unwrap());
    for _ in 0..150 {
        let text = ["first line\n", &random_text(&mut rng), "\0", &random_text(&mut rng)].concat();
        fs::write(&file, &text).unwrap();
        let mut flags = random_flags(&mut rng);
        flags.push(if rng.bool() { "-I" } else { "-c" });
        let cut = Cut { head: 8, ..random_cut(&mut rng) };
        let expected = search(&flags, &[file.path()], &Cut { head: 8, ..WHOLE });
        assert_eq!(search(&flags, &[file.path()], &cut), expected, "{flags:?} {text:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_gives_what_a_file_gives() {
    use std::io::{self, Write};
    use std::os::fd::AsRawFd;

    let (mut rng, file) = (fastrand::Rng::with_seed(3), tempfile::NamedTempFile::new().unwrap());
    for _ in 0..150 {
        let text = random_text(&mut rng);
        fs::write(&file, &text).unwrap();
        let (reader, mut writer) = io::pipe().unwrap();
        writer.write_all(text.as_bytes()).unwrap();
        drop(writer);
        let pipe = format!("/proc/self/fd/{}", reader.as_raw_fd());
        let mut flags = random_flags(&mut rng);
        flags.retain(|&flag| flag != "-l");
        let piped = search(&flags, &[pipe.as_ref()], &random_cut(&mut rng));
        assert_eq!(piped, search(&flags, &[file.path()], &WHOLE), "{flags:?} {text:?}");
    }
}
