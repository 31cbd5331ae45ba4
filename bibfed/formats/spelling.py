"""Writing a name in the plainest form that reads back as the same name."""

import re
from functools import lru_cache

from bibfed.formats.names import bibtex_names, plain_name
from bibfed.formats.tex.decode import one_line
from bibfed.formats.tex.encode import escape
from bibfed.model.author import Author

_Parts = tuple[str, str, str, bool]
_ORDINARY = re.compile(r"(?!.*\b(?:And|Others)\b)[A-Z][a-z]+, [A-Z](?:[a-z]+|\.)(?: [A-Z]\.)*")


def plain_spelling(author: Author, group_mark: str = "") -> str:
    """A name for RIS or a table. In RIS a comma after it marks a group."""
    return _plain(_parts(author), group_mark)


def bibtex_spelling(author: Author, *, unicode: bool = False) -> str:
    """A name for the `author` field. With `unicode`, as for biber, no letter is escaped."""
    # Reading a name back takes most of the time of writing a file, and the commonest need none.
    name = author.sort_name
    if _ORDINARY.fullmatch(name) and _is_read_as(name, author):
        return name
    return _bibtex(_parts(author), unicode)


def _is_read_as(name: str, author: Author) -> bool:
    read = Author.parse(name)
    is_person = not (read.is_collaboration or author.is_collaboration)
    return is_person and (read.family, read.given) == (author.family, author.given)


def _parts(author: Author) -> _Parts:
    family, given, suffix = (
        one_line(p) or "" for p in (author.family, author.given, author.suffix)
    )
    return family, given, suffix, author.is_collaboration


@lru_cache(maxsize=16_384)
def _plain(parts: _Parts, group_mark: str) -> str:
    text = ", ".join(filter(None, parts[:3]))
    for form in (text, text + group_mark):
        if ";" not in form and (back := plain_name(form)) and _parts(back) == parts:
            return form
    return _in_braces(parts)


@lru_cache(maxsize=16_384)
def _bibtex(parts: _Parts, unicode: bool) -> str:
    family, given, suffix, is_group = parts
    tex = ", ".join(
        escape(part, braced=True, unicode=unicode) for part in (family, suffix, given) if part
    )
    if is_group or "," in family + given + suffix or re.search(r"(?i)(?:^| )and(?:$|[ ,])|=", tex):
        return _in_braces(parts, unicode)
    back = [_parts(each) for each in bibtex_names(tex) if each]
    return tex if back == [parts] else _in_braces(parts, unicode)


def _in_braces(parts: _Parts, unicode: bool = False) -> str:
    """A name with each part in braces, so that no reader splits it elsewhere."""
    family, given, suffix = (escape(part, braced=True, unicode=unicode) for part in parts[:3])
    head, rest = (escape(part, braced=True) for part in (parts[0][:3], parts[0][3:]))
    if "\\" in head and not unicode:
        # The alpha style cuts a label out of the first three characters, even in the middle of a
        # macro. Only outer braces that start with a backslash count as one character.
        family = rf"{{\relax {head}}}{{\relax}}{{\relax}}{{{rest}}}"
    else:
        # A brace before a backslash would pass for that of an accent.
        family = "{{}" + family + "}" if family.startswith("\\") else f"{{{family}}}"
    if suffix:
        return f"{family}, {{{suffix}}}, {{{given}}}"
    return family if parts[3] and not given else f"{family}, {{{given}}}"
