//! Reads the command line as `getopt` would.
//!
//! clap differs from it in three ways that matter to grep: it has no `-NUM`, it drops the `=` of
//! `-e=x`, and it takes the `-x` of `-e -x` for a flag. So each option with a value is respelled
//! `--name=value` before clap sees it.

use std::ffi::{OsStr, OsString};

use clap::{Arg, Command};
use clap_lex::OsStrExt;

/// Respells `words`, the arguments after `grep`, for the parser `command`.
pub fn respell(command: &Command, mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut respelled = Vec::new();
    while let Some(word) = words.next() {
        if word == "--" {
            respelled.push(word);
            respelled.extend(words);
            break;
        } else if let Some(name) = word.strip_prefix("--") {
            let name = name.to_str().and_then(|name| long_with_value(command, name));
            let joined = name.and_then(|name| Some(join(name, &words.next()?)));
            respelled.push(joined.unwrap_or(word));
        } else if let Some(cluster) = word.strip_prefix("-").filter(|rest| !rest.is_empty()) {
            split_cluster(command, cluster, &mut words, &mut respelled);
        } else {
            respelled.push(word);
        }
    }
    respelled
}

/// Splits a cluster such as the `in12eword` of `-in12eword` into its options.
fn split_cluster(
    command: &Command,
    mut cluster: &OsStr,
    words: &mut impl Iterator<Item = OsString>,
    respelled: &mut Vec<OsString>,
) {
    while let Some(&first) = cluster.as_encoded_bytes().first() {
        if !first.is_ascii_alphanumeric() {
            // No such option, as clap will say, unless a second dash made it a long one.
            let dash = OsStr::new(if first == b'-' { "-?" } else { "-" });
            return respelled.push([dash, cluster].into_iter().collect());
        }
        let digits = cluster.as_encoded_bytes().iter().take_while(|byte| byte.is_ascii_digit());
        let head = String::from_utf8_lossy(&cluster.as_encoded_bytes()[..digits.count().max(1)]);
        cluster = cluster.strip_prefix(&head).unwrap_or_default();
        if first.is_ascii_digit() {
            respelled.push(format!("--context={head}").into());
            continue;
        }
        let option = command.get_arguments().find(|arg| arg.get_short() == Some(first.into()));
        if let Some(name) = option.filter(|arg| needs_value(arg)).and_then(Arg::get_long) {
            let value = if cluster.is_empty() { words.next() } else { Some(cluster.to_owned()) };
            let alone = || format!("-{head}").into();
            return respelled.push(value.map_or_else(alone, |value| join(name, &value)));
        }
        respelled.push(format!("-{head}").into());
    }
}

/// The full name of the long option that `name` spells or abbreviates, if it needs a value.
fn long_with_value<'c>(command: &'c Command, name: &str) -> Option<&'c str> {
    let exact = command.get_arguments().find(|arg| arg.get_long() == Some(name));
    let mut longer = command
        .get_arguments()
        .filter(|arg| arg.get_long().is_some_and(|long| long.starts_with(name)));
    let option = exact.or_else(|| longer.next().filter(|_| longer.next().is_none()))?;
    option.get_long().filter(|_| needs_value(option))
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}

fn join(name: &str, value: &OsStr) -> OsString {
    ["--".as_ref(), name.as_ref(), "=".as_ref(), value].into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_respelled_as_getopt_reads_them() {
        for (typed, expected) in [
            ("-12n x", "--context=12 -n x"),
            ("-1n2", "--context=1 -n --context=2"),
            ("-ie -5", "-i --regexp=-5"),
            ("-e=x -A3", "--regexp==x --after-context=3"),
            ("--regexp -- --max -1", "--regexp=-- --max-count=-1"),
            ("--color x - -- -3", "--color x - -- -3"),
            ("-e", "-e"),
        ] {
            let words = typed.split(' ').map(OsString::from);
            assert_eq!(respell(&super::super::parser(), words).join(OsStr::new(" ")), expected);
        }
    }
}
