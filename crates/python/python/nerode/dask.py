"""Search files on a Dask cluster, or with no cluster on this machine's cores.

A row's line number needs the count of lines in all blocks before it. So each block is first
surveyed: its lines are counted, and its rows are kept if they are few. Rows that are many would
pile up while they wait for the counts, so they are found again once those are known.
"""

import codecs
import math
import os
import uuid
from collections.abc import Iterable
from functools import lru_cache, partial
from typing import Any

try:
    import dask.dataframe
    import dask.utils
    import fsspec.core
    import fsspec.utils
    import pandas
    import pyarrow
except ImportError as missing:
    raise ImportError(f"{missing}; nerode.dask needs: pip install 'nerode[dask]'") from missing

from nerode import _nerode
from nerode._blocks import Block
from nerode._nerode import Pattern

__all__ = ["grep"]

_Path = str | os.PathLike[str]
# The number of lines in a block, and its rows if they were kept.
_Survey = tuple[int, pyarrow.Table | None]
_COLUMNS = ("path", "line_number", "byte_offset", "line")
# These are known by their content. Others, such as lz4, go by the file's name.
_KNOWN_BY_CONTENT = ("gzip", "zstd", "xz", "bz2", "zip")
# The bytes of rows that may wait for line counts, in all blocks of a search together.
_WAITING = 64 << 20


def grep(
    pattern: str | bytes | Pattern[str] | Pattern[bytes],
    urlpath: _Path | Iterable[_Path],
    flags: int = 0,
    *,
    blocksize: float | str | None = "128 MiB",
    encoding: str | None = None,
    storage_options: dict[str, Any] | None = None,
) -> dask.dataframe.DataFrame:
    """The lines that have a match, in order, as a Dask DataFrame.

    Its columns are `path`, `line_number` (from 1), `byte_offset` (of the line), `line`, and the
    named groups of the line's first match.

    `urlpath` is a file, a directory or a glob, as a path or an fsspec URL, or a list of them.
    Each `blocksize` bytes of a file are one task, and with None each file is. `encoding` is for
    files that are not UTF-8 and have no byte-order mark. `storage_options` go to fsspec.
    """
    source: Any = pattern
    is_plain = isinstance(source, str | bytes)
    compiled = _nerode.compile(source, flags | _nerode.LINEAR if is_plain else flags)
    if taken := [name for name in _COLUMNS if name in compiled.groupindex]:
        raise ValueError(f"the group {taken[0]!r} has the name of a column; give it another")
    step = None if blocksize is None else dask.utils.parse_bytes(blocksize)
    if step is not None and step < 1:
        raise ValueError(f"blocksize must be at least 1 byte, not {blocksize!r}")
    encoding = codecs.lookup(encoding).name if encoding else None
    meta = _frame("", _table(compiled, []), 0)

    files = _files(urlpath, storage_options or {})
    plans = [_blocks(filesystem, path, size, step, encoding) for filesystem, path, size in files]
    share = _WAITING // max(1, sum(len(blocks) - 1 for blocks in plans))
    token = uuid.uuid4().hex
    graph: dict[Any, Any] = {}
    keys: list[tuple[str, int]] = []
    for blocks in plans:
        # A Fenwick tree of line counts. In a chain of sums each link would wait for a busy worker.
        sums: list[tuple[str, int]] = []
        for number, block in enumerate(blocks, 1):
            survey, total, frame = (
                (f"nerode-{stage}-{token}", len(keys)) for stage in ("survey", "sum", "grep")
            )
            # The rows of a file's first block have nothing to wait for.
            graph[survey] = (partial(_survey, compiled, block, share if sums else math.inf),)
            graph[frame] = (partial(_finish, compiled, block), survey, *sums)
            kept = number.bit_count() - 1
            graph[total] = (_add_lines, survey, *sums[kept:])
            sums[kept:] = [total]
            keys.append(frame)
    from_graph: Any = dask.dataframe.from_graph
    divisions = (None,) * (len(keys) + 1)
    rows: dask.dataframe.DataFrame = from_graph(graph, meta, divisions, keys, "nerode-rows")
    return rows


def _files(
    urlpath: _Path | Iterable[_Path], options: dict[str, Any]
) -> list[tuple[Any, str, int | None]]:
    """Each file with its file system and its size."""
    files = []
    for url in [urlpath] if isinstance(urlpath, str | os.PathLike) else urlpath:
        filesystem, path = fsspec.core.url_to_fs(os.fspath(url), **options)
        if filesystem.isfile(path):
            found = {path: filesystem.info(path)}
        elif filesystem.isdir(path):
            found = filesystem.find(path, detail=True)
        else:
            found = {}
            for name, info in filesystem.glob(path, detail=True).items():
                is_directory = info["type"] == "directory"
                found |= filesystem.find(name, detail=True) if is_directory else {name: info}
        found = {name: info for name, info in found.items() if _is_file(filesystem, name, info)}
        if not found:
            raise FileNotFoundError(f"no file matches {os.fspath(url)!r}")
        for name in sorted(found):
            size = filesystem.size(name) if found[name].get("islink") else found[name].get("size")
            files.append((filesystem, name, size or None))
    if not files:
        raise ValueError("urlpath is an empty list")
    return files


def _is_file(filesystem: Any, name: str, info: dict[str, Any]) -> bool:
    return bool(filesystem.isfile(name) if info.get("islink") else info["type"] == "file")


def _blocks(
    filesystem: Any, path: str, size: int | None, step: int | None, encoding: str | None
) -> list[Block]:
    named = fsspec.utils.infer_compression(path)
    if named or step is None or size is None:
        compression = None if named in _KNOWN_BY_CONTENT else named
        return [Block(filesystem, path, 0, size, size, compression, encoding)]
    starts = range(0, size, step)
    return [
        Block(filesystem, path, at, min(at + step, size), size, None, encoding) for at in starts
    ]


@lru_cache(maxsize=16)
def _searcher(pattern: Pattern[Any]) -> _nerode.LineSearcher:
    return _nerode.LineSearcher(pattern)


def _table(pattern: Pattern[Any], batches: list[pyarrow.RecordBatch]) -> pyarrow.Table:
    batches = batches or [pyarrow.record_batch(_searcher(pattern).search(b"", 0, 0)[1])]
    return pyarrow.Table.from_batches(batches)


def _survey(pattern: Pattern[Any], block: Block, room: float) -> _Survey:
    """Counts the lines of a block, and searches them until their rows take over `room` bytes."""
    searcher, lines, batches = _searcher(pattern), 0, []
    try:
        for offset, text in block.read():
            if room < 0:
                lines += searcher.count_lines(text)
                continue
            lines, rows = searcher.search(text, lines, offset)
            if len(rows):
                batches.append(pyarrow.record_batch(rows))
                room -= batches[-1].nbytes
    except MemoryError:
        raise
    except Exception as cause:
        # Each decompressor has exceptions of its own, and none names the file.
        raise OSError(f"{block.path}: {cause}") from cause
    return lines, None if room < 0 else _table(pattern, batches)


def _add_lines(survey: _Survey, *counts: int) -> int:
    return survey[0] + sum(counts)


def _finish(pattern: Pattern[Any], block: Block, survey: _Survey, *counts: int) -> pandas.DataFrame:
    lines, table = survey if survey[1] is not None else _survey(pattern, block, math.inf)
    if lines != survey[0]:
        raise OSError(f"{block.path}: the file changed while it was searched")
    is_local = "file" in block.filesystem.protocol
    path = block.path if is_local else block.filesystem.unstrip_protocol(block.path)
    path = path.encode(errors="surrogateescape").decode(errors="replace")
    return _frame(path, table, sum(counts))


def _frame(path: str, table: pyarrow.Table, lines_before: int) -> pandas.DataFrame:
    paths = pyarrow.repeat(pyarrow.scalar(path, pyarrow.large_string()), len(table))
    dtypes = {
        pyarrow.large_string(): pandas.StringDtype("pyarrow"),
        pyarrow.large_binary(): pandas.ArrowDtype(pyarrow.large_binary()),
    }
    frame = table.add_column(0, "path", paths).to_pandas(types_mapper=dtypes.get)
    frame["line_number"] += lines_before
    return frame
