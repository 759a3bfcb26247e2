//! Reads the command line as `getopt` would.
//!
//! clap differs from it in ways that matter to grep: it has no `-NUM`, it drops the `=` of `-e=x`,
//! it takes the `-x` of `-e -x` for a flag, and each new flag changes what its abbreviations mean.
//! So every flag is respelled `--name` or `--name=value` before clap sees it.

use std::env;
use std::ffi::{OsStr, OsString};

use anyhow::bail;
use clap::{Arg, Command};
use clap_lex::OsStrExt;

use super::long_names;

const SYNTAXES: [&str; 4] = ["basic-regexp", "extended-regexp", "fixed-strings", "perl-regexp"];

/// Some arguments, sorted into flags and operands.
#[derive(Default)]
pub struct Arguments {
    flags: Vec<Spelling>,
    pub operands: Vec<OsString>,
    /// The word after a bare `--color`, if that would be its value to ripgrep.
    pub stray_colour: Option<String>,
    /// Whether `-0` was typed, which is no context to GNU grep and `--null` to ripgrep.
    pub has_dash_zero: bool,
}

enum Spelling {
    /// A flag by its full name, with its value.
    Long(String, Option<OsString>),
    /// Undoes the earlier uses of the named flag.
    Undo(String),
    /// A flag that has no long name, or a word that clap is left to refuse.
    Other(OsString),
}

impl Arguments {
    /// Reads `words` for `parser`. `as_gnu` gives the short flags that ripgrep has too to GNU grep.
    pub fn read(
        parser: &Command,
        words: impl Iterator<Item = OsString>,
        as_gnu: bool,
    ) -> anyhow::Result<Arguments> {
        let (mut arguments, mut words) = (Arguments::default(), words.peekable());
        while let Some(word) = words.next() {
            if word == "--" {
                break;
            } else if let Some(flag) = word.strip_prefix("--") {
                arguments.long(parser, flag, &mut words)?;
                if let Some(Spelling::Long(name, None)) = arguments.flags.last()
                    && let Some(next) = words.peek().and_then(|next| next.to_str())
                    && name == "color"
                    && ["never", "always", "auto", "ansi"].contains(&next)
                {
                    arguments.stray_colour = Some(next.to_owned());
                }
            } else if let Some(cluster) = word.strip_prefix("-").filter(|rest| !rest.is_empty()) {
                arguments.cluster(parser, cluster, &mut words, as_gnu);
            } else {
                arguments.operands.push(word);
                if as_gnu && env::var_os("POSIXLY_CORRECT").is_some() {
                    break;
                }
            }
        }
        arguments.operands.extend(words);
        Ok(arguments)
    }

    /// The full names of the flags.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.flags.iter().filter_map(|flag| match flag {
            Spelling::Long(name, _) | Spelling::Undo(name) => Some(name.as_str()),
            Spelling::Other(_) => None,
        })
    }

    /// Puts `defaults` before these flags. A syntax among these replaces one among them.
    pub fn after(mut self, mut defaults: Arguments) -> Arguments {
        if self.names().any(|name| SYNTAXES.contains(&name)) {
            defaults.flags.extend(SYNTAXES.map(|name| Spelling::Undo(name.to_owned())));
        }
        self.flags.splice(..0, defaults.flags);
        self
    }

    /// The words for clap.
    pub fn respelled(&self) -> Vec<OsString> {
        let mut kept: Vec<&Spelling> = Vec::new();
        for flag in &self.flags {
            match flag {
                Spelling::Undo(undone) => {
                    kept.retain(|it| !matches!(it, Spelling::Long(name, _) if name == undone));
                }
                _ => kept.push(flag),
            }
        }
        let mut words = Vec::new();
        for flag in kept {
            match flag {
                Spelling::Long(name, Some(value)) => {
                    let parts: [&OsStr; 4] = ["--".as_ref(), name.as_ref(), "=".as_ref(), value];
                    words.push(parts.into_iter().collect());
                }
                Spelling::Long(name, None) => match long_names::expansion(name) {
                    Some(flags) => words.extend(flags.iter().map(OsString::from)),
                    None => words.push(format!("--{name}").into()),
                },
                Spelling::Other(word) => words.push(word.clone()),
                Spelling::Undo(_) => {}
            }
        }
        words.push("--".into());
        words.extend(self.operands.iter().cloned());
        words
    }

    /// Reads what follows `--`.
    fn long(
        &mut self,
        parser: &Command,
        flag: &OsStr,
        words: &mut impl Iterator<Item = OsString>,
    ) -> anyhow::Result<()> {
        let (name, value) = flag.split_once("=").map_or((flag, None), |(a, b)| (a, Some(b)));
        let (name, value) = (name.to_string_lossy(), value.map(OsStr::to_owned));
        let full_name = |flag: &Arg| flag.get_long().unwrap_or_default().to_owned();
        self.flags.push(if let Some(flag) = long_names::find(parser, &name) {
            let value = value.or_else(|| needs_value(flag).then(|| words.next()).flatten());
            Spelling::Long(full_name(flag), value)
        } else if let (Some(flag), None) = (long_names::undone_by(parser, &name), &value) {
            Spelling::Undo(full_name(flag))
        } else if let Some(advice) = long_names::refusal(&name) {
            bail!("ripgrep's --{name} is not supported; {advice}");
        } else {
            Spelling::Other(["--".as_ref(), flag].into_iter().collect())
        });
        Ok(())
    }

    /// Splits a cluster such as the `in12eword` of `-in12eword` into its flags.
    fn cluster(
        &mut self,
        parser: &Command,
        mut cluster: &OsStr,
        words: &mut impl Iterator<Item = OsString>,
        as_gnu: bool,
    ) {
        while let Some(&first) = cluster.as_encoded_bytes().first() {
            if !first.is_ascii_alphanumeric() && first != b'.' {
                // No such flag, as clap will say, unless a second dash made it a long one.
                let dash = OsStr::new(if first == b'-' { "-?" } else { "-" });
                return self.flags.push(Spelling::Other([dash, cluster].into_iter().collect()));
            }
            let bytes = cluster.as_encoded_bytes();
            let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let head = String::from_utf8_lossy(&bytes[..digits.max(1)]);
            cluster = cluster.strip_prefix(&head).unwrap_or_default();
            self.has_dash_zero |= head == "0";
            let long = |name: &str, value| Spelling::Long(name.to_owned(), value);
            let flag = parser.get_arguments().find(|arg| arg.get_short() == Some(first.into()));
            self.flags.push(match (first, flag.and_then(Arg::get_long)) {
                (b'0'..=b'9', _) => long("context", Some(head.as_ref().into())),
                (b'T', _) if as_gnu => long("initial-tab", None),
                (b'u', _) if as_gnu => long("unix-byte-offsets", None),
                (_, Some(name)) if flag.is_some_and(needs_value) => {
                    let rest = std::mem::take(&mut cluster);
                    let value = if rest.is_empty() { words.next() } else { Some(rest.to_owned()) };
                    let text = value.as_ref().and_then(|value| value.to_str());
                    let is_depth =
                        first == b'd' && text.is_some_and(|it| it.parse::<u64>().is_ok());
                    long(if is_depth && !as_gnu { "max-depth" } else { name }, value)
                }
                (_, Some(name)) => long(name, None),
                (_, None) => Spelling::Other(format!("-{head}").into()),
            });
        }
    }
}

fn needs_value(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}
