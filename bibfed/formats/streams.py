"""Binary streams from a path, standard input or an open file, with gzip undone or applied."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any, BinaryIO

from bibfed.errors import FormatError, InputError
from bibfed.formats.limits import EXPANSION_ALLOWANCE, MAX_ENTRY, MAX_EXPANSION, MAX_WHOLE_FILE
from bibfed.plugin.specs import Problem

Source = str | os.PathLike[str] | IO[bytes] | IO[str]
OnProgress = Callable[[int, int | None], None]
Read = Callable[[int], bytes]

_CHUNK = 1 << 16
_PROGRESS_STEP = 1 << 18


class _RawReader(io.RawIOBase):
    """Adapts a read function to the raw stream that `io.BufferedReader` needs."""

    def __init__(self, read: Read, head: bytes) -> None:
        self._read = read
        self._held = memoryview(head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._held or memoryview(self._read(len(buffer)))
        size = min(len(data), len(buffer))
        buffer[:size], self._held = data[:size], data[size:]
        return size

    def readall(self) -> bytes:
        whole = io.BytesIO()
        while data := self.read(_CHUNK):
            whole.write(data)
            if whole.tell() > MAX_WHOLE_FILE:
                raise FormatError(
                    f"larger than {MAX_WHOLE_FILE // 10**6} MB, which is the limit for a file "
                    "that is read whole; split it"
                )
        return whole.getvalue()


class _Stream(io.BufferedReader):
    """A buffered stream that refuses an endless line."""

    def readline(self, size: int | None = -1, /) -> bytes:
        line = super().readline(MAX_ENTRY + 1 if size is None or size < 0 else size)
        if len(line) > MAX_ENTRY:
            raise FormatError(f"a line is longer than {MAX_ENTRY:,} bytes, which is the limit")
        return line


def _buffered(read: Read, head: bytes) -> io.BufferedReader:
    """A stream of `head`, then of whatever `read` gives. Closing it closes nothing else."""
    return _Stream(_RawReader(read, head), _CHUNK)


class Input:
    """An opened source. `stream` is decompressed and begins with `head`.

    A stream that breaks off simply ends, so that what came before is read; `damage` says why.
    """

    def __init__(self, file: IO[Any], size: int | None, progress: OnProgress | None) -> None:
        self.damage: str | None = None
        self.damage_cause: Exception | None = None
        self.progress_error: Exception | None = None
        """What `progress` raised. It is kept, because the reader that it crosses may catch it."""
        self.is_text = isinstance(file.read(0), str)
        self._file, self._size, self._progress = file, size, progress
        self._done = self._reported = 0
        read: Read = self._read_file
        start = _read_head(read)
        if start.startswith(b"\x1f\x8b"):
            self._archive = gzip.GzipFile(fileobj=_buffered(read, start))
            read = self._read_archive
            start = _read_head(read)
        self.head = start[:_CHUNK]
        self.stream = _buffered(read, start)

    def _read_file(self, size: int) -> bytes:
        try:
            data = b"" if self.damage else self._file.read(size)
        except (OSError, EOFError, UnicodeError) as error:
            self.damage, self.damage_cause, data = f"reading failed ({error})", error, b""
        if self.is_text and data:
            data = str(data).encode("utf-8", "replace")
        self._done += len(data)
        unreported = self._done - self._reported
        if self._progress and unreported >= (_PROGRESS_STEP if data else 1):
            self._reported = self._done
            try:
                self._progress(self._done, self._size)
            except Exception as error:
                self.progress_error = error
                raise
        return data or b""

    def _read_archive(self, _: int) -> bytes:
        """The next stretch. It is held back until enough of the file was read to account for it."""
        stretch, before = bytearray(), self._done
        while data := self._decompress():
            stretch += data
            if len(stretch) <= MAX_EXPANSION * (self._done - before):
                break
            if len(stretch) > EXPANSION_ALLOWANCE:
                self.damage = (
                    f"the gzip data grows to more than {MAX_EXPANSION} times its size, which is "
                    "the limit; if you trust the file, unpack it first"
                )
                return b""
        return bytes(stretch)

    def _decompress(self) -> bytes:
        try:
            # The archive is read in small steps, because a step that meets damage gives nothing.
            return b"" if self.damage else self._archive.read1(4096)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            state = "cut short" if isinstance(error, EOFError) else f"damaged ({error})"
            self.damage = f"the gzip data is {state}; fetch or compress the file again"
            self.damage_cause = error
            return b""


def _read_head(read: Read) -> bytes:
    head = b""
    while len(head) < _CHUNK and (data := read(_CHUNK - len(head))):
        head += data
    return head


def name_of(source: Source) -> str | None:
    """What to call a source in a message."""
    if source == "-":
        return "<stdin>"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else None


@contextmanager
def open_input(source: Source, progress: OnProgress | None = None) -> Iterator[Input]:
    """Open a path, "-" or a stream. Only what was opened here is closed."""
    with ExitStack() as stack:
        size = None
        file: IO[Any]
        if source == "-":
            file = getattr(sys.stdin, "buffer", sys.stdin)
        elif isinstance(source, str | os.PathLike):
            try:
                file = stack.enter_context(Path(source).expanduser().open("rb"))
            except (OSError, ValueError, RuntimeError) as error:
                reason = getattr(error, "strerror", None) or error
                raise FormatError(
                    f"Cannot read {os.fspath(source)[:200]}: {reason}. Give the path of a file."
                ) from error
            size = os.fstat(file.fileno()).st_size or None
        elif hasattr(source, "read"):
            file = source
        else:
            raise InputError(f"Give a path or an open file to read, not {type(source).__name__}.")
        yield Input(file, size, progress)


def read_whole(source: Source) -> bytes:
    """All the bytes of a path, "-" or a stream, decompressed if they are gzipped.

    Raises FormatError, naming the source, if it cannot be read to its end or exceeds a limit.
    """
    with open_input(source) as opened:
        try:
            data = opened.stream.read()
            if opened.damage:
                raise FormatError(opened.damage) from opened.damage_cause
        except FormatError as error:
            raise FormatError(str(Problem(str(error), file=name_of(source)))) from error
    return data


def compressing(file: BinaryIO, path: str | os.PathLike[str]) -> AbstractContextManager[Any]:
    """A stream that writes to `file`, gzipped if its `path` ends in `.gz`."""
    if os.fspath(path).lower().endswith(".gz"):
        return gzip.GzipFile("", "wb", fileobj=file, mtime=0)
    return nullcontext(file)
