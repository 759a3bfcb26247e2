"""Whole columns of strings, from any library with Arrow's PyCapsule interface.

A column is read in place, on all cores unless `threads` says otherwise. A null gives a null. The
result is of the kind that was given: a pyarrow array, a Polars or pandas series, or else a
`Column`. A pattern is a string or a compiled one. It means what it does in `re`, and must be
linear.
"""

from collections.abc import Iterable
from typing import Any

from nerode import _nerode
from nerode._nerode import Column, Pattern, PatternSet

__all__ = ["Column", "contains", "count", "extract", "first_rule", "replace"]

_Source = str | bytes | Pattern[str] | Pattern[bytes]


def contains(column: Any, pattern: _Source, flags: int = 0, *, threads: int | None = None) -> Any:
    """Whether each string has a match."""
    found = _nerode.column_contains(_export(column), _compile(pattern, flags), threads)
    return _like(column, found)


def count(column: Any, pattern: _Source, flags: int = 0, *, threads: int | None = None) -> Any:
    """The number of matches in each string."""
    return _like(column, _nerode.column_count(_export(column), _compile(pattern, flags), threads))


def extract(
    column: Any,
    pattern: _Source,
    group: int | str | None = None,
    flags: int = 0,
    *,
    threads: int | None = None,
) -> Any:
    """A group of each string's first match, or null.

    With no `group` it is a struct of all groups, or for pandas a data frame. A group that has no
    name goes by its number.
    """
    found = _nerode.column_extract(_export(column), _compile(pattern, flags), group, threads)
    return _like(column, found)


def replace(
    column: Any,
    pattern: _Source,
    repl: str | bytes,
    count: int = 0,
    flags: int = 0,
    *,
    threads: int | None = None,
) -> Any:
    """Each string as `sub` gives it, for the template `repl`."""
    found = _nerode.column_replace(_export(column), _compile(pattern, flags), repl, count, threads)
    return _like(column, found)


def first_rule(
    column: Any, rules: PatternSet[Any] | Iterable[_Source], *, threads: int | None = None
) -> Any:
    """The number of the first of the rules that matches each string, or null."""
    if not isinstance(rules, PatternSet):
        rules = PatternSet[Any](rules, _nerode.LINEAR)
    return _like(column, _nerode.column_first_rule(_export(column), rules, threads))


def _compile(pattern: Any, flags: int) -> Pattern[Any]:
    is_plain = isinstance(pattern, str | bytes)
    return _nerode.compile(pattern, flags | _nerode.LINEAR if is_plain else flags)


def _library(column: object) -> str:
    return type(column).__module__.partition(".")[0]


def _export(column: Any) -> Any:
    """Older versions of pandas lack the interface."""
    if _library(column) != "pandas" or getattr(column, "ndim", None) != 1:
        return column
    import pyarrow

    return pyarrow.array(column, from_pandas=True)


def _like(column: Any, result: Column) -> Any:
    library = _library(column)
    if library == "polars":
        import polars

        return polars.Series(_Chunks(result)).alias(column.name)
    if library not in ("pandas", "pyarrow"):
        return result
    import pyarrow

    if isinstance(column, pyarrow.Array):
        return pyarrow.array(result)
    chunks = pyarrow.chunked_array(_Chunks(result))
    return _to_pandas(chunks, column) if library == "pandas" else chunks


def _to_pandas(chunks: Any, model: Any) -> Any:
    import pandas
    import pyarrow

    index, wrap = getattr(model, "index", None), pandas.arrays.ArrowExtensionArray
    if not pyarrow.types.is_struct(chunks.type):
        return pandas.Series(wrap(chunks), index=index, name=getattr(model, "name", None))
    fields = zip(chunks.type, chunks.flatten(), strict=True)
    return pandas.DataFrame({field.name: wrap(values) for field, values in fields}, index=index)


class _Chunks:
    """A column with only the stream interface, so that its taker does not ask to have it joined."""

    def __init__(self, column: Column) -> None:
        self.__arrow_c_stream__ = column.__arrow_c_stream__
