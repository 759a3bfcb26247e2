#!/usr/bin/env python3
"""Times `nerode grep` beside ripgrep, ugrep and GNU grep, and prints Markdown tables.

    cargo build --release -p nerode-cli
    benches/grep.py --source ~/.cargo/registry/src /usr/include --russian ru.txt

The source files under --source are copied into one tree and joined into one large file, which
repeats them if they fall short of its size. --russian is repeated likewise. Times are those of the
whole process with a warm page cache and the output read through a pipe: the least of several
rounds, in which the tools run in a random order. A ratio is the median over the rounds. A tool that
is not installed is left out. Every tool's output is compared with nerode's, and the script fails if
ripgrep's differs.

The large files are searched in two states of the page cache: written in one piece, which a recent
Linux holds in large folios, and written a page at a time.
"""

import argparse
import hashlib
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

SUFFIXES = {".rs", ".py", ".c", ".h", ".cc", ".cpp", ".hpp", ".go", ".js", ".ts", ".java"}
MEGABYTE = 1_000_000
GREPS = {"ugrep", "GNU grep"}


@dataclass
class Search:
    name: str
    flags: list
    path: str
    runs: int = 1  # As a multiple of --runs.


SIX = [
    Search("Rare literal", ["PyUnicode_FSConverter"], "source.txt"),
    Search("Case-blind literal", ["-i", "deadlock detected"], "source.txt"),
    Search("Class, then literal", ["-n", r"[A-Z][a-z]+Error\("], "source.txt"),
    Search("No literal", ["-c", "[a-z]{4} [a-z]{9} [a-z]{7}"], "source.txt"),
    Search("Russian words", ["-cw", r"\w{15}"], "russian.txt"),
    Search("Source tree", ["-n", "TODO|FIXME|XXX"], "tree"),
]
OUTLIERS = {"No literal", "Russian words"}
COUNTED = Search("Counted literal", ["-c", "IncompleteRead"], "source.txt")
SMALL_FILES = Search("Small files", ["-n", "TODO|FIXME|XXX"], "tree-of-small")
COMPRESSORS = {"gzip": "gz", "zstd": "zst", "xz": "xz", "bzip2": "bz2"}
OTHERS = [
    Search("Start-up", ["main"], "tiny.txt", runs=40),
    Search("100,000 words", ["-cFf", "words.txt"], "sample.txt"),
]


def source_files(roots):
    """Yields the name and content of each source file that every tool takes for plain text."""
    for index, root in enumerate(roots):
        for path in sorted(root.rglob("*")):
            inner = path.relative_to(root)
            hidden = any(part.startswith(".") for part in inner.parts)
            if path.suffix in SUFFIXES and not hidden and path.is_file():
                content = path.read_bytes()
                if is_plain_text(content):
                    yield Path(str(index), inner), content


def is_plain_text(content):
    try:
        text = content.decode()
    except UnicodeDecodeError:
        return False
    return text.endswith("\n") and not any(odd in text for odd in "\0\r\ufeff")


def write_repeated(path, text, size):
    with path.open("wb") as file:
        while (left := size - file.tell()) > 0:
            file.write(text[: text.index(b"\n", min(left, len(text)) - 1) + 1])


def build_corpora(options, folder):
    contents, total = [], 0
    for name, content in source_files(options.source):
        copy = folder / "tree" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
        contents.append(content)
        total += len(content)
        if total >= options.megabytes * MEGABYTE:
            break
    if not contents:
        sys.exit("no source files under --source")
    shuffle = random.Random(0)
    shuffle.shuffle(contents)
    source = b"".join(contents)
    write_repeated(folder / "source.txt", source, options.megabytes * MEGABYTE)
    write_repeated(folder / "sample.txt", source, options.megabytes * MEGABYTE // 10)
    russian = options.russian.read_bytes().rstrip(b"\n") + b"\n"
    write_repeated(folder / "russian.txt", russian, options.megabytes * MEGABYTE // 5)
    words = sorted(set(re.findall(rb"[A-Za-z_]{8,20}", source[: 200 * MEGABYTE])))
    if len(words) < 100_000:
        sys.exit(f"only {len(words)} different words under --source; give more source code")
    (folder / "words.txt").write_bytes(b"\n".join(shuffle.sample(words, 100_000)) + b"\n")
    for index in range(30_000):
        small = folder.joinpath("tree-of-small", *f"{index // 10:04}", f"{index}.txt")
        small.parent.mkdir(parents=True, exist_ok=True)
        start = source.index(b"\n", index * 1500 % (len(source) // 2)) + 1
        small.write_bytes(source[start : source.index(b"\n", start + 1500) + 1])
    for tool, suffix in COMPRESSORS.items():
        if shutil.which(tool):
            with (folder / f"sample.{suffix}").open("wb") as archive:
                subprocess.run([tool, "-c", folder / "sample.txt"], stdout=archive, check=True)
    (folder / "tiny.txt").write_text("fn main() {}\n")
    os.sync()


def rewrite(path, piece):
    text = memoryview(path.read_bytes())
    path.unlink()
    with path.open("wb", buffering=0) as file:
        while text:
            text = text[file.write(text[:piece]) :]
        os.fsync(file.fileno())


def commands(search, nerode):
    """The command of each installed tool for `search`, with the one-thread runs of the first two."""
    gnu = [] if "-cFf" in search.flags else ["-E"]
    gnu += ["-r"] if search.path.startswith("tree") else []
    ripgrep = ["rg", "--no-config"]
    tools = {
        "nerode": [nerode, "grep"],
        "ripgrep": ripgrep,
        "nerode -j1": [nerode, "grep", "-j1"],
        "ripgrep -j1": ripgrep + ["-j1"],
        "ugrep": ["ugrep", *gnu],
        "GNU grep": ["grep", *gnu],
    }
    return {
        tool: start + search.flags + [search.path]
        for tool, start in tools.items()
        if shutil.which(start[0])
    }


def run(command, folder, timeout):
    """Returns the seconds taken and a digest of the lines printed, or None after a timeout."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    started = time.perf_counter()
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, env=environment, **pipes) as process:
        # Waiting with a timeout would poll, and round the time up.
        alarm = threading.Timer(timeout, process.kill)
        alarm.start()
        output = process.stdout.read()
        code = process.wait()
        seconds = time.perf_counter() - started
        alarm.cancel()
    if seconds >= timeout:
        return None
    if code not in (0, 1):
        return seconds, f"exit code {code}"
    return seconds, hashlib.sha256(b"\n".join(sorted(output.splitlines()))).hexdigest()


def measure(search, options, folder):
    """Returns each tool's times (none after a timeout), and the tools that differ from nerode."""
    tools = commands(search, str(options.nerode.resolve()))
    if options.quick or "--search-zip" in search.flags:
        tools = {tool: command for tool, command in tools.items() if tool not in GREPS}
    times, digests = {tool: [] for tool in tools}, {}
    if search.path.startswith("tree"):
        # A first run from the disk would take seconds, and so be that tool's only one.
        run(tools["nerode"], folder, 600)
    for _ in range(options.runs * search.runs):
        for tool, command in random.sample(list(tools.items()), len(tools)):
            # The ratios need a time from nerode and ripgrep, however slow.
            result = run(command, folder, options.timeout if tool in GREPS else 600)
            if result:
                times[tool].append(result[0])
                digests[tool] = result[1]
            # Once a tool has taken seconds, more runs would add little but waiting.
            if not result or (min(times[tool]) > 0.3 and sum(times[tool]) > 2):
                del tools[tool]
    differing = {tool for tool, digest in digests.items() if digest != digests.get("nerode")}
    return times, differing


def ratio(times, suffix):
    ours, theirs = times["nerode" + suffix], times["ripgrep" + suffix]
    return statistics.median([b / a for a, b in zip(ours, theirs)] or [float("nan")])


def print_table(searches, options, folder):
    """Prints a row for each search. Returns their times, and whether ripgrep always agreed."""
    rows, agreed = [], True
    for search in searches:
        times, differing = measure(search, options, folder)
        if not rows:
            header = ["Search", "Arguments", *(f"{tool} (ms)" for tool in times), "Ratio", "Ratio -j1"]
            print("| " + " | ".join(header) + " |\n|---|---|" + "--:|" * (len(header) - 2))
        cells = [search.name, "`" + shlex.join(search.flags).replace("|", "\\|") + "`"]
        for tool, runs in times.items():
            seconds = min(runs, default=None)
            digits = 2 if seconds and seconds < 0.01 else 0
            cell = f"{seconds * 1000:.{digits}f}" if seconds else f"over {options.timeout * 1000:.0f}"
            cells.append(cell + (" (other output)" if tool in differing else ""))
        cells += [f"{ratio(times, suffix):.2f}" for suffix in ("", " -j1")]
        print("| " + " | ".join(cells) + " |", flush=True)
        agreed &= differing <= GREPS
        rows.append(times)
    return rows, agreed


def describe(folder):
    for tool in ("rg", "ugrep", "grep"):
        if shutil.which(tool):
            version = subprocess.run([tool, "--version"], capture_output=True, text=True, check=True)
            print("- " + version.stdout.splitlines()[0])
    sizes = [path.stat().st_size for path in (folder / "tree").rglob("*") if path.is_file()]
    print(f"- {os.cpu_count()} cores; the tree has {len(sizes)} files, {sum(sizes) / MEGABYTE:.0f} MB")
    for name in ("source.txt", "russian.txt", "sample.txt"):
        print(f"- {name}: {(folder / name).stat().st_size / MEGABYTE:.0f} MB")
    print()


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    built = Path(__file__).resolve().parent.parent / "target/release/nerode"
    parser.add_argument("--nerode", type=Path, default=built, help="the binary to time")
    parser.add_argument("--source", type=Path, nargs="+", help="folders of source code")
    parser.add_argument("--russian", type=Path, help="a file of Russian text in UTF-8")
    parser.add_argument("--corpora", type=Path, help="keep the corpora here, or take them from here")
    parser.add_argument("--megabytes", type=int, default=500, help="size of the large source file")
    parser.add_argument("--runs", type=int, default=7, help="runs of each tool on each search")
    parser.add_argument("--timeout", type=float, default=10, help="seconds allowed to ugrep and GNU grep")
    parser.add_argument("--quick", action="store_true", help="leave out ugrep and GNU grep")
    parts = ["folios", "pages", "trees", "archives", "others"]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts, help="the tables to print")
    options = parser.parse_args()
    options.built = options.corpora and (options.corpora / "tiny.txt").exists()
    if not options.built and not (options.source and options.russian):
        parser.error("give --source and --russian, or --corpora from an earlier run")
    if not options.nerode.exists() or not shutil.which("rg"):
        parser.error("this needs ripgrep, and nerode from `cargo build --release -p nerode-cli`")
    return options


def main():
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.corpora or Path(scratch)
        if not options.built:
            build_corpora(options, folder)
        describe(folder)
        files = [COUNTED] + [search for search in SIX if search.path != "tree"]
        trees = [search for search in SIX if search.path == "tree"] + [SMALL_FILES]
        archives = [
            Search(tool, ["--search-zip", "-c", "TODO"], f"sample.{suffix}")
            for tool, suffix in COMPRESSORS.items()
            if (folder / f"sample.{suffix}").exists()
        ]
        parts = {
            "folios": ("One file, in large folios", files, 1 << 30),
            "pages": ("One file, in single pages", files, 4096),
            "trees": ("Trees", trees, None),
            "archives": ("Compressed", archives, None),
            "others": ("Others", OTHERS, None),
        }
        headline, agreed = [], True
        for part in options.parts:
            title, searches, piece = parts[part]
            for path in {search.path for search in searches if piece}:
                rewrite(folder / path, piece)
            print(f"{title}:\n")
            rows, part_agreed = print_table(searches, options, folder)
            print()
            agreed &= part_agreed
            if searches in (files, trees):
                headline += [row for search, row in zip(searches, rows) if search.name not in OUTLIERS]
        print("A ratio is ripgrep's time over nerode's.")
        for label, suffix in (("All threads", ""), ("One thread", " -j1")) if headline else ():
            ratios = [ratio(times, suffix) for times in headline]
            mean = statistics.geometric_mean(ratios)
            print(f"{label}, files and trees, less the outliers: geometric mean {mean:.2f}, worst {min(ratios):.2f}.")
    if not agreed:
        sys.exit("nerode and ripgrep printed different lines")


if __name__ == "__main__":
    main()
