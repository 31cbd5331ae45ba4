"""How a source tells the planner what it can express."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from urllib.parse import quote_plus

from bibfed.model.identifier import Identifier
from bibfed.query.tree import Clause

OPTIONAL_FIELDS = frozenset(
    "added bibstem database full orcid page primary_category volume".split()
)
"""A dialect is asked about these only if it lists them, as it might take them for other fields."""


@dataclass(frozen=True)
class Wider:
    """Native text that finds everything a clause means, and more."""

    text: str


class Dialect:
    """A source's query language. Every method is pure.

    The defaults express no clause, and join native text with bracketed AND, OR and NOT.
    A joining method returns None for what the language cannot say.
    """

    checkable: Collection[str] = ("any", "title", "author", "first_author", "date", "identifier")
    """The fields that this source's records carry reliably enough to be checked locally."""

    searchable: Collection[str] = ()
    """The optional fields that `clause` can express although they are not `checkable`."""

    everything: str | None = None
    """Native text that matches every record."""

    max_length: int | None = 3500
    """The longest native query, in bytes once encoded for a URL."""

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        """Native text that means exactly the clause; or `Wider` text; or True or False where
        it holds for all or none of the source's records; or None if it cannot be expressed."""
        return None

    def all_of(self, parts: Sequence[str]) -> str | None:
        """Native text for the records that meet every part."""
        return f"({' AND '.join(parts)})"

    def any_of(self, parts: Sequence[str]) -> str | None:
        """Native text for the records that meet any part."""
        return f"({' OR '.join(parts)})"

    def without(self, keep: str, drop: str) -> str | None:
        """Native text for the records that meet `keep` but not `drop`."""
        return f"({keep} NOT {drop})"

    def group(self, native: str) -> str:
        """A user's native query, made safe to join with other parts."""
        return f"({native})"

    def id_lists(self, identifiers: Sequence[Identifier]) -> Sequence[Sequence[Identifier]]:
        """Batches of those identifiers that the service takes beside a query, not in it.
        Each arrives as `PageRequest.ids`."""
        return ()


def express(clause: Clause, dialect: Dialect) -> str | Wider | bool | None:
    """`Dialect.clause`, or None for an optional field that the dialect does not list."""
    listed = clause.field in dialect.checkable or clause.field in dialect.searchable
    return dialect.clause(clause) if listed or clause.field not in OPTIONAL_FIELDS else None


def url_length(native: str) -> int:
    """The bytes that native text takes in a URL."""
    return len(quote_plus(native, ":/"))


def is_too_long(native: str | None, dialect: Dialect) -> bool:
    return bool(native and dialect.max_length and url_length(native) > dialect.max_length)
