//! What happens when files, pipes and disks let the search down.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};

use crate::{Folder, Outcome};

const LINE: &str = "a line of some length, with a match in it\n";

#[cfg(unix)]
#[test]
fn an_unreadable_file_or_a_loop_is_reported_and_the_rest_is_searched() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new();
    folder.write("dir/text", "match\n");
    symlink(".", folder.path().join("dir/loop")).unwrap();
    symlink("nowhere", folder.path().join("dir/broken")).unwrap();
    let outcome = folder.grep("-R match missing dir");
    assert_eq!((outcome.code, &*outcome.stdout), (2, "dir/text:match\n"));
    let mut messages: Vec<&str> = outcome.stderr.lines().collect();
    messages.sort_unstable();
    let expected = [
        "nerode: dir/broken: No such file or directory",
        "nerode: dir/loop: recursive directory loop",
        "nerode: missing: No such file or directory",
    ];
    assert_eq!(messages, expected);
    let silent = folder.grep("-sR match missing dir");
    assert_eq!((silent.code, &*silent.stderr), (2, ""));
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let folder = Folder::new();
    folder.write("text", LINE.repeat(100_000));
    for operands in [&["text"][..], &["text", "text", "text"], &["-"]] {
        let mut child = folder.command(&["-j3", "match"]).args(operands).spawn().unwrap();
        // Standard input stays open, so only the closed pipe can end a search of it.
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(LINE.as_bytes()).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        if cfg!(windows) && operands == ["-"] {
            // Only the next write can tell there.
            stdin.write_all(LINE.as_bytes()).unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    folder.write("small", LINE).write("large", LINE.repeat(100_000));
    for name in ["small", "large"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let outcome = Outcome::of(folder.command(&["match", name]).stdout(full), b"");
        assert_eq!(outcome.stderr, "nerode: write error: No space left on device\n");
        assert_eq!(outcome.code, 2);
    }
}

#[test]
fn a_file_that_shrinks_ends_early() {
    let folder = Folder::new();
    for flags in [["-j2", "--no-mmap"], ["-j2", "--mmap"], ["-aj1", "--mmap"]] {
        folder.write("text", LINE.repeat(500_000));
        let mut child = folder.command(&["match", "text"]).args(flags).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; LINE.len()]).unwrap();
        let file = File::options().write(true).open(folder.path().join("text")).unwrap();
        file.set_len(LINE.len() as u64 * 300_000).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
        assert!(output.stdout == LINE.repeat(299_999).as_bytes(), "{flags:?}");
    }
}

#[test]
fn a_plain_string_in_a_large_file_gives_what_its_regex_gives() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut text = LINE.repeat(150_000).into_bytes();
    for planted in [&b"needle"[..], b"\0"] {
        for _ in 0..4 * planted.len() {
            let at = rng.usize(if planted == b"\0" { 4 << 20 } else { 0 }..text.len() - 6);
            text[at..][..planted.len()].copy_from_slice(planted);
        }
        folder.write("text", &text);
        for flags in ["-nb --mmap", "-nC1 --no-mmap", "-cj1 --mmap", "-bj1 --no-mmap"] {
            let expected = folder.grep(&format!("{flags} needl[e] text"));
            assert_eq!(
                (expected.code, folder.grep(&format!("{flags} needle text"))),
                (0, expected)
            );
        }
    }
}

#[test]
fn the_output_file_is_not_searched() {
    let folder = Folder::new();
    folder.write("text", "match\n");
    let output = File::create(folder.path().join("found")).unwrap();
    let outcome = Outcome::of(folder.command(&["-r", "match"]).stdout(output), b"");
    assert_eq!(
        (outcome.code, &*outcome.stderr),
        (2, "nerode: found: input file is also the output\n")
    );
    assert_eq!(std::fs::read(folder.path().join("found")).unwrap(), b"text:match\n");
}

#[test]
fn a_line_from_a_live_pipe_is_printed_before_the_next_comes() {
    let folder = Folder::new();
    let mut child = folder.command(&["-n", "x"]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (written, expected) in [("x\n", "1:x"), ("y\nxx\nhalf", "3:xx"), (" x\n", "4:half x")] {
        stdin.write_all(written.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), expected);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_slow_reader_does_not_fill_the_memory() {
    let folder = Folder::new();
    folder.write("large", LINE.repeat(2_000_000)).write("small", LINE.repeat(5_000));
    for operands in [
        vec!["--mmap", "large"],
        vec!["--no-mmap", "large"],
        vec!["small"; 400],
        vec!["--multiline", "large"],
    ] {
        let mut child = folder.command(&["-j4", "-n", "match"]).args(operands).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 10]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(500));
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let [heap, peak] = ["RssAnon:", "VmHWM:"].map(|field| {
            let size = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
            size.trim_end_matches("kB").trim().parse::<u64>().unwrap()
        });
        drop(child.stdout.take());
        child.wait().unwrap();
        // The peak also counts the program's own pages, and those that are mapped of the 84 MB.
        assert!(heap < 26_000 && peak < 64_000, "{heap} kB of heap, {peak} kB at the peak");
    }
}

#[test]
fn a_multi_line_match_beyond_the_limit_is_an_error() {
    let folder = Folder::new();
    folder.write("text", ["<a>\n<b>\n<\n", &LINE.repeat(20_000), ">\n"].concat());
    let limited =
        |rest: &str| folder.grep(&format!("--multiline --multiline-limit=9000 {rest} text"));
    for rest in ["<[^>]*>", r"<a>|\n[^<]", r"-P <\Ka", "--replace=$1 <(a)"] {
        let Outcome { stderr, code, .. } = limited(rest);
        assert!(
            stderr.ends_with("9000 bytes; --multiline-limit allows more\n"),
            "{rest}: {stderr}"
        );
        assert_eq!(code, 2);
    }
    assert!(limited("<[^>]*>").stdout.starts_with("<a>\n"));
    assert_eq!(limited(r"-n b>\n<").stdout, "2:<b>\n3:<\n");
    assert_eq!(folder.found("--multiline -c <[^>]*> text"), "3\n");
}

#[test]
fn lines_longer_than_any_buffer_come_out_whole() {
    let folder = Folder::new();
    let long = format!("{}match\n", "x".repeat(3 << 20));
    folder.write("text", ["first\n", &long, "between\n", &long, "last"].concat());
    let expected = format!("1-first\n2:{long}3-between\n4:{long}5-last\n");
    for threads in ["-j1", "-j3"] {
        assert!(folder.found(&format!("{threads} -nC1 match text")) == expected);
    }
}
