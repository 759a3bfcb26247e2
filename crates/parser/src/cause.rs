//! Every way in which a pattern can be wrong, and the words for it.

use std::ops::Range;

/// A cause and the bytes of the pattern that it is about.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) cause: Cause,
    pub(crate) span: Range<usize>,
}

/// Declares each cause beside its two sentences: what is wrong, and how to mend it.
macro_rules! causes {
    ($($name:ident $(($field:ident: $type:ty))? => $what:literal, $mend:literal;)*) => {
        /// Why a pattern is refused.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Cause {
            $($name $(($type))?,)*
        }

        impl Cause {
            /// What is wrong and, on a second line, how to mend it.
            pub(crate) fn words(self) -> String {
                match self {
                    $(Cause::$name $(($field))? => {
                        format!("{}\nhelp: {}", format_args!($what), format_args!($mend))
                    })*
                }
            }
        }
    };
}

causes! {
    TooLong(limit: usize) => "the pattern is longer than the limit of {limit} bytes",
        "shorten it, or raise the length limit";
    TooDeep(limit: u32) => "the pattern nests deeper than the limit of {limit}",
        "remove needless groups, or raise the nest limit";
    TooBig(limit: usize) => "the pattern exceeds the size limit of {limit} bytes",
        "use fewer different Unicode classes, shorten it, or raise the size limit";

    GroupUnclosed => "unclosed group",
        "close the group, or match a parenthesis itself with `[(]`";
    GroupUnopened => "unopened group",
        "open the group, or match a parenthesis itself with `[)]`";
    GroupUnsupported(what: &'static str) => "{what} are not supported",
        "a group begins with `(`, `(?:`, `(?flags:`, `(?<name>`, `(?=`, `(?!`, `(?<=` or `(?<!`";
    InlineComment => "`(?#...)` comments are not supported",
        "turn on `(?x)`, where `#` starts a comment that runs to the end of the line";
    NameUnclosed => "unclosed group name", "end the name with `>`";
    NameInvalid => "invalid group name",
        "start with a letter or `_`, and go on with letters, digits, `_`, `.`, `[` or `]`";
    NameTaken => "duplicate group name", "give each group a name of its own";
    FlagUnknown => "unknown flag", "the flags are i, m, s, R, U, u, x and b";
    FlagRepeated => "this is already among the flags", "write each flag, and `-`, at most once";
    FlagMissing => "a flag is missing", "name one, as in `(?i)` or `(?-u)`";

    NothingToRepeat(operator: char) => "there is nothing before `{operator}` to repeat",
        "put an expression before it, or match the character itself with `[{operator}]`";
    CountMalformed => "malformed repetition count",
        "a count is `{{2}}`, `{{2,}}` or `{{2,5}}`; match a brace itself with `[{{]`";
    CountWithoutMinimum => "the repetition count has no minimum", "write the 0, as in `{{0,5}}`";
    CountTooBig(limit: u32) => "the repetition count is above {limit}", "use a smaller count";
    CountBackwards => "the repetition's minimum is above its maximum", "put the smaller count first";

    TrailingBackslash => "the pattern ends in a backslash", "match a backslash itself with `\\\\`";
    EscapeUnknown(mend: &'static str) => "unknown escape sequence", "{mend}";
    BackReference => "back-references are not supported: no finite automaton can match them, \
        so a search could not take linear time",
        "capture both parts and compare them afterwards, or spell out the cases, as in `aa|bb`";
    HexMalformed => "malformed hexadecimal escape",
        "write `\\x7F`, `\\u007F`, `\\U0000007F` or `\\x{{7F}}`";
    HexNotScalar => "this number is not a Unicode scalar value",
        "stay within 0 to D7FF and E000 to 10FFFF";
    BoundaryUnknown => "unknown kind of word boundary",
        "the kinds are `\\b{{start}}`, `\\b{{end}}`, `\\b{{start-half}}` and `\\b{{end-half}}`";
    PropertyMalformed => "malformed Unicode class", "write `\\pL` or `\\p{{Greek}}`";
    PropertyUnknown => "unknown Unicode property or value",
        "name a category, script or property, as in `\\p{{Lu}}`, `\\p{{Greek}}` or `\\p{{Age=6.0}}`";

    ClassUnclosed => "unclosed character class",
        "end it with `]`, or match a bracket itself with `\\[`";
    RangeBackwards => "the range ends before it starts",
        "put the lower end first, or move `-` to the end of the class to match a hyphen";
    RangeEndInvalid => "a range must run from one character to another",
        "move `-` to the end of the class to match a hyphen";
    AssertionInClass => "a character class cannot hold an assertion",
        "move it out of the brackets; a backspace is `\\x08`, and `<` and `>` need no backslash";

    NeedsUnicode => "this needs Unicode mode, which is off", "turn it on, as with `(?u:...)`";
    InvalidUtf8 => "the pattern can match invalid UTF-8",
        "keep Unicode mode on here, or search bytes with `bytes::Regex`";
    TerminatorNotAscii => "`.` needs an ASCII line terminator in Unicode mode",
        "choose an ASCII terminator, or search bytes with `(?-u:.)`";

    CaptureInAround => "a look-around cannot hold a capture group or `\\K`",
        "write `(?:...)` to group without capturing";
    OperandNotPlain(operator: char) =>
        "an operand of `{operator}` cannot hold a capture group, anchor or look-around",
        "write `(?:...)` to group, and move assertions outside, as in `^(?:A&B)$`";
    OperandMissing(operator: char) => "`{operator}` lacks an operand",
        "add the expression, or match the character itself with `\\{operator}`";
    ComplementWithoutGroup => "`~` must be followed by plain parentheses",
        "write `~(...)`, or match a tilde itself with `\\~`";

    IntervalMalformed => "malformed repetition count",
        "a count is `\\{{2\\}}`, `\\{{2,\\}}` or `\\{{2,5\\}}`; a brace itself needs no backslash";
    ClassNameUnknown => "unknown character class",
        "the names are alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, \
        upper and xdigit";
    ClassNameBare => "a named class must stand inside a bracket expression",
        "write `[[:space:]]`, not `[:space:]`";
    CollatingElementUnknown => "a collating element must be one character",
        "write the character itself, as in `[[.-.]]`";

    ExpressionMissing => "an expression is missing here",
        "`+` is union and `^+` is one or more; the empty string is `ε`";
    PowerMalformed => "malformed power", "write `^3`, `^{{3}}`, `^*` or `^+`";
    NotTextbook => "textbook notation has no square brackets",
        "write a choice as `(0+1)` or `{{0,1}}`, or put a backslash before this to make it a symbol";
    BracketMismatched => "this closes another kind of bracket than the one that is open",
        "close `(` with `)`, and `{{` with `}}`";
    SetNotListed => "a set must list all its members, with commas between them",
        "write `{{0,01,ε}}`, or an expression such as `(0+1)*`";
    LatexUnknown => "unknown LaTeX command",
        "write the sign itself; those known include `\\cup`, `\\cap`, `\\setminus`, `\\cdot`, \
        `\\overline{{A}}`, `\\Sigma`, `\\epsilon` and `\\emptyset`";
}

impl Cause {
    pub(crate) fn at(self, span: Range<usize>) -> Fault {
        Fault { cause: self, span }
    }
}
