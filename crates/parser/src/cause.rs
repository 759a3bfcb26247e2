//! Every way in which a pattern can be wrong, and the words for it.

use core::fmt;
use core::ops::Range;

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
        #[cfg_attr(not(feature = "textbook"), expect(dead_code, reason = "some are its causes"))]
        pub(crate) enum Cause {
            $($name $(($type))?,)*
        }

        /// What is wrong and, on a second line, how to mend it.
        impl fmt::Display for Cause {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let words = match self {
                    $(Cause::$name $(($field))? => {
                        &format_args!(concat!($what, "\nhelp: ", $mend) $(, $field = *$field)?)
                    })*
                };
                f.write_fmt(*words)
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
    GroupUnsupported(what: &'static str) => "{what} are not supported in this dialect",
        "the PCRE dialect, `-P` on the command line, has all such groups that are regular";
    InlineComment => "`(?#...)` comments are not supported in this dialect",
        "take the comment out, or use the PCRE dialect, `-P` on the command line";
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
    EscapeOfPcre => "unknown escape sequence",
        "the PCRE dialect, `-P` on the command line, has this escape";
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
        "to match a hyphen, move `-` to the end of the class";
    AssertionInClass => "a character class cannot hold an assertion",
        "move it out of the brackets; a backspace is `\\x08`, and `<` and `>` need no backslash";

    NeedsUnicode => "this needs Unicode mode, which is off", "turn it on, as with `(?u:...)`";
    InvalidUtf8 => "the pattern can match invalid UTF-8",
        "keep Unicode mode on here, or search bytes with `bytes::Regex`";
    TerminatorNotAscii => "`.` needs an ASCII line terminator in Unicode mode",
        "choose an ASCII terminator, or search bytes with `(?-u:.)`";

    MentionMalformed => "malformed back-reference or call",
        "name the group as in `\\1`, `\\g{{-1}}`, `\\k<name>` or `(?P=name)`";
    GroupUnknown => "this back-reference, call or condition names no group of the pattern",
        "groups are numbered from 1, in the order of their opening parentheses";
    GroupNotClosed => "this back-reference is to no group that has closed before it",
        "groups are numbered from 1, in the order of their opening parentheses";
    ReferenceUnlimited => "this back-reference is to a group that can match unlimited different \
        strings: no finite automaton can match that, so a search could not take linear time",
        "a back-reference works if its group has few strings, as in `([\"']).*?\\1`";
    ReferenceTooWide(limit: usize) => "this back-reference is to a group that can match too many \
        different strings for the size limit of {limit} bytes",
        "in Unicode `\\d` has about 800 strings and `.` over a million; if matching only ASCII will \
        do, write a class such as `[0-9]`, or turn Unicode off with `(?-u)` or grep's `--no-unicode`";
    Recursion => "recursion is not supported: no finite automaton can match it, so a search could \
        not take linear time",
        "a group can be called only from outside itself and the groups that it calls";
    BehindVaries => "a group in a look-behind of varying length cannot be referred to from outside \
        it, or be optional inside a repeat",
        "this works where each branch of the look-behind has a fixed length";
    TooDeepToLink(limit: u32) => "a pattern with back-references, calls, conditions or groups in \
        look-around cannot nest deeper than {limit}",
        "remove needless groups";
    KeepInAround => "a look-around cannot hold `\\K`",
        "a match starts and ends in the text that it consumes";

    Unsupported(what: &'static str) => "{what} is not supported",
        "the manual's page on syntax lists what each dialect leaves out";
    Verb(name: &'static str) => "the backtracking verb `(*{name})` is not supported",
        "verbs steer a backtracking search, which this is not; only `(*FAIL)` has a meaning here";
    VerbUnknown => "unknown verb, or a setting that is not at the start of the pattern",
        "settings such as `(*UTF)` come first of all";
    CommentUnclosed => "unclosed comment", "end it with `)`";
    ConditionMalformed => "malformed condition",
        "write a group's number or name, or a look-around, as in `(?(1)A|B)` or `(?(?=C)A|B)`";
    ConditionalBranches => "too many branches",
        "a conditional group has one or two, and `(?(DEFINE)...)` has one";
    NamesDiffer => "groups with the same number have different names", "give them the same name";
    PcreNameTaken => "duplicate group name", "give each group a name of its own, or set `(?J)`";
    PcreFlagUnknown => "unknown flag", "the flags are i, m, n, s, x, xx, J, U, a, R, u and b";
    LetterEscapeUnknown => "unknown escape sequence",
        "the letter itself needs no backslash, and a backslash itself is `\\\\`";
    ControlMalformed => "malformed control character",
        "a printable ASCII character follows, as in `\\cA`";
    NumberMalformed => "malformed character code", "write `\\x7F`, `\\x{{7F}}` or `\\o{{177}}`";
    NotInClass => "a character class cannot hold this escape",
        "a class holds single characters, their ranges, and other classes";
    SetMalformed => "malformed extended class",
        "join classes and escapes with `&`, `+`, `-`, `^` and `!`, as in `(?[ \\w - [0-9] ])`";

    RepeatRepeated => "a repeat cannot be repeated", "put the first in a group, as in `(?:a{{2}})*`";
    FlagsNotFirst => "flags without a group must come first in the pattern, and turn nothing off",
        "for a part of the pattern, write `(?i:...)` or `(?-i:...)`";
    PythonGroupUnknown => "unknown kind of group, or unknown flag",
        "a named group is `(?P<name>...)`, and the flags are i, m, s, x and one of a and u";
    PythonNameInvalid => "invalid group name",
        "start with a letter or `_`, and go on with letters, digits or `_`";
    PythonHexMalformed => "malformed hexadecimal escape",
        "write `\\x7F`, `\\u007F` or `\\U0000007F`";
    OctalTooBig => "this octal escape is above `\\377`", "write the character in hexadecimal";

    OperandNotPlain(operator: char) =>
        "an operand of `{operator}` cannot hold a capture group, anchor, look-around, \
        atomic group or back-reference",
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
    BracketMismatched => "this bracket has no partner of its kind",
        "pair `(` with `)` and `{{` with `}}`, or put a backslash before it to make it a symbol";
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
