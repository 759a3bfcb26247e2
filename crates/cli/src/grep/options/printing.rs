//! From the flags to what is printed, and how.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::{Context as _, bail};

use super::flags::{BinaryFiles, Flags, When};
use crate::grep::config::{Mode, Report};
use crate::grep::print::{
    Format, InvalidLines, LinkFormat, Palette, Style, Width, ripgrep_palette,
};
use crate::grep::system;

pub fn report(flags: &Flags) -> Report {
    let asked = &flags.report;
    let mode = if asked.quiet {
        Mode::Quiet
    } else if asked.files_with_matches {
        Mode::FilesWithMatch
    } else if asked.files_without_match {
        Mode::FilesWithoutMatch
    } else if asked.count_matches && !flags.matching.invert_match {
        Mode::CountMatches
    } else if asked.count || asked.count_matches {
        Mode::Count
    } else {
        Mode::Lines
    };
    let stats = (asked.stats || flags.layout.json) && !asked.list_files;
    let limit = asked.max_count.and_then(|count| count.try_into().ok()).unwrap_or(u64::MAX);
    let one_is_enough = !stats && !matches!(mode, Mode::Lines | Mode::Count | Mode::CountMatches);
    let passes_all = asked.passthru && mode == Mode::Lines;
    let context = |side: Option<usize>| side.or(asked.context).filter(|_| mode == Mode::Lines);
    Report {
        mode,
        only_lists: asked.list_files,
        limit: if one_is_enough { limit.min(1) } else { limit },
        before: context(asked.before_context).unwrap_or(0),
        after: if passes_all { usize::MAX } else { context(asked.after_context).unwrap_or(0) },
        passes_all,
        walks_binary: flags.files.unrestricted > 2,
        skip_binary: flags.reading.skip_binary
            || flags.reading.binary_files == Some(BinaryFiles::WithoutMatch),
        stats,
        messages: !asked.no_messages,
    }
}

/// `operands` is their number.
pub fn style(flags: &Flags, report: &Report, operands: usize) -> anyhow::Result<Style> {
    let (layout, asked) = (&flags.layout, &flags.report);
    let terminal = io::stdout().is_terminal();
    let heads_by_default = terminal && !flags.as_gnu && !layout.no_heading && !layout.null;
    let format = if layout.json && !asked.list_files {
        Format::Json
    } else if layout.vimgrep {
        Format::Vimgrep
    } else if layout.heading || heads_by_default {
        Format::Headings
    } else {
        Format::Plain
    };
    let coloured = match layout.color {
        None if flags.as_gnu => false,
        None | Some(When::Auto) => terminal && terminal_takes_colour(),
        Some(when) => when != When::Never,
    };
    // A console that is asked for escape sequences may have to be told, or may have none.
    let coloured = coloured && (!terminal || system::stdout_takes_escapes());
    let links = LinkFormat::parse(layout.hyperlink_format.as_deref().unwrap_or_default());
    let column = layout.column || layout.vimgrep;
    let numbers = (layout.line_number || column || layout.json).then_some(true);
    let has_no_numbers = layout.no_line_number || report.mode != Mode::Lines;
    let many = operands > 1 || layout.vimgrep;
    let separator = |text: &Option<String>, usual| unescape(text.as_deref().unwrap_or(usual));
    Ok(Style {
        format,
        coloured,
        palette: palette(flags, coloured)?,
        links: links.context("--hyperlink-format")?.filter(|_| coloured),
        names: (layout.no_filename || layout.with_filename || many).then_some(!layout.no_filename),
        numbers: if has_no_numbers { Some(false) } else { numbers },
        column,
        offsets: layout.byte_offset,
        only_matching: asked.only_matching,
        passes_all: report.passes_all,
        replaces: asked.replace.is_some(),
        null_after_name: layout.null,
        initial_tab: layout.initial_tab,
        zero_counts: asked.include_zero,
        width: Width {
            trim: layout.trim,
            limit: layout.max_columns.filter(|&limit| limit > 0),
            preview: layout.max_columns_preview,
        },
        invalid_lines: invalid_lines(flags, report),
        group_separator: group_separator(flags),
        match_separator: separator(&layout.field_match_separator, ":"),
        context_separator: separator(&layout.field_context_separator, "-"),
        path_separator: match separator(&layout.path_separator, "")[..] {
            [] => None,
            [byte] => Some(byte),
            _ => bail!("--path-separator takes one byte, such as /"),
        },
        terminator: if flags.reading.null_data { 0 } else { b'\n' },
        label: layout
            .label
            .clone()
            .unwrap_or_else(|| if layout.json { "<stdin>" } else { "(standard input)" }.into()),
        terminal,
        line_buffered: layout.line_buffered || (terminal && !layout.block_buffered),
    })
}

fn terminal_takes_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn palette(flags: &Flags, coloured: bool) -> anyhow::Result<Palette> {
    let layout = &flags.layout;
    let is_ripgreps = !layout.colors.is_empty() || layout.color == Some(When::Ansi);
    let ripgreps = is_ripgreps.then(|| ripgrep_palette(&layout.colors)).transpose()?;
    Ok(match ripgreps {
        _ if !coloured => Palette::default(),
        Some(palette) => palette,
        None => Palette::from_environment(flags.matching.invert_match),
    })
}

fn invalid_lines(flags: &Flags, report: &Report) -> InvalidLines {
    let is_text = flags.reading.text || flags.reading.binary_files == Some(BinaryFiles::Text);
    if !flags.as_gnu || flags.matching.no_unicode || is_text || flags.layout.json {
        InvalidLines::Printed
    } else if report.skip_binary {
        InvalidLines::Dropped
    } else {
        InvalidLines::Reported
    }
}

fn group_separator(flags: &Flags) -> Option<Vec<u8>> {
    let (layout, asked) = (&flags.layout, &flags.report);
    asked.context.or(asked.before_context).or(asked.after_context)?;
    let plain = layout.group_separator.clone().map(OsString::into_encoded_bytes);
    let escaped = || unescape(layout.context_separator.as_deref().unwrap_or("--"));
    (!layout.no_group_separator).then(|| plain.unwrap_or_else(escaped))
}

/// The bytes that `text` spells with `\t`, `\n`, `\r`, `\0`, `\\` and `\xHH`.
fn unescape(text: &str) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
    while let Some(&first) = rest.first() {
        let escape = match rest {
            [b'\\', b't', ..] => Some((b'\t', 2)),
            [b'\\', b'n', ..] => Some((b'\n', 2)),
            [b'\\', b'r', ..] => Some((b'\r', 2)),
            [b'\\', b'0', ..] => Some((0, 2)),
            [b'\\', b'\\', ..] => Some((first, 2)),
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map(|(high, low)| (high << 4 | low, 4))
            }
            _ => None,
        };
        let (byte, length) = escape.unwrap_or((first, 1));
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
