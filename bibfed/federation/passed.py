"""What a stream remembers of the works that it has handed over."""

from __future__ import annotations

import struct
from typing import NamedTuple
from zlib import crc32

from bibfed.model.record import Record
from bibfed.model.text import fold, words

_PACKED = struct.Struct("??IIIQ")


class _Sketch(NamedTuple):
    """Just enough of a work to tell another that carries one of its identifiers.

    The numbers are hashes, 0 for a missing value.
    """

    is_preprint: bool
    is_erratum: bool
    arxiv: int
    bibcode: int
    lead_author: int
    title_words: int
    """A bit for each long word."""

    @classmethod
    def of(cls, work: Record) -> _Sketch:
        kind = work.type == "preprint", work.type == "erratum"
        if not work.doi:
            return cls(*kind, 0, 0, 0, 0)
        lead = fold(work.authors[0].family) if work.authors else None
        arxiv, bibcode, author = (
            hash(x) % 2**32 if x else 0 for x in (work.arxiv, work.bibcode, lead)
        )
        bits = {1 << crc32(word.encode()) % 64 for word in words(work.title or "") if len(word) > 3}
        return cls(*kind, arxiv, bibcode, author, sum(bits))

    def is_same_work(self, other: _Sketch, shared: str) -> bool:
        if shared != "bibcode" and self.is_erratum != other.is_erratum:
            return False
        if shared != "doi":
            return True
        published = not (self.is_preprint or other.is_preprint)
        if _differ(self.arxiv, other.arxiv) or (published and _differ(self.bibcode, other.bibcode)):
            return False
        fewest = min(self.title_words.bit_count(), other.title_words.bit_count())
        related = 3 * (self.title_words & other.title_words).bit_count() >= 2 * fewest
        return related or (not published and self.lead_author == other.lead_author)


def _differ(ours: int, theirs: int) -> bool:
    return bool(ours and theirs and ours != theirs)


class Passed:
    def __init__(self) -> None:
        # Packed, and under the identifier's hash, as there may be millions.
        self._sketches: dict[int, bytes] = {}

    def admit(self, works: list[Record]) -> list[Record]:
        """Those that have not passed before. The resolver has kept these apart from each other."""
        sketched = [(work, _Sketch.of(work)) for work in works]
        new = [work for work, sketch in sketched if not self._has(work, sketch)]
        for work, sketch in sketched:
            packed = _PACKED.pack(*sketch)
            for identifier in work.identifiers:
                # An identifier is remembered as a publication's rather than a preprint's.
                if not (known := self._recall(identifier.key)) or known.is_preprint:
                    self._sketches[hash(identifier.key)] = packed
        return new

    def _has(self, work: Record, sketch: _Sketch) -> bool:
        earlier = ((self._recall(each.key), each.scheme) for each in work.identifiers)
        return any(other and other.is_same_work(sketch, scheme) for other, scheme in earlier)

    def _recall(self, key: str) -> _Sketch | None:
        packed = self._sketches.get(hash(key))
        return _Sketch(*_PACKED.unpack(packed)) if packed else None
