//! Standard output, and the line of progress that a terminal shows until there is some.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use nerode_automata::Builder;

/// Work that is done sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(300);
const REFRESH: Duration = Duration::from_millis(100);

pub(super) struct Screen {
    out: BufWriter<StdoutLock<'static>>,
    /// Present if standard error is a terminal.
    meter: Option<Arc<Mutex<Meter>>>,
}

struct Meter {
    /// When the line may next be drawn. Once output has begun, never.
    due: Option<Instant>,
    /// The length of the line that is showing.
    width: usize,
}

impl Meter {
    fn draw(&mut self, text: &str) {
        // Progress that cannot be shown is no reason to stop.
        let _ = write!(io::stderr(), "\r{text:width$}\r", width = self.width);
        self.width = text.chars().count();
    }
}

impl Screen {
    pub fn new() -> Screen {
        let meter = Meter { due: Some(Instant::now() + PATIENCE), width: 0 };
        let meter = io::stderr().is_terminal().then(|| Arc::new(Mutex::new(meter)));
        Screen { out: BufWriter::new(io::stdout().lock()), meter }
    }

    /// Has the builder's automata show their progress here.
    pub fn watch(&self, builder: Builder) -> Builder {
        let Some(meter) = self.meter.clone() else { return builder };
        builder.progress(move |what, count| {
            if let Ok(mut meter) = meter.lock()
                && meter.due.is_some_and(|due| due <= Instant::now())
            {
                meter.draw(&format!("  working: {count} {what}"));
                meter.due = Some(Instant::now() + REFRESH);
            }
        })
    }

    /// Standard output, with the progress wiped off.
    pub fn out(&mut self) -> &mut impl Write {
        if let Some(meter) = self.meter.take()
            && let Ok(mut meter) = meter.lock()
        {
            meter.due = None;
            if meter.width > 0 {
                meter.draw("");
            }
        }
        &mut self.out
    }

    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out(), "{text}")
    }

    /// Tells the user something that is no part of the answer.
    pub fn note(text: impl Display) {
        let _ = writeln!(io::stderr(), "nerode: {}", harmless(&text.to_string()));
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out().flush()
    }
}

/// A message with escapes for the control codes that a file's name or an argument brought into it.
pub(super) fn harmless(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let spell = |c: char| match (c.is_control() && c != '\n') || reorders(c) {
        true => format!(r"\x{{{:X}}}", u32::from(c)),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
}
