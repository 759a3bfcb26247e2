"""The rows are those of `nerode grep`, which NERODE_COMMAND names, also on a real cluster."""

import bz2
import functools
import gzip
import lzma
import os
import random
import signal
import subprocess
import time

import dask.core
import fsspec
import psutil
import pyarrow
import pytest
from distributed import Client, LocalCluster, futures_of

import nerode
from nerode.dask import grep

PATTERN = r"user=(?P<user>\w+)(?: id=(?P<id>\d+))?.?$"


def log(lines, end="\n"):
    rng = random.Random(lines)
    forms = ["", "user=ann id={}", "ошибка user=жук", "user=bob id={} and more", "-" * 150, "a\rb"]
    return end.join(rng.choice(forms).format(number) for number in range(lines))


def zstd(text):
    return pyarrow.compress(text, "zstd", asbytes=True)


def by_command(pattern, paths):
    command = [os.environ["NERODE_COMMAND"], "grep", "-anbH", "--search-zip", "-e", pattern]
    rows = []
    for path in sorted(map(str, paths)):
        output = subprocess.run([*command, path], capture_output=True, check=False)
        assert output.returncode < 2, output.stderr
        for line in output.stdout.decode(errors="replace").split("\n")[:-1]:
            name, number, offset, text = line.split(":", 3)
            rows.append((name, int(number), int(offset), text))
    return rows


def rows_of(frame):
    return list(frame.iloc[:, :4].itertuples(index=False, name=None))


@pytest.fixture
def files(tmp_path):
    text = log(60).encode()
    contents = {
        "plain": text,
        "ended [1]": text + b"\n",
        "crlf": log(61, "\r\n").encode(),
        "cr": log(62, "\r").encode(),
        "marked": b"\xef\xbb\xbfuser=first\n" + text,
        "utf-16": log(63, "\r\n").encode("utf-16"),
        "utf-16-le": log(64).encode("utf-16-le"),
        "utf-16-be": log(65, "\r\n").encode("utf-16-be"),
        "latin-1": b"caf\xe9 user=eve\n\0user=nul\n",
        "empty": b"",
        "two.gz": gzip.compress(text[:500]) + gzip.compress(text[500:]),
        "unnamed gzip": gzip.compress(text),
        "not really.gz": text,
        "text.bz2": bz2.compress(text),
        "text.xz": lzma.compress(text),
        "two.zst": zstd(text) * 2,
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    return [tmp_path / name for name in contents]


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster) as client:
        client.wait_for_workers(2)
        yield client


@pytest.mark.parametrize("pattern", [PATTERN, "", "^$", r"a.b|\s$", r"(?<![\w=])\w+\r?$"])
def test_every_kind_of_file_with_no_cluster(files, tmp_path, pattern):
    wanted = by_command(pattern, files)
    for blocksize in 9.97e2, None:
        assert rows_of(grep(pattern, tmp_path, blocksize=blocksize).compute()) == wanted


def test_every_block_size(tmp_path):
    path = tmp_path / "log"
    path.write_bytes(b"\xef\xbb\xbfa\n\nbb\r\nccc\n\nd")
    for blocksize in range(1, 19):
        assert rows_of(grep("", path, blocksize=blocksize).compute()) == by_command("", [path])


def test_groups_globs_and_urls():
    for name in "b.log", "a.log", "c.txt":
        with fsspec.open(f"memory://logs/{name}", "wb") as file:
            file.write(b"x\nuser=ann id=7\nuser=bob\n")
    frame = grep(PATTERN, "memory://logs/*.log", blocksize="8 B").compute()
    assert list(frame.columns) == ["path", "line_number", "byte_offset", "line", "user", "id"]
    assert list(frame.path) == ["memory:///logs/a.log"] * 2 + ["memory:///logs/b.log"] * 2
    assert list(frame.user + frame.id.fillna("")) == ["ann7", "bob"] * 2
    assert list(grep(b"id=(?P<n>.)", ["memory://logs/c.txt"]).n.compute()) == [b"7"]


def test_odd_names_and_utf_32(tmp_path):
    for folder in "logs[1]", "logs1":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / os.fsdecode(b"caf\xe9")).write_text(f"x\n{folder}", encoding="utf-32")
    rows = rows_of(grep("logs", tmp_path / "logs[1]").compute())
    assert rows == [(f"{tmp_path}/logs[1]/caf\ufffd", 2, 2, "logs[1]")]


def test_no_long_chain_of_tasks_holds_rows_back(tmp_path):
    (tmp_path / "log").write_text("a\n" * 256)
    frame = grep("a", tmp_path, blocksize=2)
    needs, _ = dask.core.get_deps(dict(frame.optimize().dask))
    depth = functools.cache(lambda key: 1 + max(map(depth, needs[key]), default=0))
    assert max(map(depth, needs)) < 16
    assert list(frame.line_number.compute()) == list(range(1, 257))


def test_faults(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(log(999).encode())[:-30])
    (tmp_path / "cut.zst").write_bytes(zstd(log(999).encode())[:-30])
    for error, words, call in [
        (FileNotFoundError, "no file", lambda: grep("a", tmp_path / "*.log")),
        (ValueError, "name of a column", lambda: grep("(?P<line>a)", tmp_path)),
        (ValueError, "blocksize", lambda: grep("a", tmp_path, blocksize=0)),
        (nerode.NonLinearError, "linear", lambda: grep(r"(a+)\1", tmp_path)),
        (OSError, "cut.gz", lambda: grep("a", tmp_path / "cut.gz").compute()),
        (OSError, "cut.zst", lambda: grep("a", tmp_path / "cut.zst").compute()),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_on_a_cluster(client, files, tmp_path):
    frame = grep(PATTERN, f"file://{tmp_path}/*", blocksize=600).persist()
    assert rows_of(frame.compute()) == by_command(PATTERN, files)
    assert len({worker for workers in client.who_has(frame).values() for worker in workers}) == 2


def peak_memory():
    with open("/proc/self/status") as status:
        return int(nerode.search(r"VmHWM:\s*(\d+) kB", status.read())[1]) << 10


@pytest.mark.parametrize("is_dense", [False, True])
def test_memory_does_not_grow_with_the_file(client, tmp_path, is_dense):
    line, peaks = b"-" * 991 + b"user=ann\n", []
    piece = line * 1000 if is_dense else line.upper() * 999 + line
    for megabytes in 40, 400:
        with (tmp_path / "log").open("wb") as file:
            file.writelines([piece] * megabytes)
        for blocksize in ["4 MB"] if is_dense else ["16 MB", None]:
            rows = grep("user=", tmp_path, blocksize=blocksize)
            assert len(rows) == megabytes * (1000 if is_dense else 1)
        peaks.append(max(client.run(peak_memory).values()))
    (tmp_path / "log").unlink()
    assert peaks[1] - peaks[0] < 30 << 20


def test_few_rows_wait_in_whatever_order_the_tasks_run(tmp_path, monkeypatch):
    monkeypatch.setattr(nerode.dask, "_WAITING", 20_000)
    path = tmp_path / "log"
    path.write_text(("-" * 999 + "\nuser=ann\n") * 20 + log(9_000), encoding="utf-8", newline="")
    frame = grep(PATTERN, path, blocksize=10_000)
    graph = dict(frame.optimize().dask)
    later = [key for key in graph if "survey" in key[0] and key[1] > 0]
    kept = [table.nbytes for _, table in dask.get(graph, later) if table is not None]
    assert 0 < sum(kept) <= 20_000
    assert len(kept) < len(later)
    assert rows_of(frame.compute()) == by_command(PATTERN, [path])


def test_a_worker_is_killed(client, tmp_path):
    path = tmp_path / "log"
    path.write_text(log(30_000), encoding="utf-8", newline="")
    victim = next(iter(client.run(os.getpid).values()))
    frame = grep(PATTERN, path, blocksize=10_000).persist()
    parts = futures_of(frame)
    while sum(part.done() for part in parts) < 10:
        time.sleep(0.005)
    os.kill(victim, signal.SIGKILL)
    assert not all(part.done() for part in parts)
    assert rows_of(frame.compute()) == by_command(PATTERN, [path])
    assert not psutil.pid_exists(victim)
