"""What `resolve` takes, and telling an identifier from a reference and from neither."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bibfed.errors import IdentifierError
from bibfed.federation.lookup.questions import Questions
from bibfed.formats import references as free_text
from bibfed.model.author import Author
from bibfed.model.display import preferred_identifiers
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.plugin.specs import Problem

Input = str | Identifier | Record | Reference | Problem

_NEEDED = "a volume and page with a journal or author, or else an author and a title"
# Text without a blank is a mistyped identifier, unless it is like Phys.Rev.D76:013009.
_COMPACT = re.compile(r"[^\W\d][^/]*")
_WORDS_BESIDE_AN_IDENTIFIER = 3


class Reading(NamedTuple):
    """An input as it was understood."""

    label: str
    identifiers: Sequence[Identifier] = ()
    reference: Reference | None = None
    """What it says of the work, if it is more than an identifier."""
    error: str | None = None
    """Why it can be looked up neither by an identifier nor as a reference."""


def read_all(inputs: Iterable[Input], *, identifiers_only: bool = False) -> Iterator[Reading]:
    """Each input's reading. A dash in place of a text's authors repeats those before it."""
    previous: Sequence[Author] = ()
    for given in inputs:
        if isinstance(given, Problem):
            yield Reading(given.place, error=given.message)
        elif isinstance(given, Record):
            names = (*given.keys, *map(str, preferred_identifiers(given)), given.title or "")
            yield _read_reference(Reference(names[0], given), identifiers_only)
        elif isinstance(given, Reference):
            yield _read_reference(given, identifiers_only)
        else:
            try:
                yield Reading(str(given), [Identifier.parse(given)])
            except IdentifierError as error:
                if identifiers_only or not isinstance(given, str) or not _may_cite(given.strip()):
                    yield Reading(str(given), error=str(error))
                    continue
                reference = free_text.parse_reference(given, previous)
                previous = reference.cited.authors
                yield _read_text(reference, str(error))


def _may_cite(text: str) -> bool:
    return len(text.split(maxsplit=1)) > 1 or bool(_COMPACT.fullmatch(text))


def _read_reference(reference: Reference, identifiers_only: bool) -> Reading:
    identifiers = preferred_identifiers(reference.cited)
    if identifiers or (not identifiers_only and Questions(reference.cited).are_enough):
        return Reading(reference.label, identifiers, reference)
    lacking = "" if identifiers_only else f", and says too little to be found: it needs {_NEEDED}"
    return Reading(reference.label, error=f"the entry has no identifier{lacking}")


def _read_text(reference: Reference, why_no_identifier: str) -> Reading:
    cited, rest = reference.cited, (reference.text or "").split()
    # An identifier counts in a reference or alone on a numbered line, but not amid its own debris.
    says_more = cited.authors or len(rest) >= _WORDS_BESIDE_AN_IDENTIFIER
    stands_alone = len(cited.identifiers) == 1 and not (rest or cited.volume or cited.pages)
    if Questions(cited).are_enough or (cited.identifiers and (says_more or stands_alone)):
        return Reading(reference.label, preferred_identifiers(cited), reference)
    advice = f" A reference needs {_NEEDED}; a year or quotation marks help to find the title."
    is_reference = says_more or cited.volume
    return Reading(reference.label, error=why_no_identifier + (advice if is_reference else ""))
