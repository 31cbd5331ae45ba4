"""Choosing a file's encoding, and decoding its bytes."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial

from bibfed.errors import FormatError
from bibfed.formats.limits import MAX_ENTRY
from bibfed.plugin.specs import Problem

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"(?im)^%?[ \t]*(?:% *!\w+ +)?encoding *[:=] *([\w-]+)")
_DECLARED_IN_XML = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_HEAD = 4096


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text of a file, without its byte-order mark, and the name of the codec.

    Bytes that are not UTF-8 are read as Windows-1252, unless the file or `encoding` names another.
    """
    text, codec = decode_exactly(data, encoding)
    if _STRAY_BYTE.search(text):
        text, codec = decode_stray_bytes(text), "cp1252"
    return text.removeprefix("\ufeff"), codec


def decode_exactly(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Text that `encode_exactly` turns into the same bytes, and its codec.

    Bytes that are not UTF-8 stay in it as surrogates, which `decode_stray_bytes` makes readable.
    """
    codec = choose_codec(data, encoding)
    try:
        return data.decode(codec, _errors(codec, encoding)), codec
    except UnicodeError as error:
        raise _undecodable(codec, error) from error


def encode_exactly(text: str, codec: str) -> bytes:
    """The bytes of a text that `decode_exactly` gave."""
    return text.encode(codec, "surrogateescape" if codec == "utf-8" else "replace")


def decode_stray_bytes(text: str) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252."""
    has_stray = not text.isascii() and _STRAY_BYTE.search(text)
    return text.translate(_WINDOWS_1252) if has_stray else text


def encoding_note(text: str, first_line: int = 1) -> Problem | None:
    """A note that Windows-1252 was guessed, if the text has bytes that were not UTF-8."""
    stray = None if text.isascii() else _STRAY_BYTE.search(text)
    if not stray:
        return None
    return Problem(
        f"not UTF-8, so read as Windows-1252 (byte {ord(stray[0]) - 0xDC00:#x} as "
        f"{decode_stray_bytes(stray[0])!r}); if that is wrong, name the encoding (--encoding)",
        first_line + text.count("\n", 0, stray.start()),
        lost=False,
    )


def choose_codec(data: bytes, encoding: str | None = None) -> str:
    """The codec for a file that starts with `data`. It leaves a byte-order mark in the text."""
    named = _known_codec(encoding) if encoding else None
    if encoding and not named:
        raise FormatError(f"{encoding!r} is not an encoding. Try utf-8, utf-16, cp1252 or latin-1.")
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return codec
    if named and named not in ("utf-16", "utf-32"):
        return named.removesuffix("-sig")
    head = data[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if named or abs(even - odd) > len(head) // 4:
        return f"{named or 'utf-16'}-{'be' if even > odd else 'le'}"
    # Valid UTF-8 wins over a declared encoding: JabRef's header often outlives a conversion.
    in_xml = _DECLARED_IN_XML.match(head)
    if (declared := in_xml or _DECLARED.search(head)) and (
        (in_xml and data.isascii()) or not _is_utf8(data)
    ):
        codec = _known_codec(declared[1].decode()) or "utf-8"
        return "utf-8" if codec.startswith(("utf", "ascii")) else codec
    return "utf-8"


class Lines:
    """The lines of a binary stream, decoded as they are read, each ending in a line feed.

    Afterwards, `notes` says whether the encoding was guessed.
    """

    def __init__(self, stream: io.BufferedReader, encoding: str | None = None) -> None:
        self._buffer = stream
        self._encoding = encoding
        self.notes: list[Problem] = []

    def __iter__(self) -> Iterator[str]:
        codec = choose_codec(self._buffer.peek(_HEAD), self._encoding)
        text = io.TextIOWrapper(self._buffer, codec, _errors(codec, self._encoding))
        try:
            for number, line in enumerate(iter(partial(text.readline, MAX_ENTRY + 1), ""), 1):
                if len(line) > MAX_ENTRY:
                    raise FormatError(
                        f"line {number:,} is longer than {MAX_ENTRY:,} characters, "
                        "which is the limit"
                    )
                if line.isascii():
                    yield line
                    continue
                if not self.notes and (note := encoding_note(line, number)):
                    self.notes.append(note)
                # Files joined end to end have byte-order marks in the middle.
                yield decode_stray_bytes(line).lstrip("\ufeff")
        except UnicodeError as error:
            raise _undecodable(codec, error) from error


def _errors(codec: str, encoding: str | None) -> str:
    return "surrogateescape" if codec == "utf-8" and not encoding else "strict"


def _known_codec(name: str) -> str | None:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def _is_utf8(data: bytes) -> bool:
    try:
        codecs.utf_8_decode(data, "strict", False)
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(codec: str, error: UnicodeError) -> FormatError:
    reason = getattr(error, "reason", error)
    return FormatError(f"the text is not valid {codec} ({reason}); name its encoding (--encoding)")
