"""Holds nerode to `re` on a file whose lines are `{"pattern": "..."}`.

The texts are made from `re`'s own reading of each pattern, to match it and to nearly match it.
"""

import json
import random
import re
import signal
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import nerode

PARSER = import_module("re._parser" if sys.version_info >= (3, 11) else "sre_parse")
LEAST_LINEAR = 0.992
# A text stops growing at this many characters.
LONGEST = 120
# A pattern that takes `re` longer than this many seconds is backtracking without end.
PATIENCE = 0.25
TRICKY = "\n\r\x1c _-0aZ\xe9\u017f\u0130\u0131\xb2\u0663\u0301\u212a\u0436\U0001f600\ud800"
CATEGORIES = {"DIGIT": "07\u0663", "SPACE": " \t\n\xa0", "WORD": "aZ_5\u0436", "NOT": "-a 7"}


def write(items: Any, rng: random.Random, text: list[str], groups: dict[int, str]) -> None:
    """Adds to `text` what is likely to match the parsed `items`."""
    for operator, value in items:
        name, start = str(operator), len(text)
        if start > LONGEST:
            return
        if name == "LITERAL":
            text.append(chr(value))
        elif name == "RANGE":
            text.append(chr(rng.randint(*value)))
        elif name == "CATEGORY":
            text.append(rng.choice(CATEGORIES[str(value).split("_")[1]]))
        elif name in ("ANY", "NOT_LITERAL") or (name == "IN" and str(value[0][0]) == "NEGATE"):
            text.append(rng.choice("abcxyz019 \xe9"))
        elif name == "IN":
            write([rng.choice(value)], rng, text, groups)
        elif name == "BRANCH":
            write(rng.choice(value[1]), rng, text, groups)
        elif name == "SUBPATTERN":
            write(value[3], rng, text, groups)
            groups[value[0]] = "".join(text[start:])
        elif name.endswith("_REPEAT"):
            for _ in range(min(rng.randint(value[0], min(value[1], value[0] + 3)), LONGEST)):
                write(value[2], rng, text, groups)
        elif name == "GROUPREF":
            text.extend(groups.get(value, ""))
        elif name == "GROUPREF_EXISTS":
            write((value[1] if value[0] in groups else value[2]) or [], rng, text, groups)
        elif name == "ATOMIC_GROUP" or (name == "ASSERT" and rng.random() < 0.5):
            write(value[1] if name == "ASSERT" else value, rng, text, groups)


def texts_for(source: str) -> list[str]:
    rng, parsed, texts = random.Random(ascii(source)), PARSER.parse(source), [""]
    for _ in range(3):
        chars: list[str] = []
        write(parsed, rng, chars, {})
        text = "".join(chars)
        texts += [text, text + "\n", text.encode("ascii", "replace").decode()]
        for pool in (TRICKY, source + " "):
            at = rng.randint(0, len(text))
            texts.append(text[:at] + rng.choice([*pool, ""]) + text[at + rng.randint(0, 1) :])
    return texts


def answers(pattern: Any, text: str) -> list[object]:
    found = [pattern.match(text), pattern.fullmatch(text), pattern.search(text, 1)]
    return [each and (each.regs, each.lastindex) for each in [*found, *pattern.finditer(text)]]


def give_up(*_: object) -> None:
    raise TimeoutError


def judge(source: str) -> Counter[str]:
    warnings.simplefilter("ignore")
    try:
        known = re.compile(source)
    except (re.error, OverflowError, RecursionError, ValueError) as refusal:
        try:
            nerode.compile(source)
        except type(refusal):
            return Counter(refused=1)
        print(f"only re refuses {source!a}")
        return Counter(different=1)
    ours = nerode.compile(source)
    counts = Counter(valid=1, linear=int(ours.is_linear))
    facts = [(each.flags, each.groups, dict(each.groupindex)) for each in (known, ours)]
    signal.signal(signal.SIGVTALRM, give_up)
    for text in texts_for(source):
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
            wanted = answers(known, text)
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        except TimeoutError:
            return counts + Counter(too_slow_for_re=1)
        counts.update(texts=1, matching=int(len(wanted) > 3))
        if (found := answers(ours, text)) != wanted or facts[0] != facts[1]:
            print(f"{source!a} on {text!a}: {found}, not {wanted}")
            return counts + Counter(different=1)
    return counts


def main() -> int:
    lines = Path(sys.argv[1]).read_bytes().splitlines()
    sources = [json.loads(line)["pattern"] for line in lines]
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(judge, sources, chunksize=500), Counter[str]())
    print(", ".join(f"{name}: {count}" for name, count in counts.items()))
    share = counts["linear"] / counts["valid"]
    print(f"{share:.2%} of the valid patterns are linear, and {counts['different']} differ from re")
    return int(counts["different"] > 0 or share < LEAST_LINEAR)


if __name__ == "__main__":
    sys.exit(main())
