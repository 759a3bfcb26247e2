//! The filters that a set of needles may have.

use alloc::boxed::Box;
use alloc::string::String;

use super::grams::Grams;
use super::probes::Probes;
use super::teddy::Teddy;

/// The filters of a set.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Method {
    Probes(Probes),
    Teddy(Teddy),
    Grams(Grams),
    /// One filter for the short needles and one for the long.
    Both(Box<(Teddy, Grams)>),
}

impl Method {
    #[inline]
    pub(super) fn describe(&self) -> String {
        match self {
            Method::Probes(probes) => probes.describe(),
            Method::Teddy(teddy) => teddy.describe(),
            Method::Grams(grams) => grams.describe(),
            Method::Both(both) => format!("{}, and {}", both.0.describe(), both.1.describe()),
        }
    }

    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        match self {
            Method::Probes(probes) => probes.memory_usage(),
            Method::Teddy(teddy) => teddy.memory_usage(),
            Method::Grams(grams) => grams.memory_usage(),
            Method::Both(both) => {
                size_of_val(&**both) + both.0.memory_usage() + both.1.memory_usage()
            }
        }
    }
}
