"""Random patterns and texts. NERODE_SEEDS=1000..5000 tries others."""

import os
import random
import re

FIRST, LAST = map(int, os.environ.get("NERODE_SEEDS", "0..600").split(".."))
ATOMS = [*"aaabbc .\n", "", "é", "ж", "😀", "\ud800", "[ab]", "[^a]", "[а-я]", r"[\ud800-\udfff]"]
ATOMS += [r"\w", r"\W", r"\s", r"\S", r"\d", "K", "ſ"]
ANCHORS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", "(?<=a)", "(?<!b)", r"(?<=(\w))"]
REPEATS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?"]
FLAGS = [0, 0, 0, re.I, re.M, re.S, re.A, re.I | re.A, re.M | re.S]
ALPHABETS = ["ab", "abc \n", "aAbB1 \nks\x1c", "abé \n", "abжЖ \u212aſ\n", "ab😀\ud800\udfff \n"]


def generators():
    return (random.Random(seed) for seed in range(FIRST, LAST))


def pattern(rng, depth=3):
    def sub():
        return pattern(rng, depth - 1)

    kind = rng.randrange(12) if depth else 0
    if kind < 2:
        return rng.choice(ANCHORS if rng.random() < 0.2 else ATOMS)
    if kind < 5:
        return sub() + sub()
    if kind < 7:
        return f"({rng.choice(['', '?:'])}{sub()}|{sub()})"
    if kind < 10:
        return f"({rng.choice(['', '?:'])}{sub()}){rng.choice(REPEATS)}"
    if kind == 10:
        return f"({rng.choice(['?=', '?!', ''])}{sub()})"
    return f"{sub()}|{sub()}"


def text(rng, longest=8):
    return "".join(rng.choices(rng.choice(ALPHABETS), k=rng.randint(0, longest)))


def describe(found):
    """All that a match tells."""
    return found and (found.regs, found.group(), found.groups(), found.lastindex, found.lastgroup)
