"""Optional abilities. A backend has one by inheriting from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote_plus

if TYPE_CHECKING:
    from bibfed.model.identifier import Identifier
    from bibfed.model.record import Record
    from bibfed.plugin.backend import PageRequest
    from bibfed.settings import Settings


class LooksUp(ABC):
    """Finds works by identifier."""

    looks_up: Collection[str] = ("doi",)
    """The identifier schemes that the source can be asked by."""
    gives: Collection[str] = ("doi", "publication")
    """What the source is worth asking for: schemes, `publication` for a journal's details, and
    `version` if it can give the very version that an identifier names."""
    lags: bool = False
    """Whether the source gets works days after others. Its cached misses are then asked anew."""
    lookup_order: int = 50
    """Lower goes first. Later sources are asked only for what is still missing."""
    issues: Collection[str] = ()
    """The schemes that the source hands out. Without it, such an identifier is never not found."""

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """Cut identifiers into what one call of `lookup` should get. It may be asked repeatedly."""
        return batched(identifiers, 50)

    @abstractmethod
    def lookup(self, identifiers: Sequence[Identifier]) -> Iterable[Record]:
        """The records of the identifiers that the source knows, in any order."""

    def lookup_alone(self, identifier: Identifier) -> Iterable[Record]:
        """A last resort, for a service that knows more by one identifier than in a batch.

        It is called only if `lookup` got the identifier beside others, and no source found it.
        """
        return ()


class Holds(ABC):
    """The user's own collection. Register it with `Source(..., holdings=True)`."""

    settings: Settings

    @abstractmethod
    def holds(self, records: Sequence[Record]) -> Sequence[bool]:
        """For each record, whether its work is in the collection."""

    @abstractmethod
    def keep(self, records: Iterable[Record]) -> int:
        """Store records, and say how many works were new. May be called though `prepare` failed."""

    def identity(self) -> str:
        """What tells this collection from others. By default, its setting `path`."""
        path = self.settings.get("path")
        return str(Path(path).expanduser().resolve()) if path else ""


class Cites(ABC):
    """Knows which works cite which. `record` is this source's own, from a look-up."""

    @abstractmethod
    def citations_query(self, record: Record) -> str:
        """The native query for the works that cite a work."""

    @abstractmethod
    def references_query(self, record: Record) -> str:
        """The native query for the works that a work cites."""


class Counts(ABC):
    """Counts a search's hits by the values of a field."""

    facet_fields: Collection[str] = ()

    @abstractmethod
    def facet(
        self, request: PageRequest, field: str, limit: int, min_count: int
    ) -> Sequence[tuple[str, int]]:
        """Values and their counts, the most frequent first."""


class Checks(ABC):
    """For `bibfed sources --check`: tests the connection and reports the quota."""

    @abstractmethod
    def check(self) -> Mapping[str, Any]:
        """Facts such as the remaining quota, as JSON values. Raises if access fails."""


def batched(
    identifiers: Iterable[Identifier],
    most: int,
    *,
    max_bytes: int = 3500,
    render: Callable[[Identifier], str] = lambda each: f'doi:"{each}" OR ',
) -> Iterator[list[Identifier]]:
    """Batches of at most `most`, whose rendered text fits in `max_bytes` of a URL."""
    batch: list[Identifier] = []
    size = 0
    for identifier in identifiers:
        length = len(quote_plus(render(identifier), safe=":/,"))
        if batch and (len(batch) == most or size + length > max_bytes):
            yield batch
            batch, size = [], 0
        batch.append(identifier)
        size += length
    if batch:
        yield batch
