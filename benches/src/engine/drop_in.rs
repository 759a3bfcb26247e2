//! nerode and `regex` have one API, so the same code drives both.

use anyhow::Result;

use super::searcher::{RAISED_LIMIT, Searcher, sum_from_offsets};
use crate::suite::Query;

macro_rules! searcher {
    ($name:ident, $library:ident, $configure:expr) => {
        pub struct $name {
            regex: $library::bytes::Regex,
            /// Made at the first use, so that it is not part of compiling.
            locations: Option<$library::bytes::CaptureLocations>,
        }

        impl $name {
            pub fn new(pattern: &str, query: &Query) -> Result<Self> {
                let mut builder = $library::bytes::RegexBuilder::new(pattern);
                builder.unicode(query.unicode).case_insensitive(query.case_insensitive);
                $configure(&mut builder, query);
                Ok(Self { regex: builder.build()?, locations: None })
            }
        }

        impl Searcher for $name {
            fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
                Ok(self.regex.find_iter(hay).map(|found| weigh(found.start(), found.end())).sum())
            }

            #[inline]
            fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
                Ok(self.regex.is_match(hay))
            }

            #[inline]
            fn groups(&mut self, hay: &[u8]) -> Result<usize> {
                let regex = &self.regex;
                let locations = self.locations.get_or_insert_with(|| regex.capture_locations());
                sum_from_offsets(hay, |at| {
                    Ok(regex.captures_read_at(locations, hay, at).map(|found| {
                        let groups = (0..locations.len()).filter_map(|i| locations.get(i));
                        (found.start(), found.end(), groups.count())
                    }))
                })
            }

            fn replaced_length(&mut self, hay: &[u8], template: &str) -> Result<usize> {
                Ok(std::hint::black_box(self.regex.replace_all(hay, template.as_bytes())).len())
            }
        }
    };
}

searcher!(Nerode, nerode, choose_dialect);
searcher!(Regex, regex, raise_limits);

fn choose_dialect(builder: &mut nerode::bytes::RegexBuilder, query: &Query) {
    if query.pcre {
        builder.dialect(nerode::Dialect::Pcre);
    }
}

fn raise_limits(builder: &mut regex::bytes::RegexBuilder, query: &Query) {
    builder.size_limit(RAISED_LIMIT);
    if query.large_cache {
        builder.dfa_size_limit(RAISED_LIMIT);
    }
}
