//! What the two XML formats share.

use crate::spelling::is_visible;

/// Text for an XML element or attribute. It must hold only characters that XML has.
pub(super) fn xml(text: &str) -> String {
    let mut escaped = String::new();
    for symbol in text.chars() {
        match symbol {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ if is_visible(symbol) => escaped.push(symbol),
            _ => escaped += &format!("&#{};", u32::from(symbol)),
        }
    }
    escaped
}

/// Whether XML can hold a character at all.
pub(super) fn is_xml(symbol: char) -> bool {
    matches!(symbol, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}
