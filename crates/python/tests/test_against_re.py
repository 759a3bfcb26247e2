"""Every call gives what `re` gives."""

import re
import sys
import warnings

import pytest
import random_cases
from random_cases import describe

import nerode


def outcome(call, *arguments):
    """The result or the exception, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", nerode.NonLinearWarning)
        try:
            result = call(*arguments)
        except Exception as error:
            result = (
                type(error),
                None if isinstance(error, TypeError | OverflowError) else str(error),
            )
    return result, [(each.category, str(each.message), each.filename) for each in caught]


def answers(pattern, text, bounds):
    mark = "<\\g<0>>" + "\\1" * bool(pattern.groups)
    mark = mark if isinstance(text, str) else mark.encode()
    scanner = pattern.scanner(text, *bounds)
    single = [call(text, *bounds) for call in (pattern.match, pattern.fullmatch, pattern.search)]
    if not bounds or bounds[0] <= bounds[1]:
        single += [step() for step in (scanner.search, scanner.match, scanner.search)]
    return (
        [found and (describe(found), found.pos, found.endpos) for found in single],
        [describe(found) for found in pattern.finditer(text, *bounds)],
        pattern.findall(text, *bounds),
        pattern.split(text),
        pattern.subn(mark, text),
        pattern.sub(lambda found: found.expand(mark), text, 2),
    )


def test_random_patterns():
    for rng in random_cases.generators():
        source, flags = random_cases.pattern(rng), rng.choice(random_cases.FLAGS)
        as_bytes = rng.random() < 0.2
        spell = (lambda text: text.encode("utf-8", "surrogatepass")) if as_bytes else str
        source = spell(source.replace(r"\ud800-\udfff", r"\x80-\xff") if as_bytes else source)
        known, ours = re.compile(source, flags), nerode.compile(source, flags)
        assert ours.is_linear and (ours.flags, ours.groups) == (known.flags, known.groups)
        # `re` could take for ever on a long text with nested repeats.
        lengths = [8] * 5 + [300] * (len(re.findall(r"\)[*+]", ascii(source))) < 2)
        for _ in range(12):
            text = spell(random_cases.text(rng, rng.choice(lengths)))
            bounds = rng.choice([(), (), (rng.randint(-1, 4), rng.randint(0, 9))])
            case = source, flags, text, bounds
            assert answers(ours, text, bounds) == answers(known, text, bounds), ascii(case)
            assert ours.count(text, *bounds) == len(known.findall(text, *bounds)), ascii(case)


def test_literals_and_runs_of_a_class():
    for rng in random_cases.generators():
        parts = rng.choices(random_cases.ATOMS, k=rng.choice([1, 1, 1, 2, 3]))
        source = "".join(parts) + rng.choice(["", "+", "{2,}", "{1,3}", "{2}"]) * bool(parts[-1])
        flags = rng.choice(random_cases.FLAGS)
        known, ours = re.compile(source, flags), nerode.compile(source, flags)
        for _ in range(10):
            text = random_cases.text(rng, rng.choice([4, 40, 200]))
            bounds = rng.choice([(), (rng.randint(0, 4), rng.randint(0, 30))])
            assert answers(ours, text, bounds) == answers(known, text, bounds), ascii(
                (source, text)
            )


@pytest.mark.filterwarnings("ignore::nerode.NonLinearWarning")
@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"(?:()|(a))+", "a"),
        (r"(?:(a)|())+", "a"),
        (r"(?:(?=ab(c))(a))+", "abc"),
        (r"(?=(abc))(a)", "abc"),
        (r"((a)(b))(c)?", "ab"),
        (r"|a", "aa"),
        (r"a*?", "aab"),
        (r"""(["'])?(?(1).*?\1|\w*)""", "'a\"b' c"),
        (r"(?i)(s)\1|(i)\2", "sſ sS iİ iı"),
        (r"(.)\1", "жж\ud800\ud800\ud800\ud801"),
        (r"(?=(a))\1|", "aab"),
        (r"(\w+) \1", "so so жук жук"),
        (r"\N{EM DASH}+[\N{BULLET}]\\N", "——•\\N"),
        ("\\\ud800[\udc00-\udc05]", "\ud800\udc03"),
        (r"[^\ud800]+", "a\ud800\udfff\U000df000\U000df800"),
        (r"(?x) (?i) a # b", "A"),
        (r"(?a:\w)(?u:\w)", "aé éa"),
        (r"a$", "a\na\n"),
    ],
)
def test_corners(source, text):
    assert answers(nerode.compile(source), text, ()) == answers(re.compile(source), text, ())


def test_random_syntax_has_the_same_errors_and_warnings():
    signs = [*"ab()()[]|*+?{},12^$\\-<>=!:#P&~ ", "(?", "(?P<n>", "(?i)", "(?<=", r"\N", r"\z", "é"]

    def facts(module, source):
        module.purge()
        compiled = module.compile(source)
        return compiled.flags, compiled.groups, dict(compiled.groupindex), repr(compiled)

    for rng in random_cases.generators():
        for _ in range(8):
            source = "".join(rng.choices(signs, k=rng.randint(1, 7)))
            source = source.encode("latin-1") if rng.random() < 0.2 else source
            assert outcome(facts, nerode, source) == outcome(facts, re, source), source


def test_random_templates():
    signs = [*"\\\\\\\\0123478gnxé<>+😀", "\\g<", "name", "\\g<name>"]
    source = "(a)(?P<name>b)?" + "()" * 10
    for rng in random_cases.generators():
        for _ in range(8):
            template = "".join(rng.choices(signs, k=rng.randint(1, 6)))
            arguments = source, template, rng.choice(["xabya", "жa", "z"])
            if rng.random() < 0.3:
                arguments = [argument.encode() for argument in arguments]
            ours, _ = outcome(nerode.sub, *arguments)
            assert ours == outcome(re.sub, *arguments)[0], arguments


EVERY_CHARACTER = "".join(map(chr, range(sys.maxunicode + 1)))


@pytest.mark.parametrize("source", [r"\w+", r"\d+", r"\s+", r"\b", r"[^\W\d]+", r"(?i)[^a-zа-я]+"])
def test_classes_have_this_pythons_unicode(source):
    spans = [[m.span() for m in each.finditer(source, EVERY_CHARACTER)] for each in (nerode, re)]
    assert spans[0] == spans[1]


def test_every_letter_has_this_pythons_cases():
    newer = "\ua7cb\ua7cc\ua7cd\ua7dc\u0264\u019b\u2c2f\u2c5f\u1c89\u1c8a\U00010d50\U00010d70"
    cased = "".join(c for c in EVERY_CHARACTER if c.lower() != c or c.upper() != c) + newer
    for letter in cased:
        source = letter if ord(letter) % 2 else f"[{letter}]"
        assert nerode.findall(source, cased, re.I) == re.findall(source, cased, re.I), ascii(letter)


class Index:
    def __index__(self):
        return 1


@pytest.mark.parametrize(
    "call",
    [
        lambda m: m.match("a", None),
        lambda m: m.match("a", b"a"),
        lambda m: m.match(b"a", "a"),
        lambda m: m.match(bytearray(b"a"), b"a"),
        lambda m: m.match("a", "a", None),
        lambda m: m.match("a"),
        lambda m: m.match("a", "a", 0, 0),
        lambda m: m.match("a", "a", pattern="a"),
        lambda m: m.match(string="A", flags=m.I, pattern="a").span(),
        lambda m: m.match(m.compile("a"), "a", m.I),
        lambda m: m.match(b"a", memoryview(b"abab")[::2]),
        lambda m: m.compile("a", m.A | m.U),
        lambda m: m.compile("(?u)a", m.A),
        lambda m: m.compile(b"a", m.U),
        lambda m: m.compile("a", m.L),
        lambda m: m.compile("a{4294967295}"),
        lambda m: m.compile("(?<=a+)"),
        lambda m: m.compile("a").search("ba", Index(), 2**62).span(),
        lambda m: m.compile("a").search("ba", 2**64),
        lambda m: m.compile("a").search("ba", 1.0),
        lambda m: m.compile("a").search("ba", None),
        lambda m: m.match("(a)", "a").group(Index(), True, 0),
        lambda m: m.match("(a)", "a").group(2**70),
        lambda m: m.match("(a)", "a").group(-1),
        lambda m: m.match("(a)", "a").group(1.0),
        lambda m: m.match("(?P<n>a)", "a").group([]),
        lambda m: m.match("(?P<n>a)", "a")[b"n"],
        lambda m: m.match("(a)", "a").span(1, 1),
        lambda m: m.match("(?P<n>a)(?P<o>b)?", "a").groupdict(default=[]),
        lambda m: m.match("(a)(b)?", "a").groups([]),
        lambda m: list(m.match("a", "a")),
        lambda m: m.sub("a", None, "a"),
        lambda m: m.sub("a", b"x", "a"),
        lambda m: m.sub("a", b"x", "b"),
        lambda m: m.sub("a", lambda _: None, "bab"),
        lambda m: m.sub("a", lambda _: 1, "bab"),
        lambda m: m.sub("a", lambda _: 1 / 0, "bab"),
        lambda m: m.sub("ж", "😀", "éж") + m.sub("ж", "", "aж"),
        lambda m: m.sub("a", "b", "aaa", count=-1),
        lambda m: m.sub("a", "b", "aaa", 2),
        lambda m: m.split("a", "babab", -1),
    ],
)
def test_odd_arguments(call):
    assert outcome(call, nerode) == outcome(call, re)
