"""Finding an entry's work by its citation key, where that has the shape of an identifier.

Reference managers make up keys that look like a service's own, so a key is only a lead.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.by_reference import as_hit
from bibfed.federation.lookup.crosswalk import Crosswalk
from bibfed.federation.lookup.inputs import Reading
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.resolver import describes
from bibfed.resolver.references import Matcher


def find_by_key(readings: Sequence[Reading], crosswalk: Crosswalk) -> dict[int, Answer]:
    """By position, the answers for those entries without an identifier whose key holds true."""
    leads = {
        n: (reading.reference, key)
        for n, reading in enumerate(readings)
        if reading.reference and not reading.identifiers
        for key in filter(None, map(Identifier.try_parse, reading.reference.cited.keys[:1]))
    }
    crosswalk.run([key for _, key in leads.values()])
    found = {}
    for n, (reference, key) in leads.items():
        answer = crosswalk.answer(reference.label, key)
        if answer.record and _agrees(reference, answer.record):
            found[n] = replace(answer, matched_by=(key.scheme,))
    return found


def _agrees(reference: Reference, work: Record) -> bool:
    """A key may be made of the author and the year, so their agreement proves nothing."""
    agreeing = set(Matcher(reference).compare(as_hit(work)).agreeing)
    is_that_work = "title" in agreeing or {"volume", "page"} <= agreeing
    return is_that_work and describes(reference.cited, work)
