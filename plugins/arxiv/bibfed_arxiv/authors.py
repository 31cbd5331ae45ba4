"""Splitting arXiv's author line: `A. One (1), B. Two (2) et al. ((1) Here, (2) There)`."""

import re
from collections.abc import Iterable
from dataclasses import replace

from bibfed import Author
from bibfed.plugin import clean_text

_BRACKET = re.compile(r"[()]")
_BETWEEN_NAMES = re.compile(r"[,;:]|(?:^|\s)(?:and|\\?&)(?=\s|$)")
_ET_AL = re.compile(r"\bet\.? ?al\b\.?|\band others\b")
_ROLE = re.compile(
    r"(?i)(?:^|\s)(?:for|representing) (?=the\s)|on behalf of "
    r"|(?:\bwith (?:an? )?)?\b(?:appendi(?:x|ces)|supplement|contributions?) (?:by|from) "
)
_GROUPS = re.compile(r"(?i)\bcollaborations\b")
_COLLABORATION = re.compile(r"(?i)[^,;]*\bcollaborations?")
_NUMBERS = re.compile(r"\d{1,3}(?:(?:[\s,&]|and)+\d{1,3})*")
_NUMBERED = re.compile(r"\((\d{1,3})\)")
_LOOSELY_NUMBERED = re.compile(r"(?:^|[;,] )(\d{1,3})[ .:-]+")
_NO_PLACE = re.compile(r"(?i)\d+ (?:\w+ )?authors\b.*|eds?\.?|editors?")


def split_authors(line: str | None) -> tuple[list[Author], bool]:
    """The authors with their affiliations, and whether the line ends in "et al."."""
    line, cuts = _ET_AL.subn(",", clean_text(line) or "")
    authors: list[Author] = []
    marks: list[list[str]] = []  # For each author, affiliations or the numbers of some.
    places: dict[str, str] = {}
    placed = 0
    for outside, inside in _stretches(line):
        for name in _names(outside):
            if authors and _is_suffix(name):
                authors[-1] = replace(authors[-1], suffix=name)
            else:
                authors.append(_author(name))
                marks.append([])
        if not inside or _NO_PLACE.fullmatch(inside):
            continue
        if _NUMBERS.fullmatch(inside):
            for own in marks[-1:]:
                own += re.findall(r"\d+", inside)
        elif numbered := _numbered_places(
            inside, numbers_used=any(map(str.isdigit, next(iter(marks), ())))
        ):
            places |= numbered
        elif _COLLABORATION.fullmatch(inside):
            authors += [_author(name) for name in _names(inside)]
            marks += [[] for _ in authors[len(marks) :]]
        else:
            # As on arXiv, a place also belongs to those before it who have none yet.
            for own in marks[min(placed, len(marks) - 1) :]:
                own.append(inside)
        placed = len(marks)
    return [_with_affiliations(*pair, places) for pair in zip(authors, marks, strict=True)], bool(
        cuts
    )


def named(family: str, given: str | None, suffix: str | None, places: Iterable[str] = ()) -> Author:
    """An author from the parts of a name that arXiv has split.

    arXiv splits groups too, as in "for the ALICE" and "Collaboration"; those are joined again.
    """
    whole = _ROLE.sub("", clean_text(f"{given or ''} {family}") or "")
    author = Author.parse(whole.removeprefix("the "), affiliations=places)
    if author.is_collaboration:
        return author
    given = clean_text(given and given.replace(". -", ".-"))
    return Author(clean_text(family) or whole, given, clean_text(suffix), author.affiliations)


def _stretches(line: str) -> list[tuple[str, str]]:
    """Each run of names with the bracket that follows it. Brackets nest, and may be unbalanced."""
    stretches = []
    depth = start = 0
    names = ""
    for bracket in _BRACKET.finditer(line):
        before = line[start : bracket.start()]
        if bracket[0] == "(":
            depth += 1
            if depth == 1:
                names, start = names + before, bracket.end()
        elif depth > 1:
            depth -= 1
        else:
            if depth and _is_nickname(names, before, line[bracket.end() : bracket.end() + 20]):
                names += " "
            else:
                stretches.append((names, before.strip()) if depth else (names + before, ""))
                names = ""
            depth, start = 0, bracket.end()
    rest = line[start:]
    return [*stretches, (names, rest.strip()) if depth else (names + rest, "")]


def _is_nickname(before: str, inside: str, after: str) -> bool:
    """`William (Randy) Doriese`: one word, in the middle of a name."""
    given = _BETWEEN_NAMES.split(before)[-1].split()
    unfinished = len(given) == 1 or (bool(given) and given[-1].endswith("."))
    return unfinished and inside.isalpha() and after[:1] == " " and after[1:2].isupper()


def _names(text: str) -> list[str]:
    names = []
    for part in re.split(r"[,;:]", _ROLE.sub(",", text)):
        # "the ATLAS and CMS Collaborations" is one name.
        names += [part] if _GROUPS.search(part) else _BETWEEN_NAMES.split(part)
    stripped = (name.strip().removeprefix("and ") for name in names)
    return [name for name in stripped if any(map(str.isalpha, name))]


def _is_suffix(piece: str) -> bool:
    """Whether a piece between commas is the "Jr." of the name before it."""
    return len(piece) <= 3 and Author.parse(f"Family, Given, {piece}").suffix == piece


def _author(name: str) -> Author:
    # arXiv's lines often lack the blank after an initial: "V.de Alfaro", "A.T.Filippov".
    spaced = re.sub(r"\.(?=[^\W\d])", ". ", name.replace(" .", "."))
    # Capitals at the end are a family name, unless dots show them to be initials.
    author = Author.parse(spaced, given_first=not name.endswith("."))
    return Author.parse(name.removeprefix("the ")) if author.is_collaboration else author


def _numbered_places(text: str, numbers_used: bool) -> dict[str, str]:
    """The places in `(1) Here, (2) There`, by number."""
    pattern = _NUMBERED if _NUMBERED.match(text) or not numbers_used else _LOOSELY_NUMBERED
    if not pattern.match(text):
        return {}
    pieces = pattern.split(text)
    places = (piece.strip(" ,;").removesuffix(" and").rstrip(",;") for piece in pieces[2::2])
    return dict(zip(pieces[1::2], places, strict=True))


def _with_affiliations(author: Author, marks: list[str], places: dict[str, str]) -> Author:
    if not marks:
        return author
    found = (places.get(mark) if mark.isdigit() else mark for mark in marks)
    return replace(author, affiliations=tuple(dict.fromkeys(filter(None, found))))
