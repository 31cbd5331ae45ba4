"""How deep and large one record's data may be, so that no input exhausts the stack or memory."""

from collections.abc import Mapping

from bibfed.errors import FormatError

MAX_DEPTH = 64
"""Levels of JSON. A merged record with a source's own data has about ten."""

MAX_VALUE = 8_000_000
"""Characters in one value. Some thousands of authors with their addresses make one million."""

MAX_VALUES = 1_000_000
"""Values in one record."""

TOO_DEEP = f"it is nested more than {MAX_DEPTH} levels deep, which is the limit"


def check_value(text: str) -> None:
    """Raise FormatError if a text is longer than a value may be."""
    if len(text) > MAX_VALUE:
        raise FormatError(f"a value is longer than {MAX_VALUE:,} characters, which is the limit")


def check_json(data: object) -> None:
    """Raise FormatError if JSON data is deeper or larger than a record's may be."""
    level, count = [data], 0
    for _ in range(MAX_DEPTH + 1):
        below: list[object] = []
        for value in level:
            if isinstance(value, str):
                check_value(value)
            elif isinstance(value, list | tuple):
                below += value
            elif isinstance(value, Mapping):
                below += value.values()
            if count + len(below) > MAX_VALUES:
                raise FormatError(f"it has more than {MAX_VALUES:,} values, which is the limit")
        if not below:
            return
        level, count = below, count + len(below)
    raise FormatError(TOO_DEEP)
