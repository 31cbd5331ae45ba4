"""Lists of authors as files write them: separators, BibTeX's braces and `et al.`.

`Author.parse` takes each single name apart.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import unescape

from bibfed.formats.tex.decode import from_tex, one_line
from bibfed.model.author import Author
from bibfed.model.text import clean_text
from bibfed.model.wordlists import PLACEHOLDERS, SUFFIX

OTHERS = Author("others")
"""Stands for the authors that a list leaves out."""

_ET_AL = re.compile(r"(?i)(?:^|,? (?:and )?)(?:others|et\.? al\.?|\.\.\.|…)$")
_INITIALS = r"(?:[A-Z]\.?[ -]?){1,4}"
_GIVEN_THEN_FAMILY = re.compile(r"[A-Z][a-z]+(?: [A-Z]\.)* [A-Z][a-z]+")
# ADS escapes the accents in some names a second time.
_ESCAPED_TWICE = re.compile(r"\\textbackslash(?![{}])")
_AND = r"(?i:(?<=[\s}])and(?=[\s{]))"


def split_outside_braces(text: str, separator: str) -> list[str]:
    """Cut text at a pattern, except inside braces."""
    parts, start, depth = [], 0, 0
    for match in re.finditer(rf"(?P<cut>{separator})|\\.|[{{}}]", text):
        if match["cut"] is None:
            depth = max(0, depth + {"{": 1, "}": -1}.get(match[0], 0))
        elif not depth:
            parts.append(text[start : match.start()].strip())
            start = match.end()
    return [*parts, text[start:].strip()]


def author_list(names: Iterable[Author | None]) -> tuple[tuple[Author, ...], bool]:
    """The authors among some names, and whether there are more than were named."""
    found = [name for name in names if name]
    authors = tuple([name for name in found if name is not OTHERS])
    return authors, len(authors) < len(found)


def person(family: str | None, given: str | None, suffix: str | None = None) -> Author | None:
    """An author whose name came in parts."""
    if not family or _is_blank(family):
        return Author.parse(given) if given and not _is_blank(given) else None
    if not given or _is_blank(given):
        return Author(family, None, suffix, is_collaboration=_is_group(family) and not suffix)
    parsed = Author.parse(", ".join(filter(None, (family, given, suffix))))
    if parsed.is_collaboration or (parsed.suffix and parsed.given and not suffix):
        return parsed
    return Author(family, given, suffix)


def group(name: str | None) -> Author | None:
    """An author whose name is not to be taken apart."""
    return Author(name, is_collaboration=True) if name and not _is_blank(name) else None


def bibtex_names(tex: str) -> list[Author | None]:
    """The names in a BibTeX `author` or `editor` field."""
    names = split_outside_braces(" ".join(tex.split()), _AND)
    # Beside "Jiequn Han", "Weinan E" is in BibTeX's own order and not in PubMed's. So is a
    # company that signs alone, such as "Mistral AI".
    is_company = len(names) == 1 and names[0].endswith(" AI")
    given_first = is_company or any(map(_GIVEN_THEN_FAMILY.fullmatch, names))
    return [author for name in names for author in _bibtex_name(name, given_first)]


@lru_cache(maxsize=16_384)
def _bibtex_name(tex: str, given_first: bool = False) -> tuple[Author | None, ...]:
    if tex.strip("{}").lower() in ("others", "et al.", "et~al.", "et al"):
        return (OTHERS,)
    if _ESCAPED_TWICE.search(tex):
        tex = _ESCAPED_TWICE.sub(r"\\", tex.replace(r"\raisebox{-0.5ex}\textasciitilde", "~"))
        tex = tex.replace(r"\{", "{").replace(r"\}", "}").replace("\\''", '\\"')
    if cut := _ET_AL.search(tex.replace("~", " ")):
        return (*_bibtex_name(tex[: cut.start()], given_first), OTHERS)
    parts = split_outside_braces(tex.strip(", "), ",")
    texts = [from_tex(part) for part in parts]
    if len(parts) == 1:
        return (_in_reading_order(parts[0], texts[0] or "", given_first),)
    if len(parts) == 2:
        if texts[1] and SUFFIX.fullmatch(texts[1]) and " " in parts[0]:
            return (Author.parse(f"{texts[0]}, {texts[1]}"),)
        return (person(texts[0], texts[1]),)
    if len(parts) == 3 and texts[2] and SUFFIX.fullmatch(texts[2]) and parts[2][0] != "{":
        return (person(*texts),)
    if len(parts) == 3 and (parts[1][:1] == "{" or SUFFIX.fullmatch(texts[1] or "")):
        return (person(texts[0], texts[2], texts[1]),)
    # Commas where BibTeX wants "and".
    return tuple(map(plain_name, _split_at_commas(", ".join(filter(None, texts)))))


def _in_reading_order(tex: str, text: str, given_first: bool) -> Author | None:
    """A BibTeX name without commas, as TeX and as decoded text. Braces keep words together."""
    if _is_blank(text):
        return None
    words = split_outside_braces(tex, r"[ ~]+")
    is_braced = _is_one_group(words[-1]) or re.fullmatch(r"\{\\relax .+\}\{.*\}", words[-1])
    if is_braced and len(words) == 1:
        return group(text)
    # Capitals at the end are the family name if braces or the rest of the list say so.
    parsed = Author.parse(text, given_first=text[-1].isupper() and bool(given_first or is_braced))
    if is_braced and not parsed.is_collaboration:
        family = from_tex(words[-1]) or ""
        if len(family) > len(parsed.family) and not parsed.suffix:
            return person(family, from_tex(" ".join(words[:-1])))
    return parsed


def _is_one_group(tex: str) -> bool:
    """Whether one pair of braces encloses all of `tex`, and is not that of an accent."""
    if not tex.endswith("}") or tex.startswith("{\\"):
        return False
    depth = 0
    for char in tex[:-1]:
        depth += (char == "{") - (char == "}")
        if not depth:
            return False
    return True


@lru_cache(maxsize=16_384)
def plain_name(text: str) -> Author | None:
    """One name from RIS or a table. A comma at its end marks the name of a group."""
    if "{" in text or "\\" in text:
        return next(iter(_bibtex_name(" ".join(text.split()))), None)
    name = one_line(clean_text(text.replace("~", " "))) or ""
    if _ET_AL.fullmatch(name):
        return OTHERS
    is_placeholder = name.lower() in PLACEHOLDERS and name != "Null"  # Null is a family name.
    if is_placeholder or not any(map(str.isalnum, name)):
        return None
    if name.endswith(",") and name.count(",") == 1:
        return group(name[:-1].strip())
    parsed = Author.parse(name)
    return parsed if parsed.is_collaboration else person(parsed.family, parsed.given, parsed.suffix)


def plain_names(cell: str) -> list[Author | None]:
    """The names in one cell of a table."""
    cell = re.sub(r"&#?\w+;", lambda entity: unescape(entity[0]), cell)
    names = split_outside_braces(cell, r"[;\n]|(?<= )\|(?= )")
    if len(names) == 1 and cell.count("{") > cell.count("}"):
        names = cell.split(";")
    if len(names) > 1:
        return list(map(plain_name, names))
    if (cut := _ET_AL.search(cell)) and cut.start():
        return [*plain_names(cell[: cut.start()]), OTHERS]
    names = split_outside_braces(cell, rf",? (?:{_AND}|&) ")
    if not all(" " in name for name in names) or ("," not in cell and _is_group(cell)):
        names = [cell]
    return [plain_name(each) for name in names for each in _split_at_commas(name)]


def _split_at_commas(text: str) -> list[str]:
    """Several names if commas stand between names, one if they stand inside a name."""
    parts = [part for part in split_outside_braces(text, ",") if part]
    count = sum(not SUFFIX.fullmatch(part) for part in parts)
    if count == 2 and all(re.fullmatch(rf"\S{{2,}}.* {_INITIALS}", part) for part in parts):
        return parts
    if count <= 2:
        return [text]
    if all(" " in part and not re.fullmatch(_INITIALS, part) for part in parts):
        return parts
    if len(parts) % 2 == 0 and count == len(parts):
        return [", ".join(parts[index : index + 2]) for index in range(0, len(parts), 2)]
    return [text]


def csl_name(name: object) -> Author | None:
    """One name of CSL-JSON."""
    if not isinstance(name, Mapping):
        return plain_name(name) if isinstance(name, str) else None

    def part(*keys: str) -> str | None:
        texts = [str(name[key]) for key in keys if name.get(key)]
        return one_line("".join(text if text[-1] in "'’-" else text + " " for text in texts))

    if whole := part("literal") or part("name"):
        return OTHERS if _ET_AL.fullmatch(whole) else group(whole)
    family = part("dropping-particle", "non-dropping-particle", "family")
    return OTHERS if family == "others" else person(family, part("given"), part("suffix"))


def _is_group(text: str) -> bool:
    return Author.parse(text).is_collaboration


def _is_blank(text: str) -> bool:
    return not text.strip(" .,-")
