"""Finding where one name ends and the next begins, however a list is punctuated."""

import re

from bibfed.model.author import Author
from bibfed.model.wordlists import PARTICLES, SUFFIX

AND = r"(?i:(?<=[\s}])and(?=[\s{]))"
"""BibTeX's separator."""

# "LI X" is a name in capitals: initials are all run together, or all set apart.
_INITIALS = re.compile(r"(?![^\W\d_]{2,} )(?:[^\W\d_]\.?[ -]{0,2}){1,4}")
_ONE_NAME = re.compile(r"[^\s,]+,?(?: (?!and |\\?& )[^\s,]+){0,2}")
# Whole Chinese or Korean names. One plain comma may be inside a Japanese name: "山田, 太郎".
_HAN_NAMES = re.compile(r"(?![^,]*,[^,]*$)(?:[一-鿿가-힣]{2,4}(?:[,，、] ?|$)){2,}+")
_ELLIPSIS = r"(?<=,) (?:\.\.\.|\. \. \.|…)(?=,? \S)"
_SIGN = r"[*†‡§⁰¹²³⁴-⁹]|\$\^\{?[\d,* ]{1,30}\}?\$"
_FOOTNOTES = re.compile(
    rf"(?:(?<=[^\W\d_])|(?<=\.))(?:{_SIGN}|(?P<number> ?[1-9]\d?))"
    rf"(?:[,˒]? ?(?:\d\d?(?!\d)|{_SIGN})){{0,12}}+(?= ?(?:[,;|]|$)| (?:and|und|&|/|et al)\W)"
)
_LONGEST_NAME = 100
# "(Ed)" may be what an Edward is called.
_EDITORS = re.compile(r" ?\((?i:eds\.?|ed\.|editors?|hrsg\.?|hg\.)\)(?:\.$)?")
_RARE_SEPARATOR = re.compile(" (/|und) ")


def split_outside_braces(text: str, separator: str) -> list[str]:
    """Cut text at a pattern that has no groups, except inside braces."""
    if "{" not in text and "\\" not in text:
        return [part.strip() for part in re.split(separator, text)]
    parts, start, depth = [], 0, 0
    for match in re.finditer(rf"(?P<cut>{separator})|\\.|[{{}}]", text):
        if match["cut"] is None:
            depth = max(0, depth + {"{": 1, "}": -1}.get(match[0], 0))
        elif not depth:
            parts.append(text[start : match.start()].strip())
            start = match.end()
    return [*parts, text[start:].strip()]


def usual_list(text: str) -> str:
    """A list without footnote marks and `(Eds.)`, and with the usual separators for / and `und`."""
    text = _without_footnotes(_EDITORS.sub("", text))
    if _RARE_SEPARATOR.search(text):
        usual = _RARE_SEPARATOR.sub(lambda mark: "; " if mark[1] == "/" else " and ", text)
        if all(map(_is_person, separate_names(usual, given_first=True))):
            return usual
    return text


def _without_footnotes(text: str) -> str:
    """A plain number is a footnote's only after a person's name: not in `Group 2` or `mlind42`."""
    are_several = len(_FOOTNOTES.findall(text)) > 1

    def kept(mark: re.Match[str]) -> str:
        if not mark["number"]:
            return ""
        stretch = text[max(0, mark.start() - _LONGEST_NAME) : mark.start()]
        name = re.split(r"[;|/&\d]| [au]nd ", stretch)[-1]
        is_plain = mark[0][0] != " " and name[-1].islower()  # Unlike "Lind K1" and "Apollo 11".
        return "" if (is_plain or are_several) and _is_person(name) else mark[0]

    return _FOOTNOTES.sub(kept, text)


def _is_person(name: str) -> bool:
    """Whether a name has the shape of a person's, as `Institut für Physik` and `JPL` have not."""
    words = name.replace(",", " ").split()
    is_prose = any(word.islower() and word not in PARTICLES for word in words)
    return len(words) > 1 and not is_prose and not is_group(name)


def separate_names(text: str, given_first: bool = False) -> list[str]:
    """The names in a list. With `given_first`, a single comma may stand between two names."""
    # APA's style leaves out the middle of a long list.
    text = re.sub(_ELLIPSIS, " and others and", text)
    text = re.sub(r"(?<=[A-Za-zÀ-ž.])\s[·•]\s", ";", text)
    # A line break parts names only where nothing else does.
    text = text.replace("\n", " " if re.search("[;|]|(?:,| and)\n", text) else ";")
    pieces = split_outside_braces(text, "[,，、]" if _HAN_NAMES.fullmatch(text) else "[;|；]")
    if len(pieces) == 1 and text.count("{") > text.count("}"):
        pieces = text.split(";")
    if len(pieces) == 1:
        return _split_at_and(text, given_first)
    pieces = [re.sub(r"^(?:and|\\?&) ", "", each.strip()) for each in pieces if each.strip()]
    # Between semicolons, commas are inside a name, unless the list is PubMed's with a group.
    names = []
    for piece in pieces:
        if _ONE_NAME.fullmatch(piece):  # The commonest case, which needs none of the tests below.
            names.append(piece)
        elif all(map(_ends_in_initials, parts := split_outside_braces(piece, ","))):
            names += parts
        else:
            names += [piece] if is_group(piece) else _split_at_and(piece, given_first=False)
    return names


def _split_at_and(text: str, given_first: bool) -> list[str]:
    pieces = split_outside_braces(text, rf",? (?:{AND}|\\?&|\{{\\&\}}) ")
    if len(pieces) > 1 and _is_group_with_and(pieces):
        pieces = [text]
    elif len(pieces) > 1:
        given_first = "," not in pieces[-1] and not is_group(pieces[-1])
    return [name for piece in pieces for name in split_at_commas(piece, given_first)]


def _is_group_with_and(pieces: list[str]) -> bool:
    """Whether `and` is inside a name, as in `Food and Drug Administration`."""
    if not is_group(" and ".join(pieces)) or all(map(is_group, pieces)):
        return False
    if any(" " not in each and "," not in each for each in pieces):
        return True
    return not any("," in each or "." in each or each.startswith("the ") for each in pieces)


def split_at_commas(text: str, given_first: bool = False) -> list[str]:
    """Several names if commas stand between names, one if they stand inside a name."""
    parts: list[str] = []
    for part in filter(None, split_outside_braces(text, ",")):
        if parts and SUFFIX.fullmatch(part) and (" " in parts[-1] or "." in parts[-1] + part):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    if len(parts) == 2:
        return parts if _are_two_names(parts[0], parts[1], given_first) else [text]
    if len(parts) < 2 or (len(parts) == 3 and any(map(SUFFIX.fullmatch, parts))):
        return [text]
    return _pair_up(parts) or [text]


def _are_two_names(first: str, second: str, given_first: bool) -> bool:
    if " " not in first or " " not in second or _is_initials(second):
        return False
    if _ends_in_initials(first):
        return _ends_in_initials(second) or is_group(second)
    if _ends_in_initials(second) or is_group(first):
        return False
    if _is_initials(first.split()[0]):
        return given_first or _is_initials(second.split()[0])
    return given_first and first.split()[0].lower() not in PARTICLES


def _pair_up(parts: list[str]) -> list[str] | None:
    """The names in three or more parts, of which some may be `Family` and `Given`."""
    is_whole = [" " in part and not _is_initials(part) for part in parts]
    if not any(map(_is_initials, parts)):
        if is_group(parts[0]) and not all(is_whole):  # Department of Health, Education, and ...
            return None
        is_inverted = all(_ends_in_initials(part) == bool(at % 2) for at, part in enumerate(parts))
        # A few people have a single name.
        if is_whole[0] and sum(is_whole) > 0.6 * len(parts) and not is_inverted:
            return parts
        if not is_whole[0] and all(is_whole[2:]):  # MLA's style inverts only the first name.
            return [", ".join(parts[:2]), *parts[2:]]
    names, at = [], 0
    while at < len(parts):
        following = parts[at + 1] if at + 1 < len(parts) else ""
        is_unpaired = len(parts) % 2 or _ends_in_initials(parts[at]) or not following
        if is_whole[at] and is_unpaired and not _is_initials(following):
            names.append(parts[at])
            at += 1
        elif following:
            names.append(f"{parts[at]}, {following}")
            at += 2
        else:
            return None
    return names


def _is_initials(text: str) -> bool:
    text = text.partition(",")[0]
    return text.isupper() and bool(_INITIALS.fullmatch(text))


def _ends_in_initials(name: str) -> bool:
    words = [word for word in name.replace(",", " ").split() if not SUFFIX.fullmatch(word)]
    return len(words) > 1 and _is_initials(words[-1]) and not _is_initial(words[0])


def _is_initial(word: str) -> bool:
    return _is_initials(word) and (len(word) == 1 or "." in word)


def is_group(text: str) -> bool:
    """Whether a name is that of a group."""
    return Author.parse(text).is_collaboration
