"""Reading the list of authors at the start of a reference."""

import re
from typing import NamedTuple

from bibfed.model.author import Author
from bibfed.model.wordlists import PARTICLES, SUFFIX

# The patterns are matched on a copy of the text in which every capital beyond ASCII is an Ä.
_UPPER = "[A-ZÄ]"
_LETTER = r"[^\W\d_]"
_WORD = rf"(?:[dl]['’]|(?:al|el|de)-?)?{_UPPER}(?:{_LETTER}|['’‐-](?={_LETTER})){{1,40}}"
_PARTICLE = rf"(?:{'|'.join(sorted(PARTICLES))}|[eiy]|d['’]|in't|op|het) "
_FAMILY = rf"(?P<family>(?:(?:{_PARTICLE}){{0,3}}{_WORD} ?){{1,3}}?(?<! )(?!{_LETTER}))"
_SUFFIX = rf"(?:,? (?:{SUFFIX.pattern})(?!\w))?"
# With dots: "A. G.", "J.-P.", "Yu. A.", "H.-w.". Without: "AG", "J-P", "A G".
_DOTTED = (
    rf"(?:{_UPPER}[hu]?\.|{_UPPER}(?=-{_UPPER}\.| {_UPPER}\.))"
    rf"(?:[ -]?-?{_UPPER}[hu]?\.|[ -]-?[a-z]\.| ?{_UPPER}(?=[,;-])){{0,5}}"
)
_BARE = (
    rf"{_UPPER}(?:-?{_UPPER}){{0,3}}(?: {_UPPER}(?= {_UPPER}\b|[,;:.(]| and| et| [(\d])){{0,3}}\b"
)
_YEAR = r"\(?(?:1[6-9]|20)\d\d"
_ET_AL = r",? ?(?:\bet\.? ?al\b\.?|\band (?:others|coauthors)\b|\+)"
_END = rf"(?=[,;:.]| ?[(“\"]| (?:and |&|et\b)| {_YEAR}|\+|$)"
_GIVEN = rf"{_WORD}(?: (?:{_WORD}|{_UPPER}\b\.?(?:[ -]?{_UPPER}\.){{0,3}})){{0,2}}?"

_INITIALS_FIRST = rf"(?P<given>{_DOTTED}(?: {_UPPER}\b)?) ?{_FAMILY}{_SUFFIX}"
_GIVEN_FIRST = (
    rf"(?P<given>{_GIVEN}|{_DOTTED}|{_UPPER}(?:[ -]?{_UPPER}){{0,3}}) {_FAMILY}{_SUFFIX}{_END}"
)
_INVERTED = (
    rf"{_FAMILY}{_SUFFIX}, ?(?P<given>{_DOTTED}|{_BARE}{_END})(?: {_PARTICLE[:-1]}\b)*{_SUFFIX}"
)
_INITIALS_LAST = rf"{_FAMILY}{_SUFFIX} (?P<given>{_DOTTED}|{_BARE}){_SUFFIX}(?!-|{_LETTER})"
# "Adam G. Riess" begins like "Riess A."
_NO_FAMILY_FOLLOWS = (
    rf"(?!\.? {_WORD}(?:(?:,|,? and) {_UPPER}|,? et | \({_YEAR}|\. \d{{4}}\.|\. \w+ \w))"
)
_INVERTED_IN_FULL = rf"{_FAMILY}, (?P<given>{_GIVEN}){_SUFFIX}(?:(?<=\.)|{_END})"
_FAMILY_ALONE = rf"{_FAMILY}(?P<given>)(?=,| (?:and |&|et\b)| ?{_YEAR}|\+)"


class _Style(NamedTuple):
    """The forms of a list's first name and of its further names."""

    first: re.Pattern[str]
    further: tuple[re.Pattern[str], ...]


_STYLES = [
    _Style(re.compile(first), tuple(map(re.compile, further)))
    for first, *further in (
        (_INVERTED, _INVERTED, _INITIALS_FIRST + _END, _INITIALS_LAST + _END),
        (_INITIALS_FIRST + _END, _INITIALS_FIRST + _END, rf"(?<=and ){_GIVEN_FIRST}"),
        (_INITIALS_LAST + _NO_FAMILY_FOLLOWS, _INITIALS_LAST),
        (_GIVEN_FIRST, _GIVEN_FIRST),
        (_INVERTED_IN_FULL, _INVERTED_IN_FULL, _GIVEN_FIRST),
        (_FAMILY_ALONE, _FAMILY_ALONE),
        (_INITIALS_LAST, _INITIALS_LAST),
        (_INITIALS_FIRST.replace("{1,3}?", "{1}"), _INITIALS_FIRST + _END),
    )
]
_COLLABORATION = re.compile(
    r"(?:[\w/+-]{1,30},? ){1,6}?(?:[Cc]ollaborations?\b|Collab\.|Consortium\b|Team\b|Group\b)"
    r"(?: [IVXL]{1,7}\b| Int\. [IVXL]{1,7}\b)?"
)
_LAST_GROUP = re.compile(
    r",? (?:& |and )?(?:for |on behalf of )?(?:the )?"
    r"(?:[A-Z][\w/+-]* ){1,6}(?:Collaboration|Consortium|Team)\b(?=[,.]| [(\d]| et )"
)
_ORGANISATION = re.compile(rf"[^\d(),.]{{3,80}}(?= {_YEAR}[a-z]?\)[.,:]? [A-Z][a-z ])")
_INITIAL = re.compile(r"\b[A-Z](?:[., ]|$)")
_ON_BEHALF = re.compile(r",? ?[(\[](?!\d{4})[^()\[\]]{1,80}[)\]]")
_SEPARATOR = re.compile(r" ?[,;]? ?(?P<last>\band\b|&|\.\.\.|\. \. \.) ?| ?[,;] ?")
_MORE = re.compile(_ET_AL)
_CLOSED = re.compile(rf"{_ET_AL}|,| ?{_YEAR}")
# In "A. Heller, J. Am. Chem. Soc. 127" the journal begins like one more name.
_JOURNAL = re.compile(
    r"[JZQ]\. ?(?:[A-Z][a-z]+ ){0,3}[A-Z][a-z]+\.(?:(?: ?[A-Z][a-z]*\.){1,6}(?: [A-Z][a-z]+)?)?"
    r"[, ]*(?:[A-Z],? ?)?(?!\d{4}[a-z]?\. )\d"
)


class Byline(NamedTuple):
    """The authors at the start of a text."""

    authors: tuple[Author, ...] = ()
    more: bool = False
    """Whether "et al." or the like follows them."""
    end: int = 0
    is_certain: bool = False
    """Whether initials, "et al." or the like show that these words are names."""
    is_closed: bool = False
    """Whether "and" or "et al." shows that the list has not run on into a title or journal."""


def read_authors(text: str) -> Byline:
    """The names with which a text begins, in the style that reads them best."""
    shape = text if text.isascii() else "".join(map(_shape, text))
    if text.islower():
        shape = text[:1].upper()[:1] + text[1:]
    groups: list[Author] = []
    start = 0
    while (group := _COLLABORATION.match(text, start)) and not _INITIAL.search(group[0]):
        groups.append(Author(group[0], is_collaboration=True))
        start = (_SEPARATOR.match(text, group.end()) or group).end()
    readings = (_read(text, shape, start, style) for style in _STYLES)
    best = max((each for each in readings if each.authors), key=_merit, default=Byline())
    if not groups and not best.authors and (body := _ORGANISATION.match(text)):
        groups, start = [Author(body[0], is_collaboration=True)], body.end()
    if not groups:
        return best
    if best.is_certain:
        return best._replace(authors=(*groups, *best.authors))
    more = _MORE.match(text, start)
    return Byline(tuple(groups), bool(more), more.end() if more else start, is_certain=True)


def _merit(byline: Byline) -> tuple[bool, int]:
    return byline.is_certain, len(byline.authors) if byline.is_closed else 0


def _shape(char: str) -> str:
    return "Ä" if char.isupper() and not char.isascii() else char


def _read(text: str, shape: str, position: int, style: _Style) -> Byline:
    """The names from a position on, as far as they are in one style."""
    authors: list[Author] = []
    name = style.first.match(shape, position)
    is_last = has_last = False
    while name and not _JOURNAL.match(text, name.start()):
        family, given = (text[slice(*name.span(part))] for part in ("family", "given"))
        authors.append(Author(family, given or None))
        position, has_last = name.end(), is_last
        if is_last or not (separator := _SEPARATOR.match(text, position)):
            break
        is_last = bool(separator["last"])
        names = (form.match(shape, separator.end()) for form in style.further)
        name = next(filter(None, names), None)
    if not authors or not (authors[0].given or _CLOSED.match(text, position)):
        return Byline()
    if group := _LAST_GROUP.match(text, position):
        position = group.end()
    if more := _MORE.match(text, position):
        position = more.end()
    if (group := _ON_BEHALF.match(text, position)) and (more or "ollab" in group[0]):
        position = group.end()
    has_initials = any(
        _INITIAL.search(each.given or "") or (each.given or "").isupper() for each in authors
    )
    return Byline(
        tuple(authors), bool(more), position, bool(more) or has_initials, bool(more) or has_last
    )
