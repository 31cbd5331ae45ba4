"""How much of a file a reader may hold at once. `model.limits` bounds a single record."""

from collections.abc import Callable, Iterable, Iterator

from bibfed.errors import FormatError
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

MAX_ENTRY = 32_000_000
"""Characters in one line, and in one entry of a format that is read by lines."""

MAX_ENTRY_LINES = 1_000_000
"""Lines in one such entry."""

MAX_WHOLE_FILE = 500_000_000
"""Bytes, after decompression, in a file that is read whole."""

MAX_EXPANSION = 200
"""How many times its size gzip data may grow. Real bibliographies grow 3 to 20 times."""

EXPANSION_ALLOWANCE = 32_000_000
"""Bytes in a row that may grow more than that."""

LineReader = Callable[[Iterable[str]], Iterator[Record | Problem]]


def read_within_limits(read: LineReader, lines: Iterable[str]) -> Iterator[Record | Problem]:
    """What a reader yields, or FormatError once it has taken too much without yielding."""
    size = start = number = 0

    def counted() -> Iterator[str]:
        nonlocal size, number
        for number, line in enumerate(lines, 1):
            size += len(line)
            if size > MAX_ENTRY or number - start > MAX_ENTRY_LINES:
                raise FormatError(
                    f"the entry after line {start:,} is longer than {MAX_ENTRY:,} characters or "
                    f"{MAX_ENTRY_LINES:,} lines, which is the limit"
                )
            yield line

    for item in read(counted()):
        size, start = 0, number
        yield item
