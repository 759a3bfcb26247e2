"""Long texts: the same answers by every path, in linear time, with signals and threads served."""

import mmap
import random
import re
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import random_cases
from random_cases import describe

import nerode

# No text has this, but a pattern with it seems so costly that 2,000 bytes are searched in strides.
BALLAST = "|(?:\0{200}){100}"


def test_strides_find_what_one_search_does():
    for rng in list(random_cases.generators())[::8]:
        source, flags = random_cases.pattern(rng), rng.choice(random_cases.FLAGS)
        plain, paced = nerode.compile(source, flags), nerode.compile(source + BALLAST, flags)
        for _ in range(3):
            runs = [rng.choice("ab -ж") * rng.choice([1, 1, 900, 2500]) for _ in range(4)]
            text = "".join(random_cases.text(rng) + run for run in runs) + random_cases.text(rng)
            pos = rng.choice([0, rng.randrange(len(text))])
            for name in "match", "fullmatch", "search":
                found = [describe(getattr(each, name)(text, pos)) for each in (plain, paced)]
                assert found[0] == found[1], ascii((source, flags, name))
            spans = [[m.regs for m in each.finditer(text, pos)] for each in (plain, paced)]
            assert spans[0] == spans[1] and paced.count(text, pos) == len(spans[0]), ascii(source)


@pytest.mark.parametrize("word", ["word", "слово"])
def test_megabytes(word):
    text = f"{word} 12, " * 30_000 + "-" * 5_000_000 + f" {word}=7\n"
    for source in r"(\w+)=(\d)$", r"(?<= )\d+", r"(?s)(.*)=", r"(?m)^|\d\b":
        ours, known = nerode.compile(source), re.compile(source)
        assert describe(ours.search(text)) == describe(known.search(text))
        assert describe(ours.match(text)) == describe(known.match(text))
        if not source.startswith("(?s)"):
            assert ours.sub(r"<\g<0>>", text) == known.sub(r"<\g<0>>", text)


def test_what_would_be_quadratic_or_worse_ends():
    assert nerode.match("(a+)+$", "a" * 100_000 + "!") is None
    assert nerode.count("|a*b", "a" * 300_000) == 300_001
    token, text, at, count = nerode.compile(r"(\w+)|\s"), "ёж 😀"[:3] * 300_000, 0, 0
    while found := token.match(text, at):
        assert token.search(f"{count}é" * 70 if count % 1000 == 0 else "é")
        at, count = found.end(), count + 1
    assert (at, count) == (len(text), 600_000)


# Each byte of this text takes the DFA of these patterns to a new state.
NOISE = bytes(random.Random(1).choices(b"ab", k=1 << 20)) * 64
SLOW = rb"[ab]*a[ab]{300}(?![ab])[cd]"


@pytest.mark.parametrize("name", ["match", "fullmatch", "search", "findall", "count", "split"])
def test_a_signal_ends_a_search(name):
    def interrupt(*_):
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        with mmap.mmap(-1, len(NOISE)) as mapped:
            mapped.write(NOISE)
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            began = time.process_time()
            with pytest.raises(KeyboardInterrupt):
                getattr(nerode, name)(SLOW + b"|e", mapped)
            # To the end it takes minutes.
            assert time.process_time() - began < 10
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_other_threads_run_during_a_search():
    text = bytearray(NOISE[:100_000])
    searcher = threading.Thread(target=nerode.match, args=(SLOW, text))
    searcher.start()
    # The buffer cannot be resized just while the search is under way.
    with pytest.raises(BufferError):
        while searcher.is_alive():
            text.append(text.pop())
    searcher.join()


def test_one_pattern_serves_many_threads():
    pattern = nerode.compile(r"(\w+)@(\d+)")

    def work(number):
        text = f"жук{number}@{number} " * 5000
        return {found.groups() for found in pattern.finditer(text)}, pattern.count(text)

    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(work, range(40)))
    assert results == [({(f"жук{number}", str(number))}, 5000) for number in range(40)]
