//! A file of strings, one to a line, as `examples` prints them.

use super::detect::with_plain_line_ends;
use super::encoding;
use crate::Error;
use crate::spelling::cite;

pub(crate) fn read(bytes: &[u8], label: Option<&str>) -> Result<Vec<String>, Error> {
    let text = with_plain_line_ends(&encoding::text(bytes, label)?);
    let string = |(number, line): (usize, &str)| match line.starts_with('"') {
        true => serde_json::from_str(line).map_err(|_| {
            let cause = "begins with a quote, so it must be a whole JSON string";
            Error::at(number, format!("{} {cause}", cite(line)))
        }),
        false => Ok(line.to_owned()),
    };
    (1..).zip(text.lines()).map(string).collect()
}
