//! Which loop reads which dialect.

use crate::builder::Builder;
use crate::cause::Fault;
use crate::python::Subject;
use crate::{Dialect, Options, pcre, posix, python, standard};

/// The code that reads a dialect. All but the standard one are compiled and linked only where
/// [`Reader::of`] is called.
#[derive(Clone, Copy, Debug)]
pub struct Reader(pub(crate) fn(&str, &Options, &mut Builder) -> Result<(), Fault>);

impl Reader {
    /// That of [`Dialect::Standard`].
    pub const STANDARD: Reader =
        Reader(|pattern, options, builder| standard::read(pattern, options, builder).map(drop));

    /// That of `dialect`.
    #[inline]
    pub fn of(dialect: Dialect) -> Reader {
        Reader(match dialect {
            Dialect::Standard | Dialect::Perl => return Reader::STANDARD,
            Dialect::Fixed => |pattern, options, builder| {
                builder.text(pattern, options.case());
                Ok(())
            },
            Dialect::Python => |pattern, options, builder| {
                python::read(pattern, options, Subject::default(), builder).map(drop)
            },
            Dialect::Pcre => |pattern, options, builder| pcre::read(pattern, options, builder),
            Dialect::Basic | Dialect::Extended => {
                |pattern, options, builder| posix::read(pattern, options, builder)
            }
            #[cfg(feature = "textbook")]
            Dialect::Textbook => crate::textbook::read,
        })
    }
}
