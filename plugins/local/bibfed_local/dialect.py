"""The library's native language, which is bibfed's own: no text of a user's is ever run as SQL."""

from collections.abc import Sequence

from bibfed import Q, QueryError
from bibfed.plugin import Clause, Dialect

EVERYTHING = "*"
_FIELDS = (
    "any title abstract affiliation keyword venue comment report_number author first_author "
    "category type date updated citations refereed identifier"
)


class LocalDialect(Dialect):
    checkable = tuple(_FIELDS.split())
    everything = EVERYTHING
    max_length = 190_000  # Within what the parser takes.

    def clause(self, clause: Clause) -> str | None:
        """A clause built by hand may have no text that means just the same."""
        text = str(clause)
        try:
            return text if Q.parse(text) == clause else None
        except QueryError:
            return None

    def all_of(self, parts: Sequence[str]) -> str | None:
        return _unless_too_deep(f"({' AND '.join(parts)})")

    def any_of(self, parts: Sequence[str]) -> str | None:
        return _unless_too_deep(f"({' OR '.join(parts)})")

    def without(self, keep: str, drop: str) -> str | None:
        return _unless_too_deep(f"NOT {drop}" if keep == EVERYTHING else f"({keep} NOT {drop})")


def _unless_too_deep(text: str) -> str | None:
    try:
        if text.count("(") > 20 and len(text) <= LocalDialect.max_length:
            Q.parse(text)
    except QueryError:
        return None
    return text
