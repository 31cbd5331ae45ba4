"""The vocabulary of CSL-JSON 1.0.2, and the items of a file with their lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

from bibfed.errors import FormatError
from bibfed.plugin.specs import Problem

TYPES = frozenset(
    "article article-journal article-magazine article-newspaper bill book broadcast chapter "
    "classic collection dataset document entry entry-dictionary entry-encyclopedia event figure "
    "graphic hearing interview legal_case legislation manuscript map motion_picture musical_score "
    "pamphlet paper-conference patent performance periodical personal_communication post "
    "post-weblog regulation report review review-book software song speech standard thesis treaty "
    "webpage".split()
)
TEXTS = frozenset(
    "abstract annote archive archive_collection archive_location archive-place authority "
    "call-number chapter-number citation-key citation-label citation-number collection-number "
    "collection-title container-title container-title-short dimensions division DOI edition event "
    "event-place event-title genre ISBN ISSN issue journalAbbreviation jurisdiction keyword "
    "language locator medium note number number-of-pages number-of-volumes original-publisher "
    "original-publisher-place original-title page page-first part part-title PMCID PMID printing "
    "publisher publisher-place references reviewed-genre reviewed-title scale section shortTitle "
    "source status supplement title title-short URL version volume volume-title year-suffix".split()
)
NAMES = frozenset(
    "author chair collection-editor compiler composer container-author contributor curator "
    "director editor editorial-director illustrator interviewer organizer original-author "
    "performer producer recipient reviewed-author translator".split()
)
DATES = frozenset("accessed available-date event-date issued original-date submitted".split())
NAME_PARTS = frozenset(
    "family given dropping-particle non-dropping-particle suffix comma-suffix static-ordering "
    "literal parse-names".split()
)
DATE_PARTS = frozenset("date-parts season circa literal raw".split())

_START = re.compile(r'\s*(?:\{\s*"(?:items|references)"\s*:\s*(?=\[))?(\[?)')
_GAP = re.compile(r"[\s,\[]*")
_REMARK = re.compile(r"(?m)^[ \t]*(?://|#|```).*")


def read_items(text: str) -> Iterator[tuple[int, Any] | Problem]:
    """Each value of a JSON array, or of a series of values. A broken one does not end the rest."""
    text = _REMARK.sub("", text)
    start = _START.match(text)
    if not start or text.lstrip()[:1] not in ("[", "{", ""):
        raise FormatError("not CSL-JSON, which is a JSON array of objects")
    decoder = json.JSONDecoder(strict=False)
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
            item, position = decoder.raw_decode(text, position)
        except (ValueError, RecursionError) as error:
            fault = re.sub(r" \(char \d+\)", "", str(error))
            resume = _next_item(text, position)
            extent = "this item" if resume else "from here on"
            yield Problem(f"cannot read {extent}: not JSON ({fault})", line)
            if not resume:
                return
            position = resume
        else:
            yield line, item
    if is_open:
        yield Problem("the file ends before its list does, so items may be missing", line)


def _next_item(text: str, position: int) -> int | None:
    """Where the next object starts that is indented like the one at `position`."""
    indent = re.sub(r"\S.*", "", text[text.rfind("\n", 0, position) + 1 : position])
    match = re.compile(rf"\n{re.escape(indent)}(?:\}}, ?)?(?=\{{)").search(text, position)
    return match.end() if match else None
