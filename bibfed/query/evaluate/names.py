"""Telling whether an author is the person or collaboration that a query names."""

import re
from fnmatch import fnmatchcase
from functools import lru_cache

from bibfed.model.author import Author
from bibfed.model.text import fold, words
from bibfed.model.wordlists import PARTICLES, UMLAUTS
from bibfed.query.evaluate.text import spaced
from bibfed.query.tree import Name


def name_forms(word: str) -> tuple[str, ...]:
    """A word of a name, then the other spellings that agree with it locally, in lower case:
    Müller gives `muller` and `mueller` too. Wider text for a Name must find them all."""
    written = word.lower()
    forms = [written, fold(written), fold(written.translate(UMLAUTS))]
    forms += [re.sub(r"([aou])e|(a)a", r"\1\2", form) for form in forms[1:]]
    return tuple(dict.fromkeys(forms))


def is_named(author: Author, name: Name) -> bool:
    if author.given and len(author.family.rstrip(".")) == 1 and author.family.isupper():
        # A source that expects the family name last has read "Hinton G. E." backwards.
        turned = Author.parse(author.name)
        return _is_person_or_group(author, name) or _is_person_or_group(turned, name)
    return _is_person_or_group(author, name)


def _is_person_or_group(author: Author, name: Name) -> bool:
    if name.wildcard:
        parts = words(author.family)
        return any(fnmatchcase(each, fold(name.family)) for each in (*parts, "-".join(parts)))
    if author.is_collaboration or name.is_collaboration:
        wanted = words(f"{name.given or ''} {name.family}")
        return f" {' '.join(wanted).removeprefix('the ')} " in spaced(author.name)
    # Müller is also written Muller and Mueller.
    return any(
        _same_person(
            spell(author.given), spell(author.family), spell(name.given), spell(name.family)
        )
        for spell in (_plain, _transliterated)
    )


@lru_cache(maxsize=16_384)
def _plain(text: str | None) -> list[str]:
    return words(text or "")


def _transliterated(text: str | None) -> list[str]:
    return _plain(text if not text or text.isascii() else text.lower().translate(UMLAUTS))


def _same_person(
    given: list[str], family: list[str], asked_given: list[str], asked_family: list[str]
) -> bool:
    whole, asked_whole = given + family, asked_given + asked_family
    # "Da Costa" may be all family name, though "Di Wu" is not.
    may_be_family = asked_given and PARTICLES.issuperset(asked_given)
    if may_be_family and whole[-len(asked_whole) :] == asked_whole:
        return True
    # Either side may have split a compound name too late, leaving its first part a given name.
    if len(family) > len(asked_family) and asked_whole[-len(family) :] == family:
        asked_given = asked_whole[: -len(family)]
    elif len(asked_family) >= len(family) and whole[-len(asked_family) :] == asked_family:
        given = whole[: -len(asked_family)]
    elif _core(family) != _core(asked_family):
        return False
    if not asked_given:
        return True
    if len(asked_given) > 1 and given[:1] == ["".join(asked_given)]:  # Po-Ling, signed Poling
        return True
    asked_given = [word for word in asked_given if word not in PARTICLES] or asked_given
    return bool(given) and all(
        ours == theirs or (min(len(ours), len(theirs)) == 1 and ours[0] == theirs[0])
        for ours, theirs in zip(given, asked_given, strict=False)
        if ours not in PARTICLES or ours is given[0]
    )


def _core(family: list[str]) -> list[str]:
    return [word for word in family[:-1] if word not in PARTICLES] + family[-1:]
