"""Identifiers of works: arXiv ids, DOIs, bibcodes and the schemes that plugins add."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from bibfed.errors import IdentifierError
from bibfed.model import schemes
from bibfed.model.pasted import read_pasted

_ORDER = {scheme: rank for rank, scheme in enumerate(schemes.BUILT_IN)}


@dataclass(frozen=True, slots=True, eq=False)
class Identifier:
    """One identifier. `Identifier.parse` reads and checks text; the constructor trusts it.

    DOIs compare without case and keep their spelling. Two versions of an arXiv paper are
    different identifiers with the same `key`.
    """

    scheme: str
    value: str
    version: int | None = None

    @classmethod
    def parse(cls, text: str | Identifier, scheme: str | None = None) -> Identifier:
        """Read an identifier as people paste it, or raise IdentifierError with the reason.

        An arXiv DOI or arXiv bibcode gives the arXiv id. With `scheme`, nothing else is accepted,
        except that an arXiv DOI is never a "doi"; `scheme="bibcode"` keeps an arXiv bibcode.
        """
        if isinstance(text, Identifier):
            return text
        if not isinstance(text, str):
            raise IdentifierError(f"An identifier is text, not {type(text).__name__}: {text!r}.")
        found = cls(*read_pasted(text))
        if scheme != "bibcode":
            found = found.implied or found
        if scheme not in (None, found.scheme) and (scheme, found.scheme) != ("doi", "arxiv"):
            raise IdentifierError(f"{text!r} is of the scheme {found.scheme}, not {scheme}.")
        return found

    @classmethod
    def try_parse(cls, text: str | None, scheme: str | None = None) -> Identifier | None:
        """Like `parse`, with None for text that is no identifier."""
        try:
            return cls.parse(text, scheme) if text else None
        except IdentifierError:
            return None

    @property
    def key(self) -> str:
        """The same text for every spelling and version of this identifier."""
        return f"{self.scheme}:{self.value.lower() if self.scheme == 'doi' else self.value}"

    @property
    def implied(self) -> Identifier | None:
        """The arXiv id that an arXiv bibcode or arXiv DOI spells out."""
        value = schemes.implied_arxiv_id(self.scheme, self.value)
        return Identifier("arxiv", value) if value else None

    @property
    def provisional(self) -> bool:
        """Whether a final value will replace this one, as for an early-access `.tmp` bibcode."""
        scheme = schemes.named(self.scheme)
        return bool(scheme and scheme.provisional and re.search(scheme.provisional, self.value))

    @property
    def url(self) -> str | None:
        """The work's page."""
        scheme = schemes.named(self.scheme)
        pattern = scheme.url if scheme else None
        return pattern.format(quote(str(self), safe="/:();")) if pattern else None

    @property
    def archive(self) -> str | None:
        """The archive of a legacy arXiv id, such as `hep-th`."""
        return (self.value.rpartition("/")[0] or None) if self.scheme == "arxiv" else None

    @property
    def year(self) -> int | None:
        """The year in an arXiv id or bibcode."""
        if self.scheme == "bibcode":
            return int(self.value[:4])
        year = self._arxiv_digits(slice(0, 2))
        return None if year is None else year + (1900 if self.archive and year > 90 else 2000)

    @property
    def month(self) -> int | None:
        """The month in an arXiv id."""
        return self._arxiv_digits(slice(2, 4))

    @property
    def number(self) -> int | None:
        """The serial number in an arXiv id."""
        return self._arxiv_digits(slice(4, None))

    def _arxiv_digits(self, place: slice) -> int | None:
        if self.scheme != "arxiv":
            return None
        return int(self.value.rpartition("/")[2].replace(".", "")[place])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Identifier):
            return NotImplemented
        return self.key == other.key and self.version == other.version

    def __hash__(self) -> int:
        return hash(self.key)

    def __str__(self) -> str:
        return f"{self.value}v{self.version}" if self.version else self.value

    def __repr__(self) -> str:
        version = f", version={self.version}" if self.version else ""
        return f"Identifier({self.scheme!r}, {self.value!r}{version})"


def tidy(identifiers: Iterable[Identifier]) -> tuple[Identifier, ...]:
    """Each identifier once, with the arXiv ids they imply, grouped by scheme in a stable order."""
    given = tuple(identifiers)
    if len(given) == 1 and given[0].scheme == "arxiv":
        return given
    unique: dict[str, Identifier] = {}
    implied = []
    for identifier in given:
        if arxiv_id := identifier.implied:
            implied.append(arxiv_id)
            if identifier.scheme == "doi":
                continue
        known = unique.setdefault(identifier.key, identifier)
        if identifier.version and not known.version:
            unique[identifier.key] = identifier
    for arxiv_id in implied:
        unique.setdefault(arxiv_id.key, arxiv_id)
    return tuple(
        sorted(unique.values(), key=lambda each: (_ORDER.get(each.scheme, 9), each.scheme))
    )
