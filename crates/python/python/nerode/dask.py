"""Search files on a Dask cluster, or with no cluster on this machine's cores.

Each block is read once. It numbers its lines from its own start, and the counts of the blocks
before it are added afterwards, so no search waits for another.
"""

import codecs
import operator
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
_COLUMNS = ("path", "line_number", "byte_offset", "line")
# These are known by their content. Others, such as lz4, go by the file's name.
_KNOWN_BY_CONTENT = ("gzip", "zstd", "xz", "bz2", "zip")


def grep(
    pattern: str | bytes | Pattern[str] | Pattern[bytes],
    urlpath: _Path | Iterable[_Path],
    flags: int = 0,
    *,
    blocksize: int | str | None = "128 MiB",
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
    step = dask.utils.parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    if step is not None and operator.index(step) < 1:
        raise ValueError(f"blocksize must be at least 1 byte, not {blocksize!r}")
    encoding = codecs.lookup(encoding).name if encoding else None
    meta = _frame("", _table(compiled, []), 0)

    token = uuid.uuid4().hex
    graph: dict[Any, Any] = {}
    keys: list[tuple[str, int]] = []
    for filesystem, path, size in _files(urlpath, storage_options or {}):
        shown = path if "file" in filesystem.protocol else filesystem.unstrip_protocol(path)
        shown = shown.encode(errors="surrogateescape").decode(errors="replace")
        # A Fenwick tree of line counts. In a chain of sums each link would wait for a busy worker,
        # so the searches would run ahead of it, and their rows pile up.
        sums: list[tuple[str, int]] = []
        for number, block in enumerate(_blocks(filesystem, path, size, step, encoding), 1):
            search, total, frame = (
                (f"nerode-{stage}-{token}", len(keys)) for stage in ("search", "sum", "grep")
            )
            graph[search] = (partial(_search, compiled, block),)
            graph[frame] = (partial(_finish, shown), search, *sums)
            kept = number.bit_count() - 1
            graph[total] = (_add_lines, search, *sums[kept:])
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


def _table(pattern: Pattern[Any], columns: list[_nerode.Column]) -> pyarrow.Table:
    columns = columns or [_searcher(pattern).search(b"", 0, 0)[1]]
    return pyarrow.Table.from_batches([pyarrow.record_batch(column) for column in columns])


def _search(pattern: Pattern[Any], block: Block) -> tuple[int, pyarrow.Table]:
    """The number of lines in a block, and its rows."""
    searcher, lines, columns = _searcher(pattern), 0, []
    try:
        for offset, text in block.read():
            lines, rows = searcher.search(text, lines, offset)
            columns += [rows] if len(rows) else []
    except MemoryError:
        raise
    except Exception as cause:
        # Each decompressor has exceptions of its own, and none names the file.
        raise OSError(f"{block.path}: {cause}") from cause
    return lines, _table(pattern, columns)


def _add_lines(searched: tuple[int, pyarrow.Table], *counts: int) -> int:
    return searched[0] + sum(counts)


def _finish(path: str, searched: tuple[int, pyarrow.Table], *counts: int) -> pandas.DataFrame:
    return _frame(path, searched[1], sum(counts))


def _frame(path: str, table: pyarrow.Table, lines_before: int) -> pandas.DataFrame:
    paths = pyarrow.repeat(pyarrow.scalar(path, pyarrow.large_string()), len(table))
    dtypes = {
        pyarrow.large_string(): pandas.StringDtype("pyarrow"),
        pyarrow.large_binary(): pandas.ArrowDtype(pyarrow.large_binary()),
    }
    frame = table.add_column(0, "path", paths).to_pandas(types_mapper=dtypes.get)
    frame["line_number"] += lines_before
    return frame
