"""The library's native language, which is bibfed's own: no text of a user's is ever run as SQL."""

from collections.abc import Sequence

from bibfed import Q, QueryError
from bibfed.plugin import Clause, Dialect

EVERYTHING = "*"
_FIELDS = (
    "any title abstract affiliation keyword venue comment report_number author first_author "
    "category type date updated citations refereed identifier "
    "volume page primary_category orcid bibstem"
)


class LocalDialect(Dialect):
    """Writes a query back as bibfed's own text, which the backend parses again."""

    checkable = tuple(_FIELDS.split())
    everything = EVERYTHING
    max_length = 190_000  # Within what the parser takes.

    def clause(self, clause: Clause) -> str | None:
        """The clause's text; None for a clause built by hand that no text means exactly."""
        text = str(clause)
        try:
            return text if Q.parse(text) == clause else None
        except QueryError:
            return None

    def all_of(self, parts: Sequence[str]) -> str | None:
        """The parts joined by AND."""
        return _unless_too_deep(f"({' AND '.join(parts)})")

    def any_of(self, parts: Sequence[str]) -> str | None:
        """The parts joined by OR."""
        return _unless_too_deep(f"({' OR '.join(parts)})")

    def without(self, keep: str, drop: str) -> str | None:
        """The hits of `keep` that are not hits of `drop`."""
        return _unless_too_deep(f"NOT {drop}" if keep == EVERYTHING else f"({keep} NOT {drop})")


def _unless_too_deep(text: str) -> str | None:
    """The text, or None if it is nested deeper than the parser allows."""
    try:
        if text.count("(") > 20 and len(text) <= LocalDialect.max_length:
            Q.parse(text)
    except QueryError:
        return None
    return text
