//! Gives the lines of one input their form: prefixes, colours, headings, separators, or JSON.

mod colour_specs;
mod hyperlink;
mod json;
mod line;
mod palette;
mod printer;
mod style;
mod text;
mod width;

pub use self::colour_specs::ripgrep_palette;
pub use self::hyperlink::LinkFormat;
pub use self::line::{Line, LineKind};
pub use self::palette::Palette;
pub use self::printer::Printer;
pub use self::style::{Format, InvalidLines, Style};
pub use self::width::Width;
