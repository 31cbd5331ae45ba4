"""A user's words, names, venues and identifiers as terms that ADS reads as they were meant.

Quotes do not make text safe. To ADS, `[`, `{` and `|` start a regular expression, `^` and `$` mark
positions, and `*` and `?` are wildcards, so none of the user's is sent.
"""

import re
import unicodedata
from itertools import groupby

from bibfed import Author, Identifier, QueryError
from bibfed.plugin import Name, Text, Wider, fold, suggestion, words

COLLECTIONS = tuple(
    "astronomy physics general earthscience astrophysics heliophysics planetary".split()
)

_OPERATOR = re.compile(r"(?i)and|or|not|to|near\d*")
_APOSTROPHES = str.maketrans("’‘", "''")
_POSSESSIVE = re.compile(r"(?<=[^\W\d_])'[sS](?![^\W_])")
# Signs that cling to a word. Any other may stand alone in a document, and leave a gap there.
_CLINGING = re.compile(r"""[-‐–−'./_&+$\\{}^()\[\]|,:;!?*"“”]*""")
# The index has A370 after "Abell 370", and the s of a possessive if its apostrophe is curly.
_BEFORE_EXTRA_WORD = re.compile(r"(?i)(?:\b(?:abell|messier|n)[- ]\d\w*|'s)(?=[- ])")
# ADS takes a longer phrase for a search by similarity, and drops a longer name.
_LONGEST_PHRASE = 140
_MOST_NAME_WORDS = 6
# The width to which journals pad an article number of so many digits: 025, 06027, 061102.
_PADDED_WIDTHS = {1: 3, 2: 3, 4: 5, 5: 6}


def text(prefix: str, clause: Text) -> str | Wider | None:
    """A word or phrase after a field's prefix, which is empty for the default fields."""
    # NFKC makes superscripts plain, as they are in the index.
    value = unicodedata.normalize("NFKC", clause.value).translate(_APOSTROPHES)
    if clause.wildcard:
        # In capitals, a word would lose its star.
        return None if value[0] in "*?" else prefix + value.lower()
    parts, between = _split(value)
    if not parts:
        return None
    plain = "".join(map(str.__add__, parts, [*map(_joint, between), ""]))
    gaps = sum(map(_may_leave_a_gap, between)) + len(_BEFORE_EXTRA_WORD.findall(plain))
    if not gaps and _is_reliable(plain):
        return _in_any_case(prefix, plain)
    # Without signs, and with room between its words, a phrase is found wherever it is.
    loose = " ".join(_split(_POSSESSIVE.sub("", value))[0])
    if len(loose) > _LONGEST_PHRASE:
        loose = loose[: _LONGEST_PHRASE + 1].rpartition(" ")[0]
    slop = f"~{3 + gaps}" if " " in loose else ""
    return Wider(_in_any_case(prefix or "abs:", loose, slop)) if loose else None


def is_shouted(value: str) -> bool:
    """Whether text is in capitals, and too long for an acronym, which finds only capitals."""
    lettered = [word for word in value.split() if any(map(str.isalpha, word))]
    return value.isupper() and (len(lettered) >= 3 or sum(map(str.isalpha, value)) >= 9)


def term(value: str) -> str:
    """Text without special signs, in quotes unless it is one ordinary word."""
    return value if value.isalnum() and not _OPERATOR.fullmatch(value) else f'"{value}"'


def either(parts: list[str]) -> str:
    """Native text for any of the parts."""
    return parts[0] if len(parts) == 1 else f"({' OR '.join(parts)})"


def _split(value: str) -> tuple[list[str], list[str]]:
    """The words of a text, and what stands between them."""
    runs = [
        (is_word, "".join(run))
        for is_word, run in groupby(value, lambda char: unicodedata.category(char)[0] in "LMN")
    ]
    return [run for is_word, run in runs if is_word], [r for word, r in runs[1:-1] if not word]


def _joint(signs: str) -> str:
    """What to send between two words. Joined by a sign, they are also found as one word."""
    return " " if " " in signs else signs if signs in tuple("'./_&+") else "-"


def _may_leave_a_gap(signs: str) -> bool:
    pieces = signs.split(" ")
    return len(pieces) > 2 or not all(map(_CLINGING.fullmatch, pieces))


def _is_reliable(phrase: str) -> bool:
    """Whether ADS finds a phrase with its signs in place."""
    tokens = phrase.split()
    # Many compounds are refused as too deep. One that starts with a stop word, as "all-sky" does,
    # has a position more in the index than in the query, which matters between two other words.
    compounds = sum(not token.isalnum() for token in tokens)
    inside = any(re.match(r"[^\W\d_]+-[^\W\d_]", token) for token in tokens[1:-1])
    return len(phrase) <= _LONGEST_PHRASE and compounds <= 2 and not inside


def _in_any_case(prefix: str, value: str, slop: str = "") -> str:
    forms = [value]
    if is_shouted(value):
        # A word in lower case finds capitals too. A phrase may not, because of ADS's synonyms.
        if " " not in value:
            # The quotes tell `all_of` that this word was typed in capitals. A compound has quotes
            # anyway, so it gets a blank, which ADS ignores.
            return f'{prefix}"{value.lower()}{"" if value.isalnum() else " "}"{slop}'
        forms.append(value.lower())
    return either([prefix + term(form) + slop for form in forms])


def name(clause: Name) -> str | Wider | None:
    """A person or a collaboration. ADS matches family names and collaborations whole."""
    field = clause.field
    if clause.wildcard:
        return None if clause.family[0] in "*?" else f'{field}:"{clause.family}"'
    family, given = _name_text(clause.family), _name_text(clause.given or "")
    if clause.is_collaboration:
        return _collaboration(field, family)
    room = _MOST_NAME_WORDS - len(words(family))
    if room < 0:
        return Wider(_starting(field, family))
    if len(words(given)) > room:
        return Wider(f'{field}:"{family}, {" ".join(_split(given)[0][:room])}"')
    # Without its comma, ADS would split a compound family name in two.
    forms = _readings(family, given) if given or " " in family else [family]
    return either([f'{field}:"{form}"' for form in forms])


def author_of(typed: str) -> list[str]:
    """Terms for an author whose name is these plain words, if they can be one.

    The default fields find a family name, but no given name and no word of a collaboration. A
    prefix is asked for, so that "Milky Way" does not find "Way, M.".
    """
    author = Author.parse(re.sub(r"\b([A-Z])\b\.?", r"\1.", typed))
    if author.is_collaboration:
        native = _collaboration("author", _name_text(author.name))
        return [native] if isinstance(native, str) else []
    given = author.given or ""
    if sum(len(word.strip(".")) > 1 for word in given.split()) > 3:
        return []
    return [_starting("author", form) for form in _readings(author.family, given)]


def _readings(family: str, given: str) -> list[str]:
    """`Family, Given`, and again if the last given name may start a compound family name."""
    forms = [f"{family}, {given}".strip()]
    first, _, last = given.rpartition(" ")
    if (len(last) > 1 or not last.isascii()) and "." not in last:  # As the Ó of Irish names.
        forms.append(f"{last} {family}, {first}".strip())
    return forms


def _collaboration(field: str, whole: str) -> str | Wider:
    short = re.sub(r"(?i)^the ", "", whole)
    forms = [short, f"The {short}"]
    if len(words(forms[1])) > _MOST_NAME_WORDS:
        return Wider(either([_starting(field, form) for form in forms]))
    return either([f'{field}:"{form}"' for form in forms])


def _starting(field: str, start: str) -> str:
    """The names that start so, in the form that the index has: plain words and one comma."""
    plain = " ".join(re.sub(r"[^\w,']", " ", fold(start)).split())
    return f'{field}:"{plain[:_LONGEST_PHRASE].strip()}*"'


def _name_text(value: str) -> str:
    return " ".join(re.sub(r'["“”\\*?^$|<>()\[\]{}]', " ", value.translate(_APOSTROPHES)).split())


def venue(clause: Text) -> str | None:
    """A venue by its bibstem, or by words of its name, each of which may be abbreviated."""
    value = clause.value.lower()
    if clause.wildcard:
        if value[0] in "*?":
            return None
        word = value.replace("*", "[a-z]*").replace("?", "[a-z]")
        return either([f"bibstem:{value}", f"pub:/(.*[^a-z])?{word}([^a-z].*)?/"])
    parts = _split(value)[0]
    if not parts:
        return None
    forms = []
    if re.fullmatch(r"[\w&+.-]+", value):
        forms.append(f"bibstem:{term(clause.value)}")
    if not forms or max(map(len, parts)) > 2:
        forms.append(f"pub:/{_venue_pattern(parts)}/")
    return either(forms)


def _venue_pattern(parts: list[str]) -> str:
    """`pub` is one string in lower case, so only a pattern finds words in it."""
    parts = [part for part in parts if part not in ("the", "and")] or parts
    stems = [re.sub(r"(?<=...)s$", "", part) for part in parts]
    # The rest of an abbreviated word, and short words that an abbreviation leaves out.
    joined = "[a-z]*[^a-z]+([a-z]{1,3} )*".join(stems)
    # A lone word and a series' letter are whole: Physical Review A is not Physical Review Applied.
    is_whole = len(parts) == 1 or (len(parts[-1]) == 1 and parts[-1] != "j")
    return f"(.*[^a-z])?{joined}{'s?([^a-z].*)?' if is_whole else '.*'}"


def collections(names: list[str]) -> str:
    """Any of ADS's collections. For one that it lacks, ADS would find nothing and not say why."""
    for each in names:
        if each not in COLLECTIONS:
            hint = suggestion(each, COLLECTIONS)
            raise QueryError(
                f"ADS has no collection {each!r}.{hint} It has {', '.join(COLLECTIONS)}."
            )
    return _any_value("database", names)


def volume(value: str) -> str:
    """A volume, with and without its leading zeros."""
    return _any_value("volume", [value, value.lstrip("0")])


def page(value: str) -> str:
    """A first page. ADS compares it as text, and some older records hold the whole range."""
    plain = value.lstrip("0")
    forms = [value, plain]
    if plain.isdecimal():
        forms.append(plain.zfill(_PADDED_WIDTHS.get(len(plain), 0)))
    if plain and len(value) < 6:
        forms.append(f"{plain.lower()}-*")
    return _any_value("page", forms)


def _any_value(field: str, values: list[str]) -> str:
    return f"{field}:{either([term(each) for each in dict.fromkeys(values) if each])}"


def quoted_identifier(given: Identifier) -> str:
    """An identifier in quotes. It has the wildcard `?` for each sign that ADS would act on."""
    value = {"arxiv": "arXiv:", "ascl": "ascl:"}.get(given.scheme, "") + given.value
    special = r'["\\*?^$|\[\]{}]'
    if re.search(special, value):
        # A pattern is compared with the index's own form, and ADS would drop a dot before `?`.
        value = re.sub(rf"{special}|\.(?=\.*{special})", "?", re.sub("[-_ ]", "", value.lower()))
    return f'"{value}"'
