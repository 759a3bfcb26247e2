//! Capture groups apart from any text: which ones a pattern has, and where they matched.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use nerode_matcher::Slot;
use nerode_parser::Pattern;
use nerode_runtime::{CollectVec, merge_sort};

/// The groups of one pattern.
///
/// Every `Captures` holds a clone. Without named groups that is a plain copy, so threads that
/// share a regex do not contend for a reference count.
#[derive(Clone, Debug)]
pub(crate) struct Groups {
    /// How many the user sees, group 0 included.
    len: u32,
    /// How many `\K` groups follow those.
    hidden: u32,
    /// How many take part in every match, if that never varies.
    static_len: Option<u32>,
    names: Option<Arc<Names>>,
}

#[derive(Debug)]
struct Names {
    /// The names of groups 1 and up.
    by_group: Vec<Option<Box<str>>>,
    /// The named entries of `by_group`, in order of name.
    sorted: Vec<usize>,
    /// Whether a name means the first of its groups that took part, and not just the first.
    are_shared: bool,
}

impl Groups {
    /// Moves the names out of `pattern`. The PCRE dialect has names that `are_shared`.
    pub fn take_from(pattern: &mut Pattern, are_shared: bool) -> Groups {
        let by_group = core::mem::take(&mut pattern.names);
        let mut sorted: Vec<_> =
            (0..by_group.len()).filter(|&i| by_group[i].is_some()).collect_vec();
        if sorted.len() > 1 {
            merge_sort(&mut sorted, |&a, &b| by_group[a] < by_group[b]);
        }
        Groups {
            len: by_group.len() as u32 + 1,
            hidden: pattern.keeps.len() as u32,
            static_len: pattern.static_groups.map(|count| count as u32),
            names: (!sorted.is_empty()).then(|| Arc::new(Names { by_group, sorted, are_shared })),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    #[inline]
    pub fn static_len(&self) -> Option<usize> {
        self.static_len.map(|count| count as usize)
    }

    /// How many groups the matcher reports.
    pub fn width(&self) -> usize {
        (self.len + self.hidden) as usize
    }

    pub fn moves_start(&self) -> bool {
        self.hidden > 0
    }

    /// Moves the start of group 0 to the last `\K` passed, which is the one furthest on.
    pub fn move_start(&self, slots: &mut [Slot]) -> Option<usize> {
        let hidden = slots.get(2 * self.len()..)?.iter().take(2 * self.hidden as usize);
        let last = *hidden.max_by_key(|slot| slot.get())?;
        let start = last.get()?;
        slots[0] = last;
        Some(start)
    }

    /// The places in the order of names of the groups that `name` may mean.
    pub fn ranks_of(&self, name: &str) -> Range<usize> {
        let Some(Names { by_group, sorted, are_shared }) = self.names.as_deref() else {
            return 0..0;
        };
        let first = sorted.partition_point(|&i| by_group[i].as_deref() < Some(name));
        let namesakes =
            sorted[first..].iter().take_while(|&&i| by_group[i].as_deref() == Some(name));
        first..first + namesakes.take(if *are_shared { usize::MAX } else { 1 }).count()
    }

    /// The numbers of the groups at `ranks`, in order.
    #[inline]
    pub fn numbers(&self, ranks: Range<usize>) -> impl Iterator<Item = usize> {
        self.names.as_deref().map_or(&[][..], |names| &names.sorted[ranks]).iter().map(|i| i + 1)
    }

    pub fn names(&self) -> CaptureNames<'_> {
        let by_group = self.names.as_deref().map_or(&[][..], |names| &names.by_group);
        CaptureNames { by_group, groups: 0..self.len() }
    }

    #[inline]
    pub fn memory_usage(&self) -> usize {
        let entry = |name: &str| name.len() + size_of::<Box<str>>() + size_of::<usize>();
        size_of::<Groups>() + self.names().flatten().map(entry).sum::<usize>()
    }
}

/// The name of each group of a regex, in order of number. An unnamed group gives `None`, as
/// group 0 always does.
#[derive(Clone, Debug)]
pub struct CaptureNames<'r> {
    by_group: &'r [Option<Box<str>>],
    groups: Range<usize>,
}

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    fn next(&mut self) -> Option<Option<&'r str>> {
        let group = self.groups.next()?;
        Some(group.checked_sub(1).and_then(|index| self.by_group.get(index)?.as_deref()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.groups.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}

impl FusedIterator for CaptureNames<'_> {}

/// This many groups fit in a [`CaptureLocations`] without a heap allocation.
const INLINE_GROUPS: usize = 8;

/// The offsets of each group in one match: a buffer for
/// [`Regex::captures_read`](crate::Regex::captures_read) to fill again and again.
#[derive(Clone)]
pub struct CaptureLocations {
    slots: Slots,
    /// How many groups the user sees.
    len: usize,
    /// Whether the last search failed, and so left the slots without meaning.
    is_hidden: bool,
}

#[derive(Clone)]
enum Slots {
    Inline([Slot; 2 * INLINE_GROUPS], u8),
    Heap(Box<[Slot]>),
}

#[doc(hidden)]
pub type Locations = CaptureLocations;

impl CaptureLocations {
    /// Room for `width` groups, of which the first `len` are visible.
    #[inline]
    pub(crate) fn new(width: usize, len: usize) -> CaptureLocations {
        let slots = if width <= INLINE_GROUPS {
            Slots::Inline([Slot::NONE; 2 * INLINE_GROUPS], 2 * width as u8)
        } else {
            Slots::Heap(vec![Slot::NONE; 2 * width].into())
        };
        CaptureLocations { slots, len, is_hidden: false }
    }

    #[inline]
    pub(crate) fn show(&mut self, len: usize) {
        (self.len, self.is_hidden) = (len, false);
    }

    #[inline]
    pub(crate) fn hide(&mut self) {
        self.is_hidden = true;
    }

    #[inline]
    pub(crate) fn slots_mut(&mut self) -> &mut [Slot] {
        match &mut self.slots {
            Slots::Inline(slots, used) => &mut slots[..usize::from(*used)],
            Slots::Heap(slots) => slots,
        }
    }

    /// The start and end of group `i`, or `None` if it took no part or does not exist.
    #[inline]
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        if self.is_hidden || i >= self.len {
            return None;
        }
        let slots = match &self.slots {
            Slots::Inline(slots, _) => &slots[..],
            Slots::Heap(slots) => slots,
        };
        let pair = slots.get(2 * i..2 * i + 2)?;
        Some((pair[0].get()?, pair[1].get()?))
    }

    /// The number of groups in the pattern, group 0 included, whether they matched or not.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.len
    }

    #[doc(hidden)]
    #[inline]
    pub fn pos(&self, i: usize) -> Option<(usize, usize)> {
        self.get(i)
    }
}

impl fmt::Debug for CaptureLocations {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spans: Vec<_> = (0..self.len).map(|i| self.get(i)).collect();
        f.debug_tuple("CaptureLocations").field(&spans).finish()
    }
}
