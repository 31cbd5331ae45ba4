"""Lists of authors as files write them: separators, BibTeX's braces and `et al.`.

`Author.parse` takes each single name apart.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import unescape

from bibfed.formats.degrees import without_degrees
from bibfed.formats.name_lists import AND, is_group, separate_names, split_at_commas, usual_list
from bibfed.formats.name_lists import split_outside_braces as split_outside_braces
from bibfed.formats.tex.decode import from_export, from_tex, one_line
from bibfed.formats.values import read_list
from bibfed.model.author import Author
from bibfed.model.markup import strip_markup
from bibfed.model.text import clean_text
from bibfed.model.wordlists import PLACEHOLDERS, SUFFIX

OTHERS = Author("others")
"""Stands for the authors that a list leaves out."""

_ET_AL = re.compile(r"(?i)(?:(?:^|[,;]? (?:and )?)(?:others|et\.? al\.?|\.\.\.|…)|…)$")
_INITIALS_LAST = re.compile(
    rf"(?P<family>[^,.]+?) (?P<initials>[^\W\d_]{{1,4}})(?: (?P<suffix>{SUFFIX.pattern}))?"
)
# Library catalogues add them to a name.
_LIFE_DATES = re.compile(r", \(?\d{4}-(?:\d{4})?\)?\.?$")
_FAMILY_GIVEN = re.compile(r"[^\s,;]+, [^,;]+")
_NAME_PART = re.compile(r"""(?:^|,)\s*"?(?:family|given)\s*=""")
_GIVEN_THEN_FAMILY = re.compile(r"[A-Z][a-z]+(?: [A-Z]\.)* [A-Z][a-z]+")
# ADS escapes the accents in some names a second time.
_ESCAPED_TWICE = re.compile(r"\\textbackslash(?![{}])")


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
        return Author(family, None, suffix, is_collaboration=is_group(family) and not suffix)
    parsed = Author.parse(", ".join(filter(None, (family, given, suffix))))
    if parsed.is_collaboration or (parsed.suffix and parsed.given and not suffix):
        return parsed
    return Author(family, given, suffix)


def group(name: str | None) -> Author | None:
    """An author whose name is not to be taken apart."""
    return Author(name, is_collaboration=True) if name and not _is_blank(name) else None


def bibtex_names(tex: str) -> list[Author | None]:
    """The names in a BibTeX `author` or `editor` field."""
    names = split_outside_braces(without_degrees(" ".join(tex.split())), AND)
    if (";" in tex or "&" in tex) and not re.search(r"&#?\w+;", tex):
        names = [each for name in names for each in _without_other_separators(name)]
    # Beside "Jiequn Han", "Weinan E" is in BibTeX's own order and not in PubMed's. So is a
    # company that signs alone, such as "Mistral AI".
    is_company = len(names) == 1 and names[0].endswith(" AI")
    given_first = is_company or any(map(_GIVEN_THEN_FAMILY.fullmatch, names))
    return [author for name in names for author in _bibtex_name(name, given_first)]


def _without_other_separators(tex: str) -> list[str]:
    """The names in what should be one, where `;` or `\\&` stands for BibTeX's `and`."""
    tex = re.sub(r"^\\?& ", "", tex)
    has_separator = len(split_outside_braces(tex, r";| \\?& | \{\\&\} ")) > 1
    return separate_names(tex) if has_separator else [tex]


def _extended_name(tex: str) -> Author | None:
    """A name in biblatex's form `family=Berg, given=Tom, prefix=van den`."""
    # A part that holds a comma is in braces, or whole in quotation marks.
    tex = re.sub(r'''(^|,)\s*"(\w+)\s*=([^"]*)"''', r"\1\2={\3}", tex)
    pairs = (part.partition("=") for part in split_outside_braces(tex, ","))
    parts = {key.strip().lower(): from_tex(value) or "" for key, _, value in pairs}
    prefix = parts.get("prefix", "")
    family = prefix + " " * (prefix[-1:] not in "'’-") + parts.get("family", "")
    return person(family, parts.get("given") or parts.get("given-i"), parts.get("suffix") or None)


@lru_cache(maxsize=16_384)
def _bibtex_name(tex: str, given_first: bool = False) -> tuple[Author | None, ...]:
    if tex.strip("{}").lower() in ("others", "et al.", "et~al.", "et al"):
        return (OTHERS,)
    if "=" in tex and _NAME_PART.search(tex):
        return (_extended_name(tex),)
    if _ESCAPED_TWICE.search(tex):
        tex = _ESCAPED_TWICE.sub(r"\\", tex.replace(r"\raisebox{-0.5ex}\textasciitilde", "~"))
        tex = tex.replace(r"\{", "{").replace(r"\}", "}").replace("\\''", '\\"')
    if cut := _ET_AL.search(tex.replace("~", " ")):
        return (*_bibtex_name(tex[: cut.start()], given_first), OTHERS)
    parts = split_outside_braces(tex.strip(", "), ",")
    texts = [from_tex(part) for part in parts]
    if len(parts) == 1:
        return (_in_reading_order(parts[0], texts[0] or "", given_first),)
    if len(parts) == 2 and len(split_at_commas(tex)) == 1:
        if texts[1] and SUFFIX.fullmatch(texts[1]) and " " in parts[0]:
            return (Author.parse(f"{texts[0]}, {texts[1]}"),)
        return (person(texts[0], texts[1]),)
    if len(parts) == 3 and texts[2] and SUFFIX.fullmatch(texts[2]) and parts[2][0] != "{":
        return (person(*texts),)
    if len(parts) == 3 and (parts[1][:1] == "{" or SUFFIX.fullmatch(texts[1] or "")):
        return (person(texts[0], texts[2], texts[1]),)
    # Commas where BibTeX wants "and".
    return tuple(map(plain_name, split_at_commas(", ".join(filter(None, texts)))))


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


def initials_last(text: str) -> Author | None:
    """A name that is known to end in its initials, as PubMed's do: `Wang YU`, `Silva MACF Jr`."""
    parts = _INITIALS_LAST.fullmatch(text)
    if not parts or not parts["initials"].isupper() or is_group(text):
        return plain_name(text)
    return person(from_export(parts["family"]), parts["initials"], parts["suffix"])


def line_names(text: str) -> list[Author | None]:
    """The names on a line that should hold one, but may hold a list."""
    text = without_degrees(text)
    if _FAMILY_GIVEN.fullmatch(text):
        return [plain_name(text)]
    text = _LIFE_DATES.sub("", text)
    if ";" in text or text.count(",") > 1:
        return plain_names(text)
    return list(map(plain_name, split_at_commas(text)))


def plain_names(cell: str, *, given_first: bool = False) -> list[Author | None]:
    """The names in one cell of a table.

    With `given_first`, `Maren Lind, Tom Berg` is two people and not one with four names.
    """
    if (items := read_list(cell)) is not None:
        return [plain_name(without_degrees(each)) for each in items]
    cell = re.sub(r"&#?\w+;", lambda entity: unescape(entity[0]), strip_markup(cell))
    cell = usual_list(cell).strip()
    if (cut := _ET_AL.search(cell)) and cut.start():
        return [*plain_names(cell[: cut.start()], given_first=given_first), OTHERS]
    names = separate_names(_without_final_stop(without_degrees(cell)), given_first)
    # One name that can only be read as PubMed's settles the order of the others.
    if len(names) > 1 and any(map(_is_surely_initials_last, names)):
        return list(map(initials_last, names))
    return list(map(plain_name, names))


def _without_final_stop(cell: str) -> str:
    """A list without the full stop that ends it, unless that belongs to an initial or `Jr.`."""
    if cell.endswith(".") and cell.count(".") == 1 and re.search(r"[,;].* |[A-Z]{2}\.$", cell):
        is_initial = re.search(r", (?:\S+ )?[A-Z]\.$", cell) and not re.match(
            r"[^,]* [A-Z]+,", cell
        )
        return cell if is_initial or cell.endswith(("Jr.", "Sr.", "Inc.", "Ltd.")) else cell[:-1]
    return re.sub(r"(?<=[a-z]{4})(?<!ollab)\.$", "", cell)


def _is_surely_initials_last(name: str) -> bool:
    parts = _INITIALS_LAST.fullmatch(name)
    return bool(
        parts and parts["initials"].isupper() and not re.search("[AEIOU]", parts["initials"])
    )


def csl_name(name: object) -> Author | None:
    """One name of CSL-JSON."""
    if not isinstance(name, Mapping):
        return plain_name(name) if isinstance(name, str) else None

    def part(*keys: str) -> str | None:
        whole = ""
        for key in keys:
            if text := name.get(key):
                whole += f"{text}" if whole[-1:] in "'’-" else f" {text}"
        return one_line(whole) if whole else None

    if whole := part("literal") or part("name"):
        return OTHERS if _ET_AL.fullmatch(whole) else group(whole)
    family = part("dropping-particle", "non-dropping-particle", "family")
    return OTHERS if family == "others" else person(family, part("given"), part("suffix"))


def _is_blank(text: str) -> bool:
    return not text.strip(" .,-")
