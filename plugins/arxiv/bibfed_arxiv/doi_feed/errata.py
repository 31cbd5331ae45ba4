"""Which of an entry's DOIs are those of errata. Only the journal reference can tell."""

import re
from collections.abc import Sequence

_WORDS = r"errat(?:um|a)|corrigend(?:um|a)|addend(?:um|a)|publisher.?s note"
_NOT_IN_PASSING = r"(?<!with )(?<!with an )(?<!including )(?<!includes )(?<!and )"
# "Correction" and "retraction" are also words of titles, so they count only as a label.
_NOTICE = re.compile(
    rf"(?i){_NOT_IN_PASSING}\b(?:{_WORDS})\b|\d ?\(E\)|[(\[](?:correction|retraction)[)\]]"
    r"|^\W*(?:author |publisher )?(?:correction|retraction)(?: note)?"
    r"(?:\s*[:,-]| (?:to|in|ibid|doi)\b| (?-i:[A-Z])\w*\.)"
)
# A semicolon parts two references, except in the style "2008 Dec; 94(3):248".
_SEMICOLON = re.compile(r";\s+(?!\d+[(:])")
_BEFORE_NOTICE = re.compile(
    rf"(?i)(?<=[\d)\].])[;,]?\s*(?:with |and )?(?=[(\[]?(?:{_WORDS})\b[^;]*\d)"
)
YEAR = re.compile(r"(?:19|20)\d\d")


def references(journal_ref: str | None) -> tuple[list[str], list[str]]:
    """The references to the article itself, and those to its errata."""
    pieces = _pieces(journal_ref)
    errata = [each for each in pieces if _NOTICE.search(each)]
    return [each for each in pieces if each not in errata], errata


def kinds(dois: Sequence[str], journal_ref: str | None) -> dict[str, str | None]:
    """For each DOI "correction" or "retraction", or None for one of the article itself."""
    pieces = _pieces(journal_ref)
    found: dict[str, str | None] = dict.fromkeys(dois)
    if not any(map(_NOTICE.search, pieces)):
        return found
    matched = {doi: piece for doi in dois if (piece := _described_by(doi, pieces))}
    rest = [doi for doi in dois if doi not in matched]
    free = [piece for piece in pieces if piece not in matched.values()]
    if len(rest) != len(free):
        # The article's DOI comes first, and may have no reference of its own.
        free.sort(key=lambda piece: bool(_NOTICE.search(piece)))
        if len(rest) > len(free) and all(map(_NOTICE.search, pieces)):
            rest = rest[1:]
        if free and _NOTICE.search(free[-1]):
            free += free[-1:] * len(rest)
    for doi, piece in (matched | dict(zip(rest, free, strict=False))).items():
        if _NOTICE.search(piece):
            found[doi] = "retraction" if "retraction" in piece.lower() else "correction"
    return found


def _pieces(journal_ref: str | None) -> list[str]:
    pieces: list[str] = []
    for part in _SEMICOLON.split(journal_ref or ""):
        # A DOI may hold anything, so a reference that spells one out stays whole.
        whole = _NOTICE.match(part) and "10." in part
        pieces += [part] if whole else _BEFORE_NOTICE.split(part)
    return [piece.strip() for piece in pieces if piece.strip()]


def _described_by(doi: str, pieces: list[str]) -> str | None:
    """The one reference that spells out the DOI, or has the volume and page that are in it."""
    spelt = re.compile(re.escape(doi) + r"[.,)\]]*(?!\S)", re.IGNORECASE)
    if piece := next(filter(spelt.search, pieces), None):
        return piece
    numbers = _numbers(doi.partition("/")[2])
    scores = [
        sum(map(len, numbers & _numbers(re.sub(r"10\.\d+/\S+", "", each)))) for each in pieces
    ]
    best = max(scores)
    return pieces[scores.index(best)] if best >= 4 and scores.count(best) == 1 else None


def _numbers(text: str) -> set[str]:
    return {each for each in re.findall(r"\d+", text) if not YEAR.fullmatch(each)}
