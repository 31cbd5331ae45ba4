"""The marks of an erratum, comment or reply in a title, and the notes that catalogues append."""

from __future__ import annotations

import re

# How catalogues title an erratum: "... (vol 360, pg 542, 2009)", "... (Gut (2009) 9 (54-55))".
_CITATION = r"\(vol\.? \d+, pg\.? .*|\([^()]{3,}\(\d{4}\) \d+[^()]*\(.*"
# What catalogues append: "[Review] [88 refs]", "[Erratum appears in ...]", the original title.
_CATALOGUE_NOTE = re.compile(
    rf"{_CITATION}|"
    r"(?:<ORIGINAL>|(?<=\]) TO:|\[(?:erratum|comment|retraction|published erratum)\b.{0,12} in\b).*"
    r"|(?<=\S{2})[ .]*\[[^\[\]]{4,}\][ .\"}]*$",
    re.IGNORECASE,
)
_ERRATUM = re.compile(
    r"^\W*(?:errat(?:um|a)|corrigend(?:um|a)|addend(?:um|a)|retraction(?: note| notice)?(?= to|:)"
    r"|(?:publisher|author)(?:.?s)? (?:correction|note)|expression of concern"
    r"|corrections?(?= to:| to - | to [\"“‘'`]|\s*[:.]|$))"
    rf"|[(\[:.-]\s*(?:erratum|corrigendum|addendum|correction)\W*$|{_CITATION}",
    re.IGNORECASE,
)
_REPLY = re.compile(
    r"^\W*(?:(?:authors?\W{0,2}s? )?(?:reply|response|rejoinder)(?: to\b|:)|in reply)"
    r"|[(\[:.-]\s*(?:(?:the )?authors?\W{0,2}s? |a |in )?(?:reply|response|rejoinder)\W*$",
    re.IGNORECASE,
)
_COMMENT = re.compile(
    r"^\W*(?:(?:a )?comment(?:s|ary)?(?: on\b|:)|re:)|[(\[:.-]\s*(?:a )?comment(?:ary)?\W*$",
    re.IGNORECASE,
)
_NOTICES = {"an erratum": _ERRATUM, "a reply": _REPLY, "a comment": _COMMENT}
_NOTICE_HINT = re.compile(
    r"errat|corr|addend|retract|note|concern|pg|repl|respon|rejoi|comment|re:|\d\) \d"
)


def notice_kind(title: str) -> str | None:
    """Whether a title is that of "an erratum", "a comment" or "a reply"."""
    if not _NOTICE_HINT.search(title.lower()):
        return None
    return next((kind for kind, pattern in _NOTICES.items() if pattern.search(title)), None)


def without_notes(title: str) -> str:
    """A title without a catalogue's notes, such as `[Review]`."""
    if "[" in title or "<" in title or "(" in title:
        while (cut := _CATALOGUE_NOTE.sub("", title)) != title and len(cut) > 12:
            title = cut
    return title
