//! Replacement templates: text with `$1`, `$name`, `${name}` and `$$` in it.

use core::ops::Range;

use crate::groups::Groups;

/// One part of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// This range of the template, copied as it is.
    Text(Range<usize>),
    /// The text of this group, or nothing if it took no part or does not exist.
    Group(usize),
    /// The same for a name, by [`Groups::ranks_of`].
    Named(Range<usize>),
}

/// Splits `template` into pieces, looking names up in `groups`.
pub(crate) fn pieces<'a>(
    template: &'a [u8],
    groups: &'a Groups,
) -> impl Iterator<Item = Piece> + 'a {
    // No brace closes after this, which keeps `${${${…` from taking quadratic time.
    let last_brace = template.iter().rposition(|&byte| byte == b'}');
    let mut at = 0;
    core::iter::from_fn(move || {
        let rest = &template[at..];
        let text = |len| Piece::Text(at..at + len);
        let group = |name| group(name, groups);
        let (piece, len) = match rest {
            [] => return None,
            [b'$', b'$', ..] => (text(1), 2),
            [b'$', b'{', inside @ ..] if last_brace > Some(at) => {
                braced_name(inside).map_or((text(1), 1), |name| (group(name), name.len() + 3))
            }
            [b'$', after @ ..] => {
                bare_name(after).map_or((text(1), 1), |name| (group(name), name.len() + 1))
            }
            _ => {
                let len = rest.iter().position(|&byte| byte == b'$').unwrap_or(rest.len());
                (text(len), len)
            }
        };
        at += len;
        Some(piece)
    })
}

#[inline(never)]
fn group(name: &str, groups: &Groups) -> Piece {
    name.parse().map_or_else(|_| Piece::Named(groups.ranks_of(name)), Piece::Group)
}

fn braced_name(inside: &[u8]) -> Option<&str> {
    str::from_utf8(&inside[..inside.iter().position(|&byte| byte == b'}')?]).ok()
}

fn bare_name(after: &[u8]) -> Option<&str> {
    let len =
        after.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    str::from_utf8(&after[..len]).ok().filter(|name| !name.is_empty())
}

/// A value that other crates cannot name, so that they cannot call or override a trait method
/// that takes it.
#[derive(Clone, Copy, Debug)]
pub struct Private;
