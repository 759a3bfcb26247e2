//! Matching with `*`, and the wildcards in operands that a Windows shell leaves to the command.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// Whether `text` fits `pattern`, in which a star stands for any items and all else for one.
///
/// Only the last star is ever given more, since whatever an earlier one could take it can take
/// too. So the time is at most the product of the lengths.
pub fn fits<P, T>(
    pattern: &[P],
    text: &[T],
    is_star: impl Fn(&P) -> bool,
    takes: impl Fn(&P, &T) -> bool,
) -> bool {
    let (mut next, mut at, mut retry) = (0, 0, None);
    while at < text.len() {
        (next, at) = match (pattern.get(next), retry) {
            (Some(part), _) if is_star(part) => *retry.insert((next + 1, at)),
            (Some(part), _) if takes(part, &text[at]) => (next + 1, at + 1),
            (_, Some((next, at))) => *retry.insert((next, at + 1)),
            (_, None) => return false,
        };
    }
    pattern[next..].iter().all(is_star)
}

/// The paths that `*` and `?` in `operand` stand for, whatever their case. If there are none, it
/// is the operand itself, which will be reported as missing.
pub fn expand_wildcards(operand: PathBuf) -> Vec<PathBuf> {
    let mut paths = vec![PathBuf::new()];
    let mut expanded = false;
    for component in operand.components() {
        let name = component.as_os_str().to_string_lossy();
        if matches!(component, Component::Normal(_)) && name.contains(['*', '?']) {
            paths = paths.iter().flat_map(|directory| fitting(directory, &name)).collect();
            expanded = true;
        } else {
            paths.iter_mut().for_each(|path| path.push(component));
        }
    }
    paths.retain(|path| expanded && path.exists());
    if paths.is_empty() { vec![operand] } else { paths }
}

/// The entries of `directory` that fit `pattern`, sorted. As in a shell, a hidden one needs its dot.
fn fitting(directory: &Path, pattern: &str) -> Vec<PathBuf> {
    let folded = |text: &str| text.to_lowercase().chars().collect::<Vec<char>>();
    let pattern = folded(pattern);
    let entries = fs::read_dir(Path::new(".").join(directory)).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.retain(|name| {
        let name = folded(&name.to_string_lossy());
        (name[0] != '.' || pattern[0] == '.')
            && fits(&pattern, &name, |&sign| sign == '*', |&sign, &c| sign == '?' || sign == c)
    });
    names.sort();
    names.into_iter().map(|name| directory.join(name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_stand_for_the_paths_that_exist() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a/x.TXT", "a/y.rs", "b/é.txt", "b/.z.txt", "c/[1].txt"] {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        for (operand, expected) in [
            ("*/?.txt", &["a/x.TXT", "b/é.txt"][..]),
            ("*/y.rs", &["a/y.rs"]),
            ("b/*", &["b/é.txt"]),
            ("c/[1]*", &["c/[1].txt"]),
            ("a/*.c", &["a/*.c"]),
        ] {
            let expected: Vec<_> = expected.iter().map(|name| folder.path().join(name)).collect();
            assert_eq!(expand_wildcards(folder.path().join(operand)), expected);
        }
    }
}
