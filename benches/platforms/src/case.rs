//! A benchmark as `nerode-bench export` writes it.

/// What ends each field of text in a file. UTF-8 never holds this byte.
const END_OF_FIELD: u8 = 0xFF;

/// A file's fields are its name, model, options, template and number of patterns, and then the
/// patterns. The rest is the haystack.
pub struct Case {
    pub name: String,
    pub model: String,
    pub unicode: bool,
    pub case_insensitive: bool,
    pub large_cache: bool,
    pub template: String,
    pub patterns: Vec<String>,
    pub haystack: Vec<u8>,
}

impl Case {
    pub fn parse(mut file: &[u8]) -> Option<Case> {
        let mut field = || {
            let (text, rest) = file.split_at(file.iter().position(|&byte| byte == END_OF_FIELD)?);
            file = &rest[1..];
            String::from_utf8(text.into()).ok()
        };
        let (name, model, options, template) = (field()?, field()?, field()?, field()?);
        let count: usize = field()?.parse().ok()?;
        let patterns = (0..count).map(|_| field()).collect::<Option<_>>()?;
        let [unicode, case_insensitive, large_cache] = ['u', 'i', 'l'].map(|c| options.contains(c));
        let haystack = file.into();
        Some(Case {
            name,
            model,
            unicode,
            case_insensitive,
            large_cache,
            template,
            patterns,
            haystack,
        })
    }

    /// Cuts the haystack after the line that holds its byte number `len`.
    pub fn shorten(&mut self, len: usize) {
        if let Some(rest) = self.haystack.get(len..) {
            let line = rest.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1);
            self.haystack.truncate(len + line);
        }
    }

    /// The parts of the haystack that are each searched by a call of their own.
    pub fn parts(&self) -> Vec<&[u8]> {
        if !self.model.starts_with("grep") {
            return vec![&self.haystack];
        }
        let lines = self.haystack.split_inclusive(|&byte| byte == b'\n');
        lines
            .map(|line| line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line))
            .collect()
    }
}
