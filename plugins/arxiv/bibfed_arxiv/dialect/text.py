"""Words, phrases and wildcards in titles, abstracts, comments and report numbers."""

import fnmatch
import re
import unicodedata
from functools import cache

from bibfed.plugin import STOP_WORDS, Text, Wider, fold, word_forms, words
from bibfed_arxiv.dialect.syntax import all_of, any_of, literal

PREFIXES = {"any": "all", "title": "ti", "abstract": "abs", "report_number": "rn"}
_SPELT_OUT = ("ti", "abs", "au", "co", "jr", "rn")
_STEMMED = ("ti", "abs")
_LONGEST_PHRASE = 250

# arXiv does not split at a dot or colon between letters: github.com is one word, and so is B_c.
_JOINER = re.compile(r"(?<=[^\W\d_])[.:](?=-?[^\W\d_])")
_WORD = re.compile(r"\w+(?:(?:(?<=[^\W\d_])[.:'’](?=[^\W\d_])|(?<=\d)[.,;'’](?=\d))\w+)*")

# arXiv turns these commands of TeX into letters, and leaves the others as they are.
_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
        "varphi phi chi psi omega "
        "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
        "αβγδεζηθικλμνξπρστφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        strict=True,
    )
)
_GREEK_NAMES = {letter: name for name, letter in _GREEK.items()} | {"φ": "phi", "µ": "mu"}
_GREEK_COMMAND = re.compile(rf"(\{{)?\\({'|'.join(_GREEK)})(?![^\W_])(?(1)\}}|(?: |\{{\}})?)")
_GREEK_NAME = re.compile(rf"(?<![^\W_])(?:{'|'.join(_GREEK)})(?![^\W_])", re.IGNORECASE | re.ASCII)
# One or two in a row are symbols; more are a Greek word.
_GREEK_SYMBOLS = re.compile(rf"(?<![ά-ώΆ-Ω])[{''.join(_GREEK_NAMES)}]{{1,2}}(?![ά-ώΆ-Ω])")

# arXiv does not ignore accents in text, and these are often typed without.
_ACCENTED = {
    fold(word): word
    for word in (
        "alfvén alfvénic ampère bäcklund bénard bézier calderón cramér erdős étale fréchet gödel "
        "gröbner hénon hölder itô kähler kármán lemaître lévy lüscher möbius moiré mössbauer "
        "néel nordström padé painlevé poincaré rényi schrödinger sérsic teichmüller"
    ).split()
}


def text_query(text: Text) -> str | Wider | None:
    """Native text for a clause on any field, the title, the abstract or the report number."""
    if text.wildcard:
        return _wildcard(text)
    value = text.value
    if len(value) > _LONGEST_PHRASE:
        value = value[:_LONGEST_PHRASE].rpartition(" ")[0]
    # Superscripts and fractions are in no word of the index.
    if STOP_WORDS.issuperset(words("".join(c for c in value if unicodedata.category(c) != "No"))):
        return None
    spellings = _spellings(value)
    if text.field == "report_number" and value.isalpha() and value.islower():
        spellings += word_forms(value)
    native = any_of(
        f"{prefix}:{literal(each)}" for each in spellings for prefix in _prefixes(text, words(each))
    )
    # In a phrase, a stop word stands for any word, or at either end for none.
    return native if value == text.value and STOP_WORDS.isdisjoint(words(value)) else Wider(native)


def comment_query(text: Text) -> Wider | None:
    """Comments are not stemmed and are full of addresses, so each word goes as a prefix:
    `table*` finds "tables", and `github*` finds github.com."""
    if text.wildcard:
        head = re.split("[*?]", text.value)[0]
        return Wider(any_of(f"co:{each}*" for each in _accents(head))) if head else None
    found = _WORD.findall(text.value[:_LONGEST_PHRASE].lower())
    sent = [word for word in found if not STOP_WORDS.issuperset(words(word))]
    groups = [any_of(f"co:{start_of(each)}" for each in _accents(word)) for word in sent]
    return Wider(all_of(groups)) if groups else None


def start_of(word: str) -> str:
    """A pattern for a word, its plural or singular, and whatever a dot joins to it."""
    word = word.removesuffix("'s").removesuffix("’s")
    if len(word) < 3 or not word[-1].isalpha():
        return literal(word)
    forms = word_forms(word)
    start = min(forms, key=len)
    start = start if all(each.startswith(start) for each in forms) else start[:-1]
    # Outside quotes, a colon could make a prefix of what stands before it.
    return start.replace(":", "?") + "*"


def _accents(word: str) -> list[str]:
    """Accents count everywhere but in names, and authors do not always type them."""
    return [word] if word.isascii() else [word.lower(), "".join(words(word))]


def _spellings(value: str) -> list[str]:
    """The ways in which arXiv may hold the text, each with other words than the rest."""
    value = value.replace("’", "'")
    named = _GREEK_SYMBOLS.sub(
        lambda match: "".join(f" {_GREEK_NAMES[each]} " for each in match[0]), value
    )
    spellings = [
        value if value.isascii() else value.lower(),
        _GREEK_COMMAND.sub(lambda match: _GREEK[match[2]], value),
        _GREEK_NAME.sub(_greek_letter, named),
        named,
        fold(named),
        re.sub(r"[^\W\d_]+", lambda word: _ACCENTED.get(word[0].lower(), word[0]), value),
        _JOINER.sub(r"\g<0> ", value),
        re.sub(r"(?<=\w)'", "’", value) if re.search(r"\w'(?!s\b)\w", value) else value,
    ]
    distinct: dict[tuple[str, ...], str] = {}
    for each in spellings:
        # A name is cut at blanks only, so "J.-L." and "J. -L." differ too.
        key = (*_WORD.findall(each.lower()), *re.findall(r"\. -", each))
        distinct.setdefault(key, each)
    return list(distinct.values())


def _greek_letter(name: re.Match[str]) -> str:
    return _GREEK.get(name[0]) or _GREEK.get(name[0].lower(), name[0])


def _wildcard(text: Text) -> str | Wider | None:
    if text.value[0] in "*?":
        return None
    patterns = [text.value] if text.value.isascii() else [text.value.lower(), fold(text.value)]
    prefixes = _prefixes(text, [fold(text.value)])
    terms = [f"{prefix}:{each}" for prefix in prefixes for each in patterns]
    if text.field == "report_number":
        return any_of(terms)
    stemmed = _STEMMED if text.field == "any" else prefixes
    terms += [f"{prefix}:{stem}" for prefix in stemmed for p in patterns for stem in _stems(p)]
    return Wider(any_of(terms))


def _stems(pattern: str) -> list[str]:
    """Patterns for the stems of the words that match `pattern`, as arXiv holds it against stems.

    A stem is a start of its word, with at most the last letter changed: `galaxy*` needs galaxi.
    """
    head, star, _ = pattern.partition("*")
    shorter = [f"{head[:length]}?" for length in range(len(head) - 1, 1, -1)]
    return [head + star] * bool(star) + shorter + [head[:2].lower()] * (len(head) > 2)


def _prefixes(text: Text, patterns: list[str]) -> tuple[str, ...]:
    """`all:` also matches the names of a paper's categories, and four digits its announcement.
    Where that could add hits, the fields are spelt out."""
    if text.field != "any":
        return (PREFIXES[text.field],)
    wanted = [each for each in patterns if each not in STOP_WORDS]
    names_a_subject = all(fnmatch.filter(_subject_words(), each) for each in wanted)
    names_a_date = re.fullmatch(r"\d{4}", " ".join(patterns))
    return _SPELT_OUT if names_a_subject or names_a_date else ("all",)


@cache
def _subject_words() -> frozenset[str]:
    from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES

    subjects = (f"{each.id} {each.name}" for each in CATEGORIES.values())
    return frozenset(words(" ".join([*subjects, *(each.name for each in ARCHIVES.values())])))
