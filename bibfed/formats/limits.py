"""How much of a file a reader may hold at once. `model.limits` bounds a single record."""

from collections.abc import Callable, Iterable, Iterator

from bibfed.errors import FormatError
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

MAX_ENTRY = 32_000_000
"""Characters in one line, and in one entry of a format that is read by lines."""

MAX_ENTRY_LINES = 1_000_000
"""Lines in one such entry."""

MAX_ENTRY_TAGS = 1_000_000
"""XML tags in one such entry, which also bounds how deep they nest."""

MAX_WHOLE_FILE = 500_000_000
"""Bytes, after decompression, in a file that is read whole."""

MAX_EXPANSION = 200
"""How many times its size gzip data may grow. Real bibliographies grow 3 to 20 times."""

EXPANSION_ALLOWANCE = 32_000_000
"""Bytes in a row that may grow more than that."""

LineReader = Callable[[Iterable[str]], Iterator[Record | Problem]]


def read_within_limits(read: LineReader, lines: Iterable[str]) -> Iterator[Record | Problem]:
    """What a reader yields, or FormatError once it has taken too much without yielding."""
    size = tags = start = number = 0

    def counted() -> Iterator[str]:
        nonlocal size, tags, number
        for number, line in enumerate(lines, 1):
            size += len(line)
            tags += line.count("<")
            if size > MAX_ENTRY:
                raise too_large(f"{MAX_ENTRY:,} characters")
            if number - start > MAX_ENTRY_LINES:
                raise too_large(f"{MAX_ENTRY_LINES:,} lines")
            if tags > MAX_ENTRY_TAGS:
                raise too_large(f"{MAX_ENTRY_TAGS:,} XML tags")
            yield line

    def too_large(limit: str) -> FormatError:
        return FormatError(
            f"the entry from line {start + 1:,} on has more than {limit}, which is the limit"
        )

    for item in read(counted()):
        size, tags, start = 0, 0, number
        yield item
