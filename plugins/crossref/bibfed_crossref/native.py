"""A native query: the search parameters of `/works`, written as in a URL."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, quote

from bibfed import QueryError


@dataclass(frozen=True)
class Parameters:
    """The words of each text parameter and the values of each filter.

    A hit must meet every parameter and filter, but only one word or value of each.
    """

    texts: dict[str, list[str]] = field(default_factory=dict)
    filters: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def parse(cls, native: str) -> Parameters:
        """Read `query.author=riess&filter=type:book`. Any other text is words for `query`."""
        if not re.match(r"[a-z.-]+=", native):
            return cls({"query": native.split()})
        found = cls()
        for name, value in parse_qsl(native, keep_blank_values=True):
            if name == "filter":
                for key, _, each in (pair.partition(":") for pair in value.split(",")):
                    found.filters.setdefault(key, []).append(each)
            elif name.partition(".")[0] == "query":
                found.texts.setdefault(name, []).extend(value.split())
            else:
                raise QueryError(
                    f"A native Crossref query takes query, query.* and filter, not {name!r}. "
                    "Use bibfed's own sort and limit, and write an & within a value as %26."
                )
        return found

    def to_dict(self) -> dict[str, str]:
        """The parameters of a request."""
        params = {name: " ".join(words) for name, words in self.texts.items()}
        pairs = [f"{name}:{each}" for name, values in self.filters.items() for each in values]
        return params | {"filter": ",".join(pairs)} if pairs else params

    def __str__(self) -> str:
        # Encoded no further than it must be, as users read it in `bibfed explain`.
        return "&".join(
            f"{name}={re.sub('[%&+]', lambda match: quote(match[0]), value)}"
            for name, value in self.to_dict().items()
        )


def pooled(tables: Iterable[dict[str, list[str]]]) -> dict[str, list[str]]:
    """Every name, with the values that any of the tables gives it."""
    pool: dict[str, dict[str, None]] = {}
    for table in tables:
        for name, values in table.items():
            pool.setdefault(name, {}).update(dict.fromkeys(values))
    return {name: list(values) for name, values in pool.items()}
