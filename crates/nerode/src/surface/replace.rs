//! Replacing matches.
//!
//! The work is fitted to the replacement. Fixed text needs no groups, a template is parsed once
//! for all matches, and a closure is shown the same `Captures` refilled for each.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use nerode_matcher::{Hit, Search};
use nerode_runtime::CollectVec;

use super::iter::next_captures;
use super::{Captures, Owned, Regex, Text, append, raw};
use crate::compiled::Hits;
use crate::template::{self, Private};

/// Replacing. The haystack is returned as it is, without a copy, if nothing matches.
impl Regex {
    /// Replaces the first match.
    ///
    /// `rep` is a template as for [`Captures::expand`], a [`NoExpand`], a closure from
    /// `&Captures` to text, or any other [`Replacer`].
    #[inline]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, rep)
    }

    /// Replaces every match that [`Self::find_iter`] finds.
    ///
    /// ```
    /// use nerode::{Captures, Regex};
    ///
    /// let length = Regex::new(r"(\d+)cm")?;
    /// assert_eq!(length.replace_all("3cm by 12cm", "${1}0mm"), "30mm by 120mm");
    ///
    /// let shout = |groups: &Captures| groups[0].to_uppercase();
    /// assert_eq!(length.replace_all("3cm by 12cm", shout), "3CM by 12CM");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, rep)
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    #[inline]
    pub fn replacen<'h, R: Replacer>(
        &self,
        haystack: &'h Text,
        limit: usize,
        mut rep: R,
    ) -> Cow<'h, Text> {
        let mut splice = Splice { haystack, limit, hits: self.compiled.hits(raw(haystack)) };
        if let Some(text) = rep.no_expansion() {
            return splice.with_text(&text);
        }
        match rep.template(Private) {
            Some(template) if limit != 1 => splice.with_template(template),
            _ => splice.with_groups(|groups, dst| rep.replace_append(groups, dst)),
        }
    }
}

/// One job of replacing.
struct Splice<'r, 'h> {
    haystack: &'h Text,
    /// The most matches to replace, or 0 for all.
    limit: usize,
    hits: Hits<'r, Search<'r, 'h>>,
}

impl<'r, 'h> Splice<'r, 'h> {
    #[inline]
    fn with_text(&mut self, text: &Text) -> Cow<'h, Text> {
        let Some(first) = self.hits.next() else { return Cow::Borrowed(self.haystack) };
        self.run(first, &mut (), |hits, ()| hits.next(), |(), dst| append(dst, text))
    }

    #[inline]
    fn with_template(&mut self, template: &Text) -> Cow<'h, Text> {
        let groups = self.hits.compiled.groups(0);
        let mut pieces = Vec::new();
        self.with_groups(|captures, dst| {
            if pieces.is_empty() {
                pieces = template::pieces(raw(template), groups).collect_vec();
            }
            pieces.iter().for_each(|piece| captures.append_piece(piece, template, dst));
        })
    }

    #[inline]
    fn with_groups(&mut self, write: impl FnMut(&Captures<'h>, &mut Owned)) -> Cow<'h, Text> {
        let Some((pattern, mut groups)) = next_captures(&mut self.hits, self.haystack) else {
            return Cow::Borrowed(self.haystack);
        };
        let whole = groups.get_match();
        let first = Hit { pattern, start: whole.start(), end: whole.end() };
        self.run(first, &mut groups, |hits, into| hits.next_captures(&mut into.locations), write)
    }

    /// Copies the haystack, with what `write` makes of `state` in place of `hit` and of each
    /// match that `next` goes on to find.
    #[inline]
    fn run<S>(
        &mut self,
        mut hit: Hit,
        state: &mut S,
        mut next: impl FnMut(&mut Hits<'r, Search<'r, 'h>>, &mut S) -> Option<Hit>,
        mut write: impl FnMut(&S, &mut Owned),
    ) -> Cow<'h, Text> {
        let mut result = Owned::with_capacity(self.haystack.len());
        let mut copied = 0;
        for count in 1.. {
            append(&mut result, &self.haystack[copied..hit.start]);
            write(state, &mut result);
            copied = hit.end;
            if count == self.limit {
                break;
            }
            let Some(following) = next(&mut self.hits, state) else { break };
            hit = following;
        }
        append(&mut result, &self.haystack[copied..]);
        Cow::Owned(result)
    }
}

/// What can stand in for a match in [`Regex::replace`] and its kin.
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned);

    /// The replacement, if it is the same for every match. That spares the search for groups.
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        None
    }

    /// Lends this replacer to one call, so that it can be used again afterwards.
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }

    /// The template that `replace_append` expands, if that is all it does.
    #[doc(hidden)]
    fn template(&self, _: Private) -> Option<&Text> {
        None
    }
}

/// Makes a [`Replacer`] of each `[generics] Type` that holds a template.
macro_rules! template_replacers {
    ($([$($generics:tt)*] $holder:ty,)*) => {$(
        impl<$($generics)*> surface::Replacer for $holder {
            #[inline]
            fn replace_append(&mut self, caps: &surface::Captures<'_>, dst: &mut Owned) {
                caps.expand(&self[..], dst);
            }

            #[inline]
            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                let text = &self[..];
                (!AsRef::<[u8]>::as_ref(text).contains(&b'$')).then_some(Cow::Borrowed(text))
            }

            fn template(&self, _: $crate::template::Private) -> Option<&Text> {
                Some(&self[..])
            }
        }
    )*};
}

pub(crate) use template_replacers;

impl<F, T> Replacer for F
where
    F: FnMut(&Captures<'_>) -> T,
    T: AsRef<Text>,
{
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned) {
        append(dst, self(caps).as_ref());
    }
}

/// A borrowed [`Replacer`]. See [`Replacer::by_ref`].
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<'a, R: Replacer + ?Sized + 'a> Replacer for ReplacerRef<'a, R> {
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Owned) {
        self.0.replace_append(caps, dst);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        self.0.no_expansion()
    }

    fn template(&self, private: Private) -> Option<&Text> {
        self.0.template(private)
    }
}

/// A replacement in which `$` means nothing special.
///
/// ```
/// let blank = nerode::Regex::new("_+")?;
/// assert_eq!(blank.replace("fee: ___", nerode::NoExpand("$5")), "fee: $5");
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Text);

impl Replacer for NoExpand<'_> {
    #[inline]
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut Owned) {
        append(dst, self.0);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        Some(Cow::Borrowed(self.0))
    }
}
