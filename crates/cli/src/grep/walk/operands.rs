//! Turns the operands into inputs, in their order or sorted.

use std::fs;
use std::path::Path;

use super::entry::{Entry, Input, Origin};
use super::scope::{DeviceAction, Directories, Scope, SortKey};
use super::tree::{Lookahead, Tree};

pub type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

/// Everything in the scope of `lookahead`.
pub fn entries<'a>(lookahead: &'a Lookahead<'a>) -> Entries<'a> {
    let scope = lookahead.scope;
    let entries: Entries<'_> = match scope.operands[..] {
        [] => Box::new(Tree::new(lookahead, Path::new(""))),
        _ => Box::new(scope.operands.iter().flat_map(|path| operand(lookahead, path))),
    };
    if scope.sort == SortKey::None { entries } else { sorted(scope, entries) }
}

fn operand<'a>(lookahead: &'a Lookahead<'a>, path: &'a Path) -> Entries<'a> {
    let scope = lookahead.scope;
    let input =
        |origin, live| Entry::Input(Input { path: path.to_owned(), directory: None, origin, live });
    let entry = if path.as_os_str() == "-" {
        Some(input(Origin::Stdin, true))
    } else {
        match fs::metadata(path).map(|metadata| metadata.file_type()) {
            Err(error) => Some(Entry::failure(path, &error)),
            Ok(kind) if kind.is_dir() => match scope.directories {
                _ if !scope.directory_names.admits_operand(path) => None,
                Directories::Skip => None,
                Directories::Refuse => Some(input(Origin::Operand, false)),
                _ => return Box::new(Tree::new(lookahead, path)),
            },
            Ok(kind) if !kind.is_file() && scope.devices == Some(DeviceAction::Skip) => None,
            Ok(kind) => (scope.file_names.admits_operand(path))
                .then(|| input(Origin::Operand, !kind.is_file())),
        }
    };
    Box::new(entry.into_iter())
}

fn sorted<'a>(scope: &Scope, entries: Entries<'a>) -> Entries<'a> {
    let mut entries: Vec<Entry> = entries.collect();
    entries.sort_by_cached_key(|entry| {
        let Entry::Input(Input { path, .. }) = entry else { return None };
        let time = match scope.sort {
            SortKey::Modified => fs::metadata(path).and_then(|file| file.modified()).ok(),
            SortKey::Accessed => fs::metadata(path).and_then(|file| file.accessed()).ok(),
            SortKey::Created => fs::metadata(path).and_then(|file| file.created()).ok(),
            SortKey::Path | SortKey::None => None,
        };
        Some((time, path.clone()))
    });
    if scope.descending {
        entries.reverse();
    }
    Box::new(entries.into_iter())
}
