"""Everyday calls, beside `re`, `regex`, `google-re2` and `real-regex`.

Usage: calls.py ENGLISH RUSSIAN OPENSSH_LOG [WORD...]. Words pick the rows that have one of them.
Each figure is the speed as a multiple of `re`'s. A dash is a refusal or a different answer.
"""

import re
import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from timing import Job, best_times, print_row

MODULES = {
    "re": "re",
    "nerode": "nerode",
    "regex": "regex",
    "google-re2": "re2",
    "real-regex": "real",
}
SYSLOG = r"(?P<time>\w{3} +\d+ [\d:]{8}) (?P<host>\S+) (?P<by>\w+)\[(?P<pid>\d+)\]: (?P<say>.*)"
FAILURE = r"Failed password for (?:invalid user )?(\S+) from (\d+\.\d+\.\d+\.\d+) port (\d+)"


@dataclass
class Row:
    """The expression `call` for each `s` of `texts`, where `p` is `re.compile(source)`."""

    name: str
    source: str
    call: str
    texts: list[str]

    def job(self, module: Any) -> Job:
        names = {"re": module, "p": module.compile(self.source), "source": self.source}
        exec(f"def run(texts):\n for s in texts: last = {self.call}\n return last", names)
        return lambda: names["run"](self.texts)

    def answers(self, module: Any) -> list[object]:
        sample = [Row("", self.source, self.call, [text]).job(module)() for text in self.texts[:50]]
        return [each.span() if hasattr(each, "span") else each for each in sample]


def rows(english: str, russian: str, log: str) -> list[Row]:
    english = english.encode("ascii", "ignore").decode()
    words, slova = english.split()[:5000], russian.split()[:5000]
    lines, stroki, records = (
        english.split("\n")[:3000],
        russian.split("\n")[:3000],
        log.splitlines(),
    )
    mail = [f"{word.lower()}.{n}@example.com" for n, word in enumerate(words)]
    table = [
        Row("`match`, one word", r"[A-Za-z]+", "p.match(s)", words),
        Row("`match`, one Russian word", r"\w+", "p.match(s)", slova),
        Row("`match`, one word, failing", r"\d+", "p.match(s)", words),
        Row("`match`, an address", r"[\w.+-]+@[\w-]+\.[\w.]+$", "p.match(s)", mail),
        Row("`search`, one word", r"[aeiou]{2}", "p.search(s)", words),
        Row("`search` for a literal, one word", "ou", "p.search(s)", words),
        Row("`search`, a line", r"\b\w+ing\b", "p.search(s)", lines),
        Row("`search`, a Russian line", r"\b\w+ть\b", "p.search(s)", stroki),
        Row("`sub`, one word", r"\W", "p.sub('', s)", words),
        Row("`sub`, a line", r"\s+", "p.sub('_', s)", lines),
        Row("`sub`, a line, with groups", r"(\w+) (\w+)", r"p.sub(r'\2 \1', s)", lines),
        Row("`re.match`, one word", r"[A-Z]\w*", "re.match(source, s)", words),
        Row("`re.search`, a line", r"\d+", "re.search(source, s)", lines),
        Row("`re.sub`, a line", r"[^\w\s]", "re.sub(source, '', s)", lines),
        Row("`groups` of log lines", SYSLOG, "p.match(s).groups()", records),
        Row("`groupdict` of log lines", SYSLOG, "p.match(s).groupdict()", records),
        Row("`groups` of some log lines", FAILURE, "(m := p.search(s)) and m.groups()", records),
    ]
    for language, text, names in [
        ("English", english, "Sherlock|Watson|Moriarty"),
        ("Russian", russian, "Шерлок|Ватсон|Мориарти"),
    ]:
        # A new string each time, so that nothing is remembered of it.
        fresh = "(s + ' ')"
        table += [
            Row(f"`findall` of words, {language}", r"\w+", f"p.findall{fresh}", [text]),
            Row(f"`findall` of names, {language}", names, f"p.findall{fresh}", [text]),
            Row(f"`findall` of numbers, {language}", r"\d+", f"p.findall{fresh}", [text]),
            Row(
                f"`finditer` of long words, {language}",
                r"\b\w{8,}\b",
                f"[m.span() for m in p.finditer{fresh}]",
                [text],
            ),
            Row(f"`sub` of spaces, {language}", r"\s+", f"p.sub(' ', {fresh})", [text]),
            Row(f"`split` into sentences, {language}", r"[.!?]\s+", f"p.split{fresh}", [text]),
        ]
    return table


def jobs_for(row: Row, modules: dict[str, Any]) -> dict[str, Job]:
    """The job of each module that agrees with `re`."""
    jobs, wanted = {}, row.answers(re)
    for name, module in modules.items():
        try:
            if row.answers(module) == wanted:
                jobs[name] = row.job(module)
        except module.error:
            pass
    assert "nerode" in jobs, row.name
    return jobs


def main() -> None:
    modules = {name: import_module(module) for name, module in MODULES.items()}
    speeds: dict[str, list[float]] = {name: [] for name in modules if name != "re"}
    print_row("Call", "`re`, ns", *(f"`{name}`" for name in speeds))
    print_row(*["---"] * (len(speeds) + 2))
    for row in rows(*(Path(path).read_text(encoding="utf-8") for path in sys.argv[1:4])):
        if not any(word in row.name for word in sys.argv[4:] or [""]):
            continue
        times = best_times(jobs_for(row, modules), 0.1)
        ratios = {name: times["re"] / times[name] for name in speeds if name in times}
        for name, ratio in ratios.items():
            speeds[name].append(ratio)
        cells = [f"{ratios[name]:.2f}" if name in ratios else "-" for name in speeds]
        print_row(row.name, f"{times['re'] / len(row.texts) * 1e9:,.0f}", *cells)
    for name, summary in ("Geometric mean", geometric_mean), ("Lowest", min):
        print_row(name, "", *(f"{summary(each):.2f}" if each else "-" for each in speeds.values()))


if __name__ == "__main__":
    main()
