"""What a stream remembers of the works that it has handed over."""

from __future__ import annotations

from typing import NamedTuple

from bibfed.model.record import Record
from bibfed.model.text import fold, words


class _Sketch(NamedTuple):
    """Just enough of a work to tell another that carries one of its identifiers."""

    arxiv: str | None
    bibcode: str | None
    type: str | None
    lead_author: int = 0
    title_words: int = 0
    """A bit for each word."""

    @classmethod
    def of(cls, work: Record) -> _Sketch:
        if not work.doi:
            return cls(work.arxiv, work.bibcode, work.type)
        lead = hash(fold(work.authors[0].family)) if work.authors else 0
        bits = {1 << hash(word) % 256 for word in words(work.title or "") if len(word) > 3}
        return cls(work.arxiv, work.bibcode, work.type, lead, sum(bits))

    def is_same_work(self, other: _Sketch, shared: str) -> bool:
        if shared != "bibcode" and (self.type == "erratum") != (other.type == "erratum"):
            return False
        if shared != "doi":
            return True
        published = "preprint" not in (self.type, other.type)
        if _differ(self.arxiv, other.arxiv) or (published and _differ(self.bibcode, other.bibcode)):
            return False
        fewest = min(self.title_words.bit_count(), other.title_words.bit_count())
        related = 2 * (self.title_words & other.title_words).bit_count() >= fewest
        return related or (not published and self.lead_author == other.lead_author)


def _differ(ours: str | None, theirs: str | None) -> bool:
    return bool(ours and theirs and ours != theirs)


class Passed:
    def __init__(self) -> None:
        self._sketches: dict[int, _Sketch] = {}

    def admit(self, works: list[Record]) -> list[Record]:
        """Those that have not passed before. The resolver has kept these apart from each other."""
        sketched = [(work, _Sketch.of(work)) for work in works]
        new = [work for work, sketch in sketched if not self._has(work, sketch)]
        for work, sketch in sketched:
            for mark in (hash(each.key) for each in work.identifiers):
                # An identifier is remembered as a publication's rather than a preprint's.
                if self._sketches.setdefault(mark, sketch).type == "preprint":
                    self._sketches[mark] = sketch
        return new

    def _has(self, work: Record, sketch: _Sketch) -> bool:
        earlier = ((self._sketches.get(hash(each.key)), each.scheme) for each in work.identifiers)
        return any(other and other.is_same_work(sketch, scheme) for other, scheme in earlier)
