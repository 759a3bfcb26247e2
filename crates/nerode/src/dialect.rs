//! The notations that a pattern can be written in.

/// The notation of a pattern. See [`RegexBuilder::dialect`](crate::RegexBuilder::dialect).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// The syntax of the `regex` crate, with look-around, atomic groups, back-references and `(?b)`.
    #[default]
    Standard,
    /// The standard syntax, with `\Q…\E` for quoting and `\K` to start the reported match anew.
    Perl,
    /// POSIX basic regular expressions with GNU's extensions, as in `grep -G`.
    Basic,
    /// POSIX extended regular expressions with GNU's extensions, as in `grep -E`.
    Extended,
    /// Plain text, in which no character is special.
    Fixed,
    /// The syntax and meaning of PCRE2, as in `grep -P`. What is not regular is refused.
    ///
    /// ```
    /// use nerode::{Dialect, RegexBuilder};
    ///
    /// let regex = RegexBuilder::new(r"\d++(?!px)").dialect(Dialect::Pcre).build()?;
    /// assert_eq!(regex.find("120px 35em").unwrap().as_str(), "35");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    Pcre,
    /// The syntax and meaning of Python's `re`. What is not regular is refused.
    ///
    /// With Unicode off, a pattern over text has the flag `re.ASCII`, and one over bytes is a `bytes`
    /// pattern. A [`Regex`](crate::Regex) also iterates as in Python, where an empty match may lie
    /// next to another. A set does not.
    ///
    /// ```
    /// use nerode::{Dialect, RegexBuilder};
    ///
    /// let regex = RegexBuilder::new("x*").dialect(Dialect::Python).build()?;
    /// assert_eq!(regex.replace_all("abxd", "-"), "-a-b--d-");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    Python,
}

impl Dialect {
    pub(crate) fn for_parser(self) -> nerode_parser::Dialect {
        match self {
            Dialect::Standard => nerode_parser::Dialect::Standard,
            Dialect::Perl => nerode_parser::Dialect::Perl,
            Dialect::Basic => nerode_parser::Dialect::Basic,
            Dialect::Extended => nerode_parser::Dialect::Extended,
            Dialect::Fixed => nerode_parser::Dialect::Fixed,
            Dialect::Pcre => nerode_parser::Dialect::Pcre,
            Dialect::Python => nerode_parser::Dialect::Python,
        }
    }
}
