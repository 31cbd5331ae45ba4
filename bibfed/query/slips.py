"""Notes on a query that is valid, but probably does not say what the user meant."""

import re
from collections.abc import Iterator
from itertools import pairwise

from bibfed.query.tree import Clause, Name, Query, Text, clauses


def likely_slips(query: Query) -> list[str]:
    """A note for each wildcard, field, operator or name that was read as plain words."""
    leaves = list(clauses(query))
    notes = [*_syntax_in_values(leaves), *_operators_in_lower_case(leaves), *_open_names(leaves)]
    return list(dict.fromkeys(notes))


def _syntax_in_values(leaves: list[Clause]) -> Iterator[str]:
    for clause in leaves:
        if not isinstance(clause, Text | Name) or clause.wildcard:
            continue
        if re.search(r"[a-z]{2}\*", str(clause)):
            yield f"the * in {clause} is not a wildcard; one works only in a single unquoted word"
        if isinstance(clause, Text) and (word := re.fullmatch(r"([a-z]{2,}):\w\S*", clause.value)):
            yield f"{word[0]} is searched for as text, not as a field {word[1]}"


def _operators_in_lower_case(leaves: list[Clause]) -> Iterator[str]:
    """An `or` before a plain word is a title's, and as a word `and` does little harm."""
    for clause, following in pairwise(leaves):
        if isinstance(clause, Name):
            word, is_slip = clause.family, clause.family in ("and", "or", "not")
        else:
            word = _plain_word(clause)
            is_slip = word in ("or", "not") and not _plain_word(following)
        if is_slip:
            yield f"{word!r} is searched for as a word; the operator is {word.upper()}"


def _open_names(leaves: list[Clause]) -> Iterator[str]:
    """A shell takes the quotes off author:"Adam Riess"."""
    for name, following in pairwise(leaves):
        word = _plain_word(following)
        if isinstance(name, Name) and not name.given and word.istitle() and word.isalpha():
            yield (
                f"{name} ends at the blank. If {word} is part of the name, "
                f"""write '{name.field}:"{name.family} {word}"'"""
            )


def _plain_word(clause: Clause) -> str:
    """The word, if a clause is a single one without a field."""
    match clause:
        case Text("any", value) if " " not in value:
            return value
    return ""
