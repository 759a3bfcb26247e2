"""Columns give, row by row, what `re` gives."""

import re

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import random_cases

import nerode
from nerode import arrow

TEXT_TYPES = [pa.string(), pa.large_string(), pa.string_view()]


def check(column, source, flags=0, threads=None):
    known, rows = re.compile(source, flags), column.to_pylist()
    mark = r"é\n\g<0>" + r"\1" * bool(known.groups)
    mark = mark if isinstance(source, str) else mark.encode()

    def same(result, answer):
        result.validate(full=True)
        assert result.to_pylist() == [None if row is None else answer(row) for row in rows], source

    def fields(row):
        found = known.search(row)
        return found and {str(index + 1): text for index, text in enumerate(found.groups())}

    options = {"flags": flags, "threads": threads}
    same(arrow.contains(column, source, **options), lambda row: bool(known.search(row)))
    same(arrow.count(column, source, **options), lambda row: len(known.findall(row)))
    same(arrow.extract(column, source, 0, **options), lambda row: (known.search(row) or [None])[0])
    same(arrow.replace(column, source, mark, **options), lambda row: known.sub(mark, row))
    same(arrow.replace(column, source, mark, 1, **options), lambda row: known.sub(mark, row, 1))
    if known.groups:
        same(arrow.extract(column, source, **options), fields)
    first = re.compile("bb" if isinstance(source, str) else b"bb")
    same(
        arrow.first_rule(column, [first, known], threads=threads),
        lambda row: 0 if first.search(row) else 1 if known.search(row) else None,
    )


def test_every_layout():
    for rng in list(random_cases.generators())[::2]:

        def chunk(kind, rng=rng):
            ending = rng.choice(["-" * 12, "aa b" * 40, "\0a"])
            texts = [random_cases.text(rng).encode("utf-8", "replace").decode() for _ in range(20)]
            texts = [rng.choice([None, text, text, text + ending]) for text in texts]
            return pa.array(texts, kind)[rng.randrange(10) : rng.randrange(9, 21)]

        kind = rng.choice(TEXT_TYPES)
        column = pa.chunked_array([chunk(kind) for _ in range(rng.randrange(3))], kind)
        column = rng.choice([column, chunk(kind), chunk(pa.string()).dictionary_encode()[1:]])
        check(column, random_cases.pattern(rng), rng.choice(random_cases.FLAGS))


def test_rows_that_lie_end_to_end():
    for rng in list(random_cases.generators())[::3]:
        # The padding keeps a view from holding its row, and where it is at an end, rows apart.
        forms = ["{1}{0}"] * rng.choice([0, 50]) + ["{0}{1}", "{0}{1}{0}", ""]
        texts = [random_cases.text(rng).encode("utf-8", "replace").decode() for _ in range(60)]
        rows = [rng.choice(forms).format(text, "-" * 13) for text in texts]
        rows = [None if rng.random() < 0.05 else row for row in rows]
        source = random_cases.pattern(rng, 2) + rng.choice(["a", "[ab]+", r"\w", "(-.)?b"])
        check(pa.array(rows, rng.choice(TEXT_TYPES))[2:], source, rng.choice(random_cases.FLAGS))


def test_the_bytes_of_a_null_row_are_no_part_of_any_other():
    whole = pa.array(["xa", "bb", "ab"] * 20)
    valid = pa.array([True, False, True] * 20).buffers()[1]
    check(pa.Array.from_buffers(pa.string(), 60, [valid, *whole.buffers()[1:]]), "ab+")


@pytest.mark.parametrize("kind", TEXT_TYPES)
@pytest.mark.parametrize("source", [r"(?<!\d)(\d)(\d)?b", "77b r", "7b"])
def test_many_rows_on_many_threads(kind, source):
    rows = [
        None if n % 11 == 0 else f"row {n} of some, {n % 100}b" + " " * (n % 2) for n in range(9000)
    ]
    check(pa.array(rows, kind)[3:], source, threads=3)


@pytest.mark.parametrize("kind", [pa.binary(), pa.large_binary(), pa.binary_view(), pa.null()])
def test_bytes_and_nulls(kind):
    check(pa.array([None] * 3 if kind == pa.null() else [b"a\xff", None, b""], kind), rb"(\W)")


def test_each_library_gets_its_own_kind():
    rows = ["a1", None, "a long row with the digit 2", "none"]
    for dtype in pl.String, pl.Categorical:
        result = arrow.extract(pl.Series("name", rows, dtype), r"(\d)", 1)
        assert (result.name, result.to_list()) == ("name", ["1", None, "2", None])
    frame = pl.DataFrame({"text": rows})
    count = pl.col("text").map_batches(lambda rows: arrow.count(rows, "o"), pl.Int64)
    assert frame.select(count)["text"].to_list() == [0, None, 2, 1]
    for dtype in object, "string[pyarrow]", "category":
        series = pd.Series(rows, index=list("wxyz"), dtype=dtype)
        assert list(series[arrow.contains(series, r"\d")].index) == ["w", "y"]
        assert arrow.extract(series, r"(?P<n>\d)")["n"].dropna().to_dict() == {"w": "1", "y": "2"}

    class Foreign:
        __arrow_c_stream__ = pa.chunked_array([rows, rows]).__arrow_c_stream__

    result = arrow.replace(Foreign(), "a", "b")
    assert isinstance(result, arrow.Column) and len(result) == 8
    assert pa.array(arrow.count(result, "b")).to_pylist() == [1, None, 1, 0] * 2
    assert pa.chunked_array(result).to_pylist() == pl.Series(result).to_list()


def test_the_column_is_neither_copied_nor_kept():
    before = pa.total_allocated_bytes()
    column = pa.array(["some text"] * 100_000)
    held = pa.total_allocated_bytes()
    result = arrow.contains(column, "x")
    assert pa.total_allocated_bytes() < held + 1000
    del column
    assert pa.total_allocated_bytes() < before + 1000 and result.true_count == 100_000


def test_faults():
    column = pa.array(["a"])
    for error, words, call in [
        (TypeError, "Arrow column", lambda: arrow.contains(["a"], "a")),
        (TypeError, "Int64", lambda: arrow.contains(pa.array([1]), "a")),
        (TypeError, "bytes pattern", lambda: arrow.contains(column, b"a")),
        (TypeError, "replacement", lambda: arrow.replace(column, "a", str.upper)),
        (re.error, "invalid group", lambda: arrow.replace(column, "a", r"\1")),
        (IndexError, "no such group", lambda: arrow.extract(column, "a", 1)),
        (ValueError, "no groups", lambda: arrow.extract(column, "a")),
        (ValueError, "at least 1", lambda: arrow.count(column, "a", threads=0)),
        (nerode.NonLinearError, "linear", lambda: arrow.count(column, r"(a+)\1")),
    ]:
        with pytest.raises(error, match=words):
            call()
