//! Turns the command line into one validated [`Config`]. Nothing past this module sees a flag.

mod argv;
mod flags;
mod patterns;

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context as _, bail};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use encoding_rs::Encoding;

use self::flags::{BinaryFiles, DirectoryAction, When};
pub use self::flags::{DeviceAction, Flags, SortKey};
use super::input::{Decoding, Reading};
use super::matcher::Matcher;
use super::ordered::Threads;
use super::print::{Format, Palette, Style};
use super::walk::{Directories, NameRules, Scope, Verdict};

/// Everything that a search is asked to do.
pub struct Config {
    pub matcher: Matcher,
    pub scope: Scope,
    pub reading: Reading,
    pub report: Report,
    pub style: Style,
    pub threads: Threads,
}

/// What is told about each input.
pub struct Report {
    pub mode: Mode,
    /// The number of selected lines after which an input is left.
    pub limit: u64,
    /// Lines of context before a selected line.
    pub before: usize,
    /// Lines of context after a selected line.
    pub after: usize,
    /// Whether an input that turns out to be binary is left at once.
    pub skip_binary: bool,
    /// Whether to count matches and time the search.
    pub stats: bool,
    /// Whether to name the files that cannot be read.
    pub messages: bool,
}

impl Report {
    /// Whether what follows the last selected line of standard input is left for the next reader.
    pub fn leaves_rest(&self) -> bool {
        matches!(self.mode, Mode::Lines | Mode::Count)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Lines,
    Count,
    FilesWithMatch,
    FilesWithoutMatch,
    Quiet,
}

/// What a command line asks for.
pub enum Request {
    Search(Box<Config>),
    ListTypes,
    /// A search that plainly selects no line, which GNU grep ends without opening a file.
    Nothing,
}

fn parser() -> Command {
    Flags::augment_args(Command::new("grep").bin_name("nerode grep").display_name("nerode"))
}

/// Reads the arguments after `grep`. Prints the help or a usage error, and exits, where clap does.
pub fn parse(words: impl Iterator<Item = OsString>) -> anyhow::Result<Request> {
    let parser = parser().no_binary_name(true);
    let words = argv::respell(&parser, words);
    let matches = parser.get_matches_from(words);
    let mut flags = Flags::from_arg_matches(&matches)?;
    if flags.files.type_list {
        return Ok(Request::ListTypes);
    }
    if flags.matching.regexp.is_empty() && flags.matching.file.is_empty() {
        if flags.operands.is_empty() {
            bail!("no pattern given\nUsage: nerode grep [OPTIONS] PATTERN [PATH]... (see --help)");
        }
        flags.matching.regexp.push(flags.operands.remove(0));
    }
    let reading = reading(&flags)?;
    let report = report(&flags);
    let style = style(&flags, report.mode);
    let patterns = patterns::Patterns::gather(&flags, &reading)?;
    if let Some(remark) = patterns.remark(&flags) {
        super::output::say(&remark);
    }
    let hopeless = report.limit == 0 || patterns.select_nothing(&flags);
    if hopeless && report.mode != Mode::FilesWithoutMatch && !report.stats {
        return Ok(Request::Nothing);
    }
    let spans = report.stats || (report.mode == Mode::Lines && style.shows_matches());
    Ok(Request::Search(Box::new(Config {
        matcher: patterns.compile(&flags, &reading, spans)?,
        scope: scope(&flags, &matches)?,
        threads: Threads::new(flags.reading.threads.unwrap_or(0)),
        reading,
        report,
        style,
    })))
}

fn reading(flags: &Flags) -> anyhow::Result<Reading> {
    let read = &flags.reading;
    let decoding = match read.encoding.as_deref() {
        _ if read.binary => Decoding::Raw,
        None | Some("auto") => Decoding::Detect,
        Some("none") => Decoding::Raw,
        Some(name) => Decoding::Assume(encoding(name)?),
    };
    let text = read.text || read.binary_files == Some(BinaryFiles::Text);
    let (usual, multiline) = (Reading::default(), flags.matching.multiline);
    Ok(Reading {
        terminator: if read.null_data { 0 } else { b'\n' },
        nul_is_binary: !text && !read.null_data,
        multiline_limit: multiline.then_some(flags.matching.multiline_limit),
        // The multi-line matches of a block are all held, and there may be one for each byte.
        block: if multiline { usual.block / 4 } else { usual.block },
        decoding,
        ..usual
    })
}

/// Looks an encoding up by its label, forgiving spellings such as `latin-1` and `utf_16_le`.
fn encoding(name: &str) -> anyhow::Result<&'static Encoding> {
    let bare = name.to_lowercase().replace(['-', '_'], "");
    let known = match bare.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => &bare,
    };
    [name, known, &name.replace('_', "-"), &bare.replace("utf16", "utf-16")]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .with_context(|| {
            format!(
                "unknown encoding '{name}'; --encoding takes the labels of the WHATWG Encoding \
                 Standard, such as latin1, windows-1251, shift_jis, gbk and utf-16le"
            )
        })
}

fn report(flags: &Flags) -> Report {
    let asked = &flags.report;
    let mode = if asked.quiet {
        Mode::Quiet
    } else if asked.files_with_matches {
        Mode::FilesWithMatch
    } else if asked.files_without_match {
        Mode::FilesWithoutMatch
    } else if asked.count {
        Mode::Count
    } else {
        Mode::Lines
    };
    let stats = asked.stats || flags.layout.json;
    let limit = asked.max_count.and_then(|count| count.try_into().ok()).unwrap_or(u64::MAX);
    let one_is_enough = !stats && !matches!(mode, Mode::Lines | Mode::Count);
    let context = |side: Option<usize>| side.or(asked.context).filter(|_| mode == Mode::Lines);
    Report {
        mode,
        limit: if one_is_enough { limit.min(1) } else { limit },
        before: context(asked.before_context).unwrap_or(0),
        after: context(asked.after_context).unwrap_or(0),
        skip_binary: flags.reading.skip_binary
            || flags.reading.binary_files == Some(BinaryFiles::WithoutMatch),
        stats,
        messages: !asked.no_messages,
    }
}

fn style(flags: &Flags, mode: Mode) -> Style {
    let (layout, report) = (&flags.layout, &flags.report);
    let terminal = io::stdout().is_terminal();
    let format = if layout.json {
        Format::Json
    } else if layout.vimgrep {
        Format::Vimgrep
    } else if layout.heading || (terminal && !layout.no_heading && !layout.null) {
        Format::Headings
    } else {
        Format::Plain
    };
    let colour = match layout.color.unwrap_or(When::Auto) {
        When::Auto => terminal && terminal_takes_colour(),
        when => when == When::Always,
    };
    let column = layout.column || layout.vimgrep;
    let numbers = (layout.line_number || column || layout.json).then_some(true);
    let many = flags.operands.len() > 1 || layout.vimgrep;
    let context = report.context.or(report.before_context).or(report.after_context);
    let separator = layout.group_separator.clone().unwrap_or_else(|| "--".into());
    Style {
        format,
        coloured: colour,
        palette: if colour {
            Palette::from_environment(flags.matching.invert_match)
        } else {
            Palette::default()
        },
        names: (layout.no_filename || layout.with_filename || many).then_some(!layout.no_filename),
        numbers: if layout.no_line_number || mode != Mode::Lines { Some(false) } else { numbers },
        column,
        offsets: layout.byte_offset,
        only_matching: report.only_matching,
        replaces: report.replace.is_some(),
        null_after_name: layout.null,
        group_separator: (context.is_some() && !layout.no_group_separator)
            .then(|| separator.into_encoded_bytes()),
        terminator: if flags.reading.null_data { 0 } else { b'\n' },
        label: layout
            .label
            .clone()
            .unwrap_or_else(|| if layout.json { "<stdin>" } else { "(standard input)" }.into()),
        terminal,
        line_buffered: layout.line_buffered || terminal,
    }
}

fn terminal_takes_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn scope(flags: &Flags, matches: &ArgMatches) -> anyhow::Result<Scope> {
    let files = &flags.files;
    let directories = match files.directories {
        Some(DirectoryAction::Read) => Directories::Refuse,
        Some(DirectoryAction::Skip) => Directories::Skip,
        Some(DirectoryAction::Recurse) => Directories::Everything,
        None if files.recursive || files.dereference_recursive => Directories::Everything,
        None => Directories::Filtered { hidden: files.hidden, ignored: files.no_ignore },
    };
    let mut operands: Vec<PathBuf> = flags.operands.iter().map(PathBuf::from).collect();
    if operands.is_empty() && directories != Directories::Everything && !io::stdin().is_terminal() {
        operands.push("-".into());
    }
    let mut globs = ignore::overrides::OverrideBuilder::new(if files.glob.is_empty() {
        PathBuf::new()
    } else {
        env::current_dir().context("the current directory")?
    });
    for glob in &files.glob {
        globs.add(glob)?;
    }
    let excluded = files.exclude_dir.iter().map(|glob| glob.trim_end_matches('/').to_owned());
    Ok(Scope {
        operands,
        directories,
        devices: files.devices,
        follow: files.follow || files.dereference_recursive,
        file_names: file_names(flags, matches)?,
        directory_names: NameRules::new(excluded.map(|glob| (Verdict::Skip, glob)))?,
        globs: globs.build()?,
        types: types(flags)?,
        sort: files.sort.or(files.sortr).unwrap_or(SortKey::None),
        descending: files.sortr.is_some(),
    })
}

/// The rules of `--include`, `--exclude` and `--exclude-from`, in the order in which they came.
fn file_names(flags: &Flags, matches: &ArgMatches) -> anyhow::Result<NameRules> {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let mut rules = Vec::new();
    for (place, glob) in places("include").zip(&flags.files.include) {
        rules.push((place, Verdict::Search, glob.clone()));
    }
    for (place, glob) in places("exclude").zip(&flags.files.exclude) {
        rules.push((place, Verdict::Skip, glob.clone()));
    }
    for (place, path) in places("exclude_from").zip(&flags.files.exclude_from) {
        let text = patterns::read_list(path, &Reading::default())?;
        let text = String::from_utf8_lossy(&text);
        rules.extend(text.lines().map(|glob| (place, Verdict::Skip, glob.trim_end().to_owned())));
    }
    rules.sort_by_key(|&(place, ..)| place);
    NameRules::new(rules.into_iter().map(|(_, verdict, glob)| (verdict, glob)))
}

fn types(flags: &Flags) -> anyhow::Result<ignore::types::Types> {
    let files = &flags.files;
    if files.types.is_empty() && files.type_not.is_empty() {
        return Ok(ignore::types::Types::empty());
    }
    let mut types = ignore::types::TypesBuilder::new();
    types.add_defaults();
    for name in &files.types {
        types.select(name);
    }
    for name in &files.type_not {
        types.negate(name);
    }
    types.build().map_err(|error| anyhow::anyhow!("{error} (--type-list shows them all)"))
}
