//! `--search-zip`. Each archive holds [`rows`], as written by gzip, zstd, xz and `bzip2 -1`.

use std::io::{BufRead, BufReader, Write};

use crate::Folder;

const ARCHIVES: [(&str, &[u8]); 4] = [
    ("gzip", include_bytes!("archives/rows.gz")),
    ("zstd", include_bytes!("archives/rows.zst")),
    ("xz", include_bytes!("archives/rows.xz")),
    ("bzip2", include_bytes!("archives/rows.bz2")),
];

fn rows() -> String {
    (0..40_000).map(|index| format!("row {}\n", index / 100)).collect()
}

#[test]
fn an_archive_is_known_by_its_content_and_its_members_are_one_text() {
    let folder = Folder::new();
    folder.write("dir/plain.gz", "BZh9 row 399\n");
    for (format, archive) in ARCHIVES {
        let twice = archive.repeat(2);
        folder.write("dir/log", &twice);
        assert!(folder.found("--search-zip row dir/log") == rows().repeat(2), "{format}");
        let piped = folder.pipe(&twice, "--search-zip -n 399");
        assert!(piped.stdout.ends_with("\n80000:row 399\n"), "{format}");
        let counts = folder.found("--search-zip --sort=path -c 399 dir");
        assert_eq!(counts, "dir/log:200\ndir/plain.gz:1\n");
    }
}

#[test]
fn a_damaged_archive_gives_what_it_held_and_then_an_error() {
    let (folder, rows) = (Folder::new(), rows());
    for (format, archive) in ARCHIVES {
        let length = archive.len();
        let mut wrong_sum = archive.to_vec();
        wrong_sum[length - 2] ^= 0xFF;
        for (bytes, least) in [
            (&archive[..length * 3 / 4], rows.len() / 4),
            (&archive[..length - 1], rows.len()),
            (&wrong_sum, rows.len()),
        ] {
            let outcome = folder.write("log", bytes).grep("--search-zip ^ log");
            let text = outcome.stdout.trim_end_matches('\n');
            assert!(rows.starts_with(text) && text.len() + 1 >= least, "{format} {}", text.len());
            assert!(outcome.stderr.starts_with(&format!("nerode: log: the {format} data ")));
            assert_eq!(outcome.code, 2);
        }
    }
}

#[test]
fn zeros_may_pad_the_members_and_nothing_else_may_follow_them() {
    let folder = Folder::new();
    for (format, archive) in ARCHIVES {
        for zeros in [1, 4, 100_000] {
            folder.write("log", [archive, &vec![0; zeros]].concat().repeat(2));
            assert_eq!(folder.found("--search-zip -c row log"), "80000\n", "{format}");
        }
        for junk in ["\n", "\0\0x", "(more than padding)"] {
            folder.write("log", [archive, junk.as_bytes()].concat());
            let outcome = folder.grep("--search-zip -c row log");
            assert_eq!((outcome.code, &*outcome.stdout), (2, "40000\n"));
            assert!(outcome.stderr.contains("is followed by bytes"), "{outcome:?}");
        }
    }
}

#[test]
fn no_damage_ends_the_search_any_other_way() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(6));
    for index in 0..100 {
        let mut archive = ARCHIVES[index % 4].1.to_vec();
        let end = if rng.bool() { 40 } else { archive.len() };
        let at = rng.usize(10..end);
        archive[at] ^= rng.u8(1..);
        folder.write(&format!("dir/{index}"), archive);
    }
    let outcome = folder.grep("--search-zip -ac 399 dir");
    assert_eq!(outcome.code, 2);
    assert!(outcome.stderr.lines().all(|line| line.contains(" data ")), "{}", outcome.stderr);
}

#[test]
fn a_member_from_a_live_pipe_is_searched_before_the_next_comes() {
    let folder = Folder::new();
    for (format, archive) in ARCHIVES {
        let mut child = folder.command(&["--search-zip", "-n", "w 399"]).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(archive).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "39901:row 399", "{format}");
        drop(stdin);
        child.wait().unwrap();
    }
}

#[test]
fn an_archive_that_is_searched_as_it_is_earns_a_hint() {
    let folder = Folder::new();
    for (format, archive) in ARCHIVES {
        folder.write("dir/log", archive);
        for search in ["needle dir/log", "-a nöödle dir/log", "-z needle dir"] {
            let outcome = folder.grep(search);
            assert_eq!((outcome.code, outcome.stderr.lines().count()), (1, 1), "{outcome:?}");
            assert!(outcome.stderr.contains(format) && outcome.stderr.contains("--search-zip"));
        }
        assert!(folder.grep("-zc ^ dir/log").stderr.contains("--search-zip"));
        assert_eq!(folder.grep("needle dir").stderr, "");
    }
}
