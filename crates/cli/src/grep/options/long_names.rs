//! The names of long flags: their abbreviations, their opposites, and what they are short for.

use clap::{Arg, Command};

/// GNU grep's flags. An abbreviation that it takes means the same here.
const GNU: &str = "after-context basic-regexp before-context binary binary-files byte-offset \
    color colour context count dereference-recursive devices directories exclude exclude-dir \
    exclude-from extended-regexp file files-with-matches files-without-match fixed-regexp \
    fixed-strings group-separator help ignore-case include initial-tab invert-match label \
    line-buffered line-number line-regexp max-count no-filename no-group-separator no-ignore-case \
    no-messages null null-data only-matching perl-regexp quiet recursive regexp silent text \
    unix-byte-offsets version with-filename word-regexp";

/// The other flags that may be abbreviated. Both lists are closed: any other flag is written in
/// full, so a new one cannot make an abbreviation ambiguous.
const ALSO_ABBREVIATED: &str = "and case-sensitive column encoding follow glob heading hidden \
    json multiline multiline-limit no-heading no-ignore no-line-number no-unicode not replace \
    size-limit smart-case sort sortr stats threads type type-list type-not vimgrep";

/// The flag that `name` spells or abbreviates.
pub fn find<'c>(parser: &'c Command, name: &str) -> Option<&'c Arg> {
    let only = |lists: &[&str]| {
        let names = lists.iter().flat_map(|list| list.split(' '));
        let mut flags = names.filter(|it| it.starts_with(name)).filter_map(|it| exact(parser, it));
        let first = flags.next()?;
        flags.all(|other| other.get_id() == first.get_id()).then_some(first)
    };
    exact(parser, name).or_else(|| only(&[GNU])).or_else(|| only(&[GNU, ALSO_ABBREVIATED]))
}

/// The flag that `name` undoes, as `no-hidden` does `hidden` and `messages` does `no-messages`.
pub fn undone_by<'c>(parser: &'c Command, name: &str) -> Option<&'c Arg> {
    let opposite = name.strip_prefix("no-").map_or_else(|| format!("no-{name}"), str::to_owned);
    exact(parser, &opposite)
        .filter(|flag| !flag.get_action().takes_values() || opposite == "encoding")
}

fn exact<'c>(parser: &'c Command, name: &str) -> Option<&'c Arg> {
    let has_alias = |flag: &&Arg| flag.get_all_aliases().is_some_and(|all| all.contains(&name));
    let flags = || parser.get_arguments();
    flags().find(|flag| flag.get_long() == Some(name)).or_else(|| flags().find(has_alias))
}

/// Whether the flag `name` makes sense only for a search of many files.
pub fn is_for_folders(name: &str) -> bool {
    const STARTS: &str = "exclude follow glob heading hidden iglob ignore-file include max-depth \
        max-filesize no-heading no-ignore no-require-git one-file-system pretty sort type \
        unrestricted vimgrep";
    name != "no-ignore-case" && STARTS.split(' ').any(|start| name.starts_with(start))
}

/// The flags that the switch `name` is short for.
pub fn expansion(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "pretty" => &["--color=always", "--heading", "--line-number"],
        "pcre2" => &["--engine=pcre2"],
        "auto-hybrid-regex" => &["--engine=auto"],
        "sort-files" => &["--sort=path"],
        _ => return None,
    })
}

/// What to do instead, if `name` is a flag of ripgrep's that has no like here.
pub fn refusal(name: &str) -> Option<&'static str> {
    Some(match name {
        "pre" | "pre-glob" => "pipe the command's output in, or use --search-zip",
        "hostname-bin" => "write the host's name into --hyperlink-format",
        "stop-on-nonmatch" => "--max-count stops after a number of lines",
        "debug" | "trace" => "--files lists what is searched, and `nerode explain` shows how",
        "generate" => "use `nerode man` or `nerode completions`",
        "pcre2-version" => "-P reads PCRE2's syntax, but does not use that library",
        _ => return None,
    })
}
