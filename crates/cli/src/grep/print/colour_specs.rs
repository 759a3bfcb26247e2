//! Colours as ripgrep's `--colors` chooses them.
//!
//! The escape sequences are ripgrep's too, byte for byte: Emacs finds names, numbers and matches
//! in the output by them.

use anyhow::{Context, bail};

use super::palette::{Colour, Palette};

const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

#[derive(Clone, Copy)]
enum Hue {
    /// An index of [`NAMES`].
    Named(usize),
    Numbered(u8),
    Rgb([u8; 3]),
}

#[derive(Clone, Copy, Default)]
struct Appearance {
    foreground: Option<Hue>,
    background: Option<Hue>,
    bold: bool,
    italic: bool,
    underline: bool,
    intense: bool,
}

/// ripgrep's colours, as changed by `specs` such as `match:fg:blue` and `path:none`.
pub fn ripgrep_palette(specs: &[String]) -> anyhow::Result<Palette> {
    let coloured = |name| Appearance { foreground: hue(name), ..Appearance::default() };
    let mut parts = [
        ("path", coloured("magenta")),
        ("line", coloured("green")),
        ("column", Appearance::default()),
        ("match", Appearance { bold: true, ..coloured("red") }),
        ("highlight", Appearance::default()),
    ];
    for spec in specs {
        let lower = spec.to_lowercase();
        let (name, change) = lower.split_once(':').unwrap_or((&lower, ""));
        let part = parts.iter_mut().find(|(own, _)| *own == name);
        part.context("it must start with path, line, column, match or highlight")
            .and_then(|(_, appearance)| appearance.change(change))
            .with_context(|| format!("--colors {spec}"))?;
    }
    let [name, number, column, found, line] = parts.map(|(_, appearance)| appearance.colour());
    Ok(Palette {
        selected_match: found.clone(),
        context_match: found,
        selected_line: if line.start == line.end { Colour::default() } else { line },
        name,
        number,
        offset: column.clone(),
        column,
        ..Palette::default()
    })
}

impl Appearance {
    fn change(&mut self, change: &str) -> anyhow::Result<()> {
        let known = |name| {
            let names = NAMES.join(", ");
            hue(name).with_context(|| format!("a colour is 0 to 255, R,G,B or one of {names}"))
        };
        match change.split_once(':') {
            None if change == "none" => *self = Appearance::default(),
            Some(("fg", name)) => self.foreground = Some(known(name)?),
            Some(("bg", name)) => self.background = Some(known(name)?),
            Some(("style", style)) => {
                let name = style.strip_prefix("no").unwrap_or(style);
                *match name {
                    "bold" => &mut self.bold,
                    "italic" => &mut self.italic,
                    "underline" => &mut self.underline,
                    "intense" => &mut self.intense,
                    _ => bail!(
                        "a style is bold, italic, underline or intense, or no and one of them"
                    ),
                } = name == style;
            }
            _ => bail!("it must go on with :fg:COLOUR, :bg:COLOUR, :style:STYLE or :none"),
        }
        Ok(())
    }

    fn colour(self) -> Colour {
        let styles = [(true, 0), (self.bold, 1), (self.italic, 3), (self.underline, 4)];
        let styles = styles.into_iter().filter(|(on, _)| *on).map(|(_, code)| code.to_string());
        let hues = [(3, self.foreground), (4, self.background)].map(|(layer, hue)| {
            hue.map(|hue| match hue {
                Hue::Named(index) if self.intense => format!("{layer}8;5;{}", index + NAMES.len()),
                Hue::Named(index) => format!("{layer}{index}"),
                Hue::Numbered(number) => format!("{layer}8;5;{number}"),
                Hue::Rgb([red, green, blue]) => format!("{layer}8;2;{red};{green};{blue}"),
            })
        });
        let codes = styles.chain(hues.into_iter().flatten());
        let start = codes.flat_map(|code| format!("\x1b[{code}m").into_bytes()).collect();
        Colour { start, end: b"\x1b[0m" }
    }
}

fn hue(name: &str) -> Option<Hue> {
    if let Some(index) = NAMES.iter().position(|known| *known == name) {
        return Some(Hue::Named(index));
    }
    let number = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    };
    match name.split(',').map(number).collect::<Option<Vec<u8>>>()?[..] {
        [number] => Some(Hue::Numbered(number)),
        [red, green, blue] => Some(Hue::Rgb([red, green, blue])),
        _ => None,
    }
}
