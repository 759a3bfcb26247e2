//! From the arguments to a request.

use std::env;
use std::ffi::OsString;

use anyhow::bail;
use clap::{Args, Command, FromArgMatches};

use super::argv::Arguments;
use super::flags::Flags;
use super::patterns::Patterns;
use super::{compile, defaults, habits, long_names, printing, reading, scope};
use crate::grep::config::{Config, Mode};
use crate::grep::hint::Advice;
use crate::grep::ordered::Threads;
use crate::link::{Link, say};

/// What a command line asks for.
pub enum Request {
    Search(Box<Config>),
    Print(String),
    /// A search that plainly selects no line, which GNU grep ends without opening a file.
    Nothing,
}

/// Reads the arguments after `grep`. Prints the help or a usage error, and exits, where clap does.
pub fn parse(words: impl Iterator<Item = OsString>, link: Option<Link>) -> anyhow::Result<Request> {
    let parser = parser(link);
    let implied = match link {
        Some(Link::Egrep) => Some("-E".into()),
        Some(Link::Fgrep) => Some("-F".into()),
        Some(Link::Grep) | None => None,
    };
    let mut arguments = Arguments::read(&parser, implied.into_iter().chain(words), link.is_some())?;
    let may_mean_folder = arguments.names().any(long_names::is_for_folders);
    if link.is_none()
        && arguments.names().all(|name| name != "no-config")
        && let Some(defaults) = defaults::read(&parser)?
    {
        arguments = arguments.after(defaults);
    }
    let matches = parser.get_matches_from(arguments.respelled());
    let mut flags = Flags::from_arg_matches(&matches)?;
    if flags.files.type_list {
        return scope::type_list(&flags).map(Request::Print);
    }
    if link.is_some() {
        stand_in_for_gnu(&mut flags);
    }
    if arguments.has_dash_zero {
        read_dash_zero(&mut flags);
    }
    take_pattern(&mut flags)?;
    let reading = reading::reading(&flags)?;
    let report = printing::report(&flags);
    let patterns = Patterns::gather(&flags, &reading)?;
    let hopeless = !report.only_lists && (report.limit == 0 || patterns.select_nothing(&flags));
    if hopeless && report.mode != Mode::FilesWithoutMatch && !report.stats && !report.passes_all {
        return Ok(Request::Nothing);
    }
    let scope = scope::scope(&flags, &matches, may_mean_folder)?;
    let style = printing::style(&flags, &report, scope.operands.len())?;
    let spans = report.counts_matches() || (report.mode == Mode::Lines && style.shows_matches());
    let mut advice = Advice::default();
    if !flags.as_gnu {
        habits::remarks(&patterns, &flags).for_each(|remark| say(&remark));
        advice = habits::advice(&patterns, &flags, &reading, arguments.stray_colour.as_deref());
        let files = &flags.files;
        let picks_files =
            !(files.types.is_empty() && files.glob.is_empty() && files.iglob.is_empty());
        let reads_stdin = flags.operands.is_empty() && !scope.operands.is_empty();
        if may_mean_folder && picks_files && reads_stdin && report.messages {
            let hint = "standard input was searched; to search files, name a directory such as .";
            advice.on_a_miss = Some(hint.to_owned());
        }
    }
    Ok(Request::Search(Box::new(Config {
        matcher: compile::matcher(&patterns, &flags, &reading, spans)?,
        plain_string: compile::plain_string(&patterns, &flags, &reading),
        threads: Threads::new(flags.reading.threads.unwrap_or(0)),
        scope,
        reading,
        report,
        style,
        advice,
    })))
}

fn parser(link: Option<Link>) -> Command {
    let parser = Flags::augment_args(Command::new("grep")).no_binary_name(true);
    if link.is_none() {
        return parser.bin_name("nerode grep").display_name("nerode");
    }
    let version = concat!("(nerode) ", env!("CARGO_PKG_VERSION"), "\nCompatible with GNU grep.");
    let usage = "grep [OPTIONS] PATTERN [FILE]...";
    parser.version(version).override_usage(usage).mut_arg("type_not", |flag| flag.short(None))
}

/// Gives the syntax and the locale GNU grep's defaults.
fn stand_in_for_gnu(flags: &mut Flags) {
    let syntax = &mut flags.syntax;
    let is_chosen = syntax.extended_regexp || syntax.fixed_strings || syntax.perl_regexp;
    syntax.basic_regexp |= !is_chosen && flags.matching.engine.is_none();
    let set = |name| env::var(name).ok().filter(|locale| !locale.is_empty());
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default();
    flags.matching.no_unicode |= !locale.to_lowercase().replace('-', "").contains("utf8");
    flags.as_gnu = true;
}

/// Where only names are printed, context means nothing and `-0` was meant as ripgrep's. GNU grep
/// takes it with `-l` and `-L` too, so there it only earns a hint.
fn read_dash_zero(flags: &mut Flags) {
    let report = &flags.report;
    flags.layout.null |= report.list_files;
    let lists_names = report.files_with_matches || report.files_without_match;
    if lists_names && !flags.layout.null && !flags.as_gnu && !report.no_messages {
        say("-0 is GNU grep's --context=0 here; ripgrep's -0 is -Z (--null)");
    }
}

/// Makes the first operand the pattern, unless flags give the patterns or none is needed.
fn take_pattern(flags: &mut Flags) -> anyhow::Result<()> {
    let matching = &mut flags.matching;
    if matching.regexp.is_empty() && matching.file.is_empty() && !flags.report.list_files {
        if flags.operands.is_empty() {
            let name = if flags.as_gnu { "grep" } else { "nerode grep" };
            bail!("no pattern given\nUsage: {name} [OPTIONS] PATTERN [PATH]... (see --help)");
        }
        matching.regexp.push(flags.operands.remove(0));
        flags.has_bare_pattern = true;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelled(typed: &str, link: Option<Link>) -> String {
        let words = typed.split(' ').map(OsString::from);
        let arguments = Arguments::read(&parser(link), words, link.is_some()).unwrap();
        arguments.respelled().join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn flags_are_read_as_getopt_reads_them() {
        for (typed, expected) in [
            ("-12n x", "--context=12 --line-number -- x"),
            ("-1I2", "--context=1 -I --context=2 --"),
            ("-ie -5", "--ignore-case --regexp=-5 --"),
            ("-e=x -A3", "--regexp==x --after-context=3 --"),
            ("--regexp -- --max -1", "--regexp=-- --max-count=-1 --"),
            ("--color x - -- -3", "--color -- x - -3"),
            ("-e", "--regexp --"),
            ("-.d2 -Tc", "--hidden --max-depth=2 --type-not=c --"),
            ("--hidden --no-ignore-vcs -c --no-hidden --ignore-vcs", "--count --"),
        ] {
            assert_eq!(respelled(typed, None), expected);
        }
        assert_eq!(respelled("-Tc", Some(Link::Grep)), "--initial-tab --count --");
    }

    #[test]
    fn no_later_flag_takes_an_abbreviation_away() {
        for (typed, expected) in [
            ("--p", "--perl-regexp"),
            ("--ig", "--ignore-case"),
            ("--ignore", "--ignore-case"),
            ("--cou", "--count"),
            ("--col", "--color"),
            ("--o", "--only-matching"),
            ("--in", "--in"),
            ("--inc=x", "--include=x"),
            ("--no-m", "--no-messages"),
            ("--no-ignore-", "--no-ignore-case"),
            ("--multiline-=1", "--multiline-limit=1"),
            ("--en=x", "--encoding=x"),
            ("--gl=x", "--glob=x"),
            ("--st", "--stats"),
            ("--vers", "--version"),
        ] {
            assert_eq!(respelled(typed, None), format!("{expected} --"));
        }
    }
}
