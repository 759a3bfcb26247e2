"""Answers each line `[pattern, texts]` with what `re` finds, as a line of JSON.

The answer is null if `re` refuses the pattern. Otherwise it has, for each text that was searched in
time, the byte offsets of each group of the first match, or null for no match.
"""

import json
import re
import signal
import sys
import warnings

# A search that takes longer than this many seconds of processor time is backtracking without end.
PATIENCE = 1.0

Spans = list[tuple[int, int] | None]


def give_up(*_: object) -> None:
    raise TimeoutError


def search(pattern: re.Pattern[str], text: str) -> Spans | None:
    found = pattern.search(text)
    if found is None:
        return None
    spans = (found.span(group) for group in range(pattern.groups + 1))
    return [
        None if start < 0 else (len(text[:start].encode()), len(text[:end].encode()))
        for start, end in spans
    ]


def answer(source: str, texts: list[str]) -> list[Spans | None] | None:
    try:
        pattern = re.compile(source)
    except (re.error, OverflowError, RecursionError, ValueError):
        return None
    results: list[Spans | None] = []
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        results.extend(search(pattern, text) for text in texts)
    except (TimeoutError, SystemError):
        return results
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return results


warnings.simplefilter("ignore")
signal.signal(signal.SIGVTALRM, give_up)
for line in sys.stdin.buffer:
    print(json.dumps(answer(*json.loads(line))), flush=True)
