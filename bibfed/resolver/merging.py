"""`merge`: from any records to one record per work."""

from __future__ import annotations

from collections.abc import Iterable

from bibfed._collector import collector_paused
from bibfed.errors import InputError
from bibfed.model.listing import RecordListing
from bibfed.model.record import Record
from bibfed.resolver.clustering import Pair, cluster
from bibfed.resolver.combining import as_version, check_preference, combine
from bibfed.resolver.overrides import Decision


class Merged(RecordListing):
    """The works, in the order of their first records, and the pairs that were kept apart."""

    def __init__(
        self,
        works: Iterable[Record],
        doubtful: Iterable[Pair] = (),
        conflicts: Iterable[Pair] = (),
        joins_without_identifier: int = 0,
    ) -> None:
        super().__init__(works)
        self.doubtful = list(doubtful)
        """Pairs that look alike, with too little evidence to join them."""
        self.conflicts = list(conflicts)
        """Pairs that share an identifier and are not one work."""
        self.joins_without_identifier = joins_without_identifier
        """How many joins rest on titles, authors and citations alone."""

    def __repr__(self) -> str:
        records = sum(len(work.members) or 1 for work in self)
        return (
            f"<Merged works={len(self)} records={records} "
            f"doubtful={len(self.doubtful)} conflicts={len(self.conflicts)}>"
        )


def merge(
    records: Iterable[Record],
    *,
    identifiers_only: bool = False,
    force: Iterable[tuple[str, str]] = (),
    forbid: Iterable[tuple[str, str]] = (),
    prefer: str = "published",
    decisions: Iterable[Decision] = (),
) -> Merged:
    """Join the records that describe one work. Nothing is sent and no record is lost.

    Args:
        records: Records from any files or searches, in any order.
        identifiers_only: Join on shared identifiers alone, never on titles and authors.
        force: Pairs of citation keys or identifiers to join, against every rule.
        forbid: Pairs of citation keys or identifiers to keep apart.
        prefer: The version to cite where there are both: "published" or "preprint".
        decisions: The answers of a review, from `read_decisions`. Those about records that are
            not here are ignored.

    Returns:
        One record per work, with its `members` and the `reasons` for joining them. The pairs
        that were kept apart are in the result's `doubtful` and `conflicts`.

    Raises:
        InputError: An item is not a record, `prefer` is unknown, or a forced or forbidden pair
            names no record or contradicts another.

    Examples:
        >>> twice = [*bibfed.read("examples/refs.bib"), *bibfed.read("examples/refs.bib")]
        >>> len(twice), len(bibfed.merge(twice))
        (10, 4)
    """
    check_preference(prefer)
    given = list(records) if isinstance(records, Iterable) else [records]
    for each in given:
        if not isinstance(each, Record):
            raise InputError(
                f"merge takes a list of records, not of {type(each).__name__} objects. "
                "For files, write merge([*read('a.bib'), *read('b.ris')])."
            )
    with collector_paused():
        found = cluster(
            given,
            identifiers_only=identifiers_only,
            force=force,
            forbid=forbid,
            decisions=decisions,
        )
        works = [
            combine([given[index] for index in group.indices], group.reasons, prefer=prefer)
            if len(group.indices) > 1
            else as_version(given[group.indices[0]], prefer)
            for group in found.groups
        ]
    return Merged(works, found.doubtful, found.conflicts, found.joins_without_identifier)
