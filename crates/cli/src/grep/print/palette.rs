//! The colours of the output: GNU grep's, as `GREP_COLORS` changes them.

use std::env;

use crate::grep::output::Pen;

/// The escape sequences around a piece of text. The default leaves it plain.
#[derive(Clone, Default)]
pub struct Colour {
    pub start: Vec<u8>,
    pub end: &'static [u8],
}

impl Colour {
    #[inline]
    pub fn paint(&self, pen: &mut Pen<'_>, text: &[u8]) {
        if self.start.is_empty() {
            return pen.put(text);
        }
        pen.put(&self.start);
        pen.put(text);
        pen.put(self.end);
    }
}

#[derive(Default)]
pub struct Palette {
    pub selected_match: Colour,
    pub context_match: Colour,
    pub selected_line: Colour,
    pub context_line: Colour,
    pub name: Colour,
    pub number: Colour,
    pub column: Colour,
    pub offset: Colour,
    pub separator: Colour,
}

impl Palette {
    /// `invert` says that the lines which do not match are the selected ones.
    pub fn from_environment(invert: bool) -> Palette {
        let older = env::var("GREP_COLOR").ok().filter(|code| !code.is_empty() && is_code(code));
        let older = older.unwrap_or_else(|| "01;31".to_owned());
        let chosen = env::var("GREP_COLORS").unwrap_or_default();
        let settings = format!("mt={older}:fn=35:ln=32:bn=32:se=36:{chosen}");
        let settings: Vec<(&str, &str)> = settings
            .split(':')
            .map(|setting| setting.split_once('=').unwrap_or((setting, "")))
            .take_while(|(_, code)| is_code(code))
            .collect();
        let last = |keys: &[&str]| settings.iter().rfind(|(key, _)| keys.contains(key));
        let erase = last(&["ne"]).is_none();
        let colour = |keys: &[&str]| match last(keys) {
            Some((_, code)) if !code.is_empty() => Colour {
                start: format!("\x1b[{code}m{}", if erase { "\x1b[K" } else { "" }).into_bytes(),
                end: if erase { b"\x1b[m\x1b[K" } else { b"\x1b[m" },
            },
            _ => Colour::default(),
        };
        let swap = invert && last(&["rv"]).is_some();
        Palette {
            selected_match: colour(&["mt", "ms"]),
            context_match: colour(&["mt", "mc"]),
            selected_line: colour(&[if swap { "cx" } else { "sl" }]),
            context_line: colour(&[if swap { "sl" } else { "cx" }]),
            name: colour(&["fn"]),
            number: colour(&["ln"]),
            column: colour(&["ln"]),
            offset: colour(&["bn"]),
            separator: colour(&["se"]),
        }
    }
}

/// Whether `text` can go inside an escape sequence without ending it.
fn is_code(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b';')
}
