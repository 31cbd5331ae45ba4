"""Reading the items of a JSON array one by one, so that a broken one costs only itself."""

import json
import re
from collections.abc import Iterator
from typing import Any

from bibfed.errors import FormatError
from bibfed.formats.limits import MAX_ENTRY
from bibfed.model.limits import TOO_DEEP
from bibfed.plugin.specs import Problem

_START = re.compile(r'\s*(?:\{\s*"(?:items|references)"\s*:\s*(?=\[))?(\[?)')
_GAP = re.compile(r"[\s,\[]*")
_COMMENT = re.compile(r"(?m)^[ \t]*(?://|#|```).*")


def json_items(text: str) -> Iterator[tuple[int, Any] | Problem]:
    """Each value of a JSON array or series, with its line. Reading goes on after a broken one."""
    text = _COMMENT.sub("", text)
    start = _START.match(text)
    if not start or text.lstrip()[:1] not in ("[", "{", ""):
        raise FormatError("not CSL-JSON, which is a JSON array of objects")
    decoder = _BoundedDecoder(text)
    position, is_open = start.end(), bool(start[1])
    line, counted = 1, 0
    while (gap := _GAP.match(text, position)) and (position := gap.end()) < len(text):
        line, counted = line + text.count("\n", counted, position), position
        if text[position] == "]":
            position, is_open = position + 1, False
            if "{" in start[0]:
                return
            continue
        try:
            item, position = decoder.value_at(position)
        except (ValueError, RecursionError) as error:
            reason = re.sub(r" \(char \d+\)", "", str(error))
            resume = _next_item(text, position)
            extent = "this item" if resume else "from here on"
            cause = TOO_DEEP if isinstance(error, RecursionError) else f"not JSON ({reason})"
            cause = reason if isinstance(error, FormatError) else cause
            yield Problem(f"cannot read {extent}: {cause}", line)
            if not resume:
                return
            position = resume
        else:
            yield line, item
    if is_open:
        yield Problem("the file ends before its list does, so items may be missing", line)


class _BoundedDecoder:
    """Decodes the values of a long text through a window, so that none can fill the memory."""

    def __init__(self, text: str) -> None:
        self._decoder = json.JSONDecoder(strict=False)
        self._text, self._window = text, ""
        self._start = 0

    def value_at(self, position: int) -> tuple[Any, int]:
        """The value that starts at `position`, and where it ends."""
        if self._start + len(self._window) < min(position + MAX_ENTRY, len(self._text)):
            self._start, self._window = (
                position,
                self._text[position : position + MAX_ENTRY * 5 // 4],
            )
        try:
            value, end = self._decoder.raw_decode(self._window, position - self._start)
        except json.JSONDecodeError as error:
            at = self._start + error.pos
            is_cut = self._start + len(self._window) < len(self._text)
            if is_cut and (at - position >= MAX_ENTRY or error.msg.startswith("Unterminated")):
                raise FormatError(
                    f"it is longer than {MAX_ENTRY:,} characters, which is the limit"
                ) from None
            raise json.JSONDecodeError(error.msg, self._text, at) from None
        return value, self._start + end


def _next_item(text: str, position: int) -> int | None:
    """Where the next object starts that is indented like the one at `position`."""
    indent = re.sub(r"\S.*", "", text[text.rfind("\n", 0, position) + 1 : position])
    match = re.compile(rf"\n{re.escape(indent)}(?:\}}, ?)?(?=\{{)").search(text, position)
    return match.end() if match else None
