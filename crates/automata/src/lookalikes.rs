//! Characters that pass for others, as word processors and East Asian keyboards produce them.

use crate::spelling::cite;

/// The ASCII character of which this is the bold, italic or script form of an equation editor.
pub(crate) fn unstyled(symbol: char) -> Option<char> {
    let (code, ascii) = (u32::from(symbol), |first: u8, at: u32| char::from(first + at as u8));
    Some(match code {
        0x1D400..=0x1D6A3 => match (code - 0x1D400) % 52 {
            capital @ ..26 => ascii(b'A', capital),
            small => ascii(b'a', small - 26),
        },
        0x1D7CE..=0x1D7FF => ascii(b'0', (code - 0x1D7CE) % 10),
        // Unicode leaves a hole for the italic h, which it had as Planck's constant.
        0x210E => 'h',
        _ => return None,
    })
}

/// What to tell someone whose symbol is a styled or full-width form of an ASCII character.
pub(crate) fn variant(symbol: char) -> Option<String> {
    let narrow = ('！'..='～').contains(&symbol).then(|| (u32::from(symbol) - 0xFEE0) as u8);
    let (form, plain) = match narrow {
        Some(plain) => ("full-width", char::from(plain)),
        None => ("styled", unstyled(symbol)?),
    };
    Some(format!("it is a {form} character, and differs from {}", cite(&plain.to_string())))
}

/// What to write for a sign that looks like an operator and is none.
pub(crate) fn operator(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '✱' | '✲' | '✳' | '⁎' | '﹡' | '\u{20F0}' => "for the star, write *",
        'ᐩ' | '˖' => "for one or more, write ^+",
        '⊔' | '⊎' | '⨆' | '﹢' | '¦' => "for a union, write ∪ or +",
        '⊓' => "for an intersection, write ∩",
        '‐' | '‑' | '‒' | '―' => "for a difference, write −",
        '×' | '⨯' | '○' | '●' => "for concatenation, write · or nothing",
        'ᶜ' | '∁' | '\u{304}' | '\u{305}' => "for a complement, write ¬ in front",
        'ⁿ' | 'ᵐ' | 'ᵏ' | 'ⁱ' | 'ʲ' | 'ᴿ' | 'ʳ' => "a power is a number, * or +",
        '⦰' | '⌽' | '\u{338}' => "for the empty set, write ∅",
        _ => return None,
    })
}
