"""Sets, streams and automata."""

import io
import itertools
import pickle
import re

import pytest
import random_cases
from random_cases import describe

import nerode
from nerode import Automaton, PatternSet


@pytest.mark.filterwarnings("ignore::nerode.NonLinearWarning")
def test_a_set_is_a_loop_over_its_patterns():
    for rng in list(random_cases.generators())[::3]:
        sources = [random_cases.pattern(rng, 2) for _ in range(rng.randint(0, 5))]
        sources.insert(rng.randint(0, 5), rng.choice([r"(\w+)\1", "ab"]))
        known = [re.compile(source, rng.choice(random_cases.FLAGS)) for source in sources]
        rules = pickle.loads(pickle.dumps(PatternSet(known)))
        for text in (random_cases.text(rng) for _ in range(8)):
            each = [(i, describe(m)) for i, rule in enumerate(known) for m in rule.finditer(text)]
            assert [(i, describe(m)) for i, m in rules.find_each(text)] == each, ascii(sources)
            assert rules.matches(text) == sorted({i for i, _ in each})
            assert rules.is_match(text) == bool(each)
            first = rules.find_by_priority(text)
            assert (first and (first[0], describe(first[1]))) == next(iter(each), None)


def test_faulty_sets():
    assert PatternSet([]).find_by_priority("a") is None
    with pytest.raises(TypeError, match="not one pattern"):
        PatternSet("ab")
    with pytest.raises(TypeError, match="both"):
        PatternSet(["a", b"a"])
    with pytest.raises(nerode.NonLinearError):
        PatternSet(["a", r"(a+)\1"], nerode.LINEAR)


class Trickle:
    def __init__(self, text, rng):
        self.text, self.rng = text, rng

    def read(self, _):
        cut = self.rng.choice([1, 2, 3, 700])
        piece, self.text = self.text[:cut], self.text[cut:]
        return piece


def test_a_stream_finds_what_finditer_does():
    compared = 0
    for rng in random_cases.generators():
        pattern = nerode.compile(random_cases.pattern(rng), rng.choice(random_cases.FLAGS))
        text = random_cases.text(rng, rng.choice([12, 12, 3000]))
        try:
            stream = pattern.stream(Trickle(text, rng))
        except ValueError:
            continue
        found = [(m.regs, m.group(), m.groups()) for m in stream]
        assert found == [(m.regs, m.group(), m.groups()) for m in pattern.finditer(text)], pattern
        compared += 1
    assert compared > 100


def test_streams_of_files():
    text = "жук " * 100_000 + "id=7"
    found = nerode.compile(r"id=(?P<n>\d)").stream(io.StringIO(text))
    assert [(m.span("n"), m["n"]) for m in found] == [((400_003, 400_004), "7")]
    found = nerode.compile(rb"id=\d").stream(io.BytesIO(text.encode()))
    assert [(m.start(), m[0]) for m in found] == [(700_000, b"id=7")]
    with pytest.raises(TypeError, match="string pattern"):
        next(nerode.compile("a").stream(io.BytesIO(b"a")))
    with pytest.raises(TypeError, match="file object"):
        nerode.compile("a").stream("a.txt")
    with pytest.raises(BufferError, match="offset 2 "):
        next(nerode.compile("<[^>]*>").stream(io.StringIO("ж <" + text), limit=1000))


def test_automata_combine_as_their_sets_do():
    words = {"".join(word) for n in range(6) for word in itertools.product("ab", repeat=n)}
    sources = ["a*", "(a|b)*b", "(?=.*ab).{2,4}", r"\w\b", ""]

    def language(automaton):
        return {word for word in words if word in automaton}

    for left, right in itertools.product(sources, repeat=2):
        a, b = Automaton(left, alphabet="ab"), Automaton(right, alphabet="ab")
        x, y = ({word for word in words if re.fullmatch(each, word)} for each in (left, right))
        combined = a | b, a & b, a - b, a ^ b, ~a
        assert list(map(language, combined)) == [x | y, x & y, x - y, x ^ y, words - x]
        assert (a == b, a <= b, a > b, bool(a & b)) == (x == y, x <= y, x > y, bool(x & y))


def test_automata_as_values():
    number = Automaton("[0-9]+")
    assert number == Automaton(nerode.compile(r"\d\d*", re.A)) != Automaton(r"\d+")
    assert number == Automaton("[0-9]") + Automaton("[0-9]").star() == number.reverse()
    assert len({number, number.minimize(), pickle.loads(pickle.dumps(number))}) == 1
    assert number != "[0-9]+" and "\ud800" not in number
    assert number.count(5000) == 10**5000 and number.examples(2) == ["0", "1"]
    assert number.shortest_difference(Automaton("[0-9]*")) == ""
    assert Automaton.loads(number.dumps()) == number and "<svg" in number._repr_svg_()
    with pytest.raises(re.error, match="unterminated"):
        Automaton("(")
    with pytest.raises(nerode.NonLinearError):
        Automaton(r"(a+)\1")
