"""A stretch of a file as whole lines of UTF-8, read as `nerode grep --search-zip` reads it.

A block owns the lines that start in it. A file that cannot be entered in the middle, because it is
compressed or has to be decoded, belongs to its first block alone. Each block learns that from the
head of the file, so that planning opens none.
"""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import fsspec.compression
import pyarrow

# A piece stays in the processor's cache between being read, searched and counted.
PIECE = 1 << 20
# `nerode grep` judges a file by so many bytes.
HEAD = 96 << 10

_Piece = bytes | bytearray

_SIGNATURES = {b"\x1f\x8b\x08": "gzip", b"\x28\xb5\x2f\xfd": "zstd", b"\xfd7zXZ\0": "xz"}
_SIGNATURES |= {
    b"BZh%d%s" % (level, magic): "bz2"
    for level in range(1, 10)
    for magic in (b"1AY&SY", b"\x17rE8P\x90")
}
# A mark of UTF-32 begins with one of UTF-16, so it comes first.
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
_MARKS |= {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def _announced(head: bytes, signs: dict[bytes, str]) -> str | None:
    return next((name for sign, name in signs.items() if head.startswith(sign)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    """The kind of UTF-16 in which `head` is plainly lines of alphabetic text, if there is one."""
    for encoding in ("utf-16-le", "utf-16-be") if b"\0" in head else ():
        text = head[:4096].decode(encoding, errors="replace")
        alphabetic = sum(" " <= c < "\u0900" or c in "\t\r\n" for c in text)
        if "\n" in text and "\0" not in text and alphabetic >= 0.9 * len(text):
            return encoding
    return None


def _decompress(file: IO[bytes], compression: str | None) -> Any:
    # The reader that fsspec has for zstd takes a file that is cut short for a whole one.
    if compression == "zstd":
        return pyarrow.CompressedInputStream(file, compression)
    return fsspec.compression.compr[compression](file, mode="rb")


def _has_only_cr(text: bytes) -> bool:
    return b"\n" not in text and b"\r" in text


@dataclass(frozen=True)
class Block:
    """The bytes from `start` to `end` of a file that had `size` bytes, if that is known."""

    filesystem: Any
    path: str
    start: int
    end: int | None
    size: int | None
    compression: str | None
    encoding: str | None

    def read(self) -> Iterator[tuple[int, bytes | memoryview]]:
        """Runs of whole lines, each with its offset in the text."""
        with self.filesystem.open(self.path, "rb") as file:
            head = file.read(HEAD)
            if head.startswith(b"PK\x03\x04") and not self.compression:
                raise ValueError(f"this is a ZIP archive; its files are zip://**::{self.path}")
            compression = self.compression or _announced(head, _SIGNATURES)
            is_plain = (
                not compression and self._encoding(head) == "utf-8" and not _has_only_cr(head)
            )
            if is_plain and self.size is not None:
                mark = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
                yield from self._own_lines(file, mark, self.size)
            elif self.start == 0:
                yield from _whole_lines(self._all_text(compression), 0)

    def _encoding(self, head: bytes) -> str:
        return _announced(head, _MARKS) or self.encoding or _unmarked_utf16(head) or "utf-8"

    def _own_lines(
        self, file: IO[bytes], mark: int, size: int
    ) -> Iterator[tuple[int, bytes | memoryview]]:
        first = _line_start(file, self.start, self.end or size) if self.start else mark
        if self.start and first >= (self.end or size):
            return
        last = _line_start(file, self.end or size, size)
        file.seek(first)
        yield from _whole_lines(_pieces(file, last - first), first - mark)

    def _all_text(self, compression: str | None) -> Iterator[_Piece]:
        """The whole file, with its CRs as LFs if it has no LF at all."""
        has_lf = any(b"\n" in piece for piece in self._decoded(compression))
        for piece in self._decoded(compression):
            yield piece if has_lf else piece.replace(b"\r", b"\n")

    def _decoded(self, compression: str | None) -> Iterator[_Piece]:
        with self.filesystem.open(self.path, "rb") as raw, _decompress(raw, compression) as file:
            head = file.read(HEAD)
            encoding = self._encoding(head)
            if encoding == "utf-8":
                yield head.removeprefix(codecs.BOM_UTF8)
                yield from _pieces(file)
                return
            decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
            yield decoder.decode(head).encode()
            yield from (decoder.decode(piece).encode() for piece in _pieces(file))
            yield decoder.decode(b"", final=True).encode()


def _pieces(file: Any, length: int = 1 << 63, size: int = PIECE) -> Iterator[bytearray]:
    """The next `length` bytes in pieces, each of which overwrites the last.

    A Dask worker gives freed memory back at once, so a new piece would cost page faults.
    """
    buffer = bytearray(min(length, size))
    while length > 0 and (count := min(length, file.readinto(buffer))):
        length -= count
        yield buffer if count == len(buffer) else buffer[:count]


def _line_start(file: IO[bytes], at: int, limit: int) -> int:
    """The first position from `at` on that follows a line feed, or else `limit`."""
    if at >= limit:
        return limit
    file.seek(at - 1)
    for piece in _pieces(file, limit - at, 1 << 14):
        if (found := piece.find(b"\n")) >= 0:
            return at + found
        at += len(piece)
    return limit


def _whole_lines(pieces: Iterable[_Piece], offset: int) -> Iterator[tuple[int, bytes | memoryview]]:
    """Cuts the pieces anew at line ends. Only the lines that straddle two are copied."""
    unfinished: list[_Piece] = []
    for piece in pieces:
        first, last = piece.find(b"\n") + 1, piece.rfind(b"\n") + 1
        if first:
            straddling = b"".join([*unfinished, piece[:first]])
            yield offset, straddling
            yield offset + len(straddling), memoryview(piece)[first:last]
            offset, unfinished = offset + len(straddling) + last - first, []
        unfinished.append(piece[last:])
    yield offset, b"".join(unfinished)
