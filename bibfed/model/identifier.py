"""The Identifier, and the reading of one from text. A scheme's own rules are in its `Scheme`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from bibfed.errors import IdentifierError
from bibfed.model.builtin_schemes import BUILT_IN, Parts
from bibfed.model.pasted import decode_percents, trim, unwrap
from bibfed.model.schemes import Scheme, added

_MAX_LENGTH = 2000
_URL = re.compile(r"(?i)(?:https?://)?((?:[a-z0-9-]+\.)+[a-z]{2,})(?::\d+)?(/.*)")
# In these two patterns, the group that matches has the name of its scheme.
_CLEAN = re.compile("|".join(f"(?P<{name}>{each.pattern})" for name, each in BUILT_IN.items()))
_LABEL = re.compile(
    "|".join(f"(?P<{name}>(?:{each.label})+)" for name, each in BUILT_IN.items()), re.IGNORECASE
)
_CASELESS = frozenset(name for name, each in BUILT_IN.items() if each.ignores_case)
_RANKS = {name: each.rank for name, each in BUILT_IN.items()}


@dataclass(frozen=True, slots=True, eq=False)
class Identifier:
    """One identifier. `Identifier.parse` reads and checks text; the constructor trusts it.

    DOIs compare without case and keep their spelling. Two versions of an arXiv paper are
    different identifiers with the same `key`.

    Attributes:
        scheme: `arxiv`, `doi`, `bibcode` or the name of a scheme that a plugin adds.
        value: The identifier without prefix or version.
        version: The version of an arXiv paper, if one is meant.
    """

    scheme: str
    value: str
    version: int | None = None

    @classmethod
    def parse(cls, text: str | Identifier, scheme: str | None = None) -> Identifier:
        """Read an identifier as people paste it: bare, labelled, escaped or inside a link.

        Args:
            text: The text to read. An `Identifier` is returned as it is.
            scheme: The only scheme to accept. With `"doi"`, an arXiv id is accepted too, because
                that is what an arXiv DOI gives.

        Returns:
            The identifier. An arXiv DOI gives the arXiv id, and so does an arXiv bibcode unless
            `scheme` is `"bibcode"`.

        Raises:
            IdentifierError: The text is no possible identifier. The message says why.

        Examples:
            >>> Identifier.parse("https://arxiv.org/pdf/hep-th/9711200v2.pdf")
            Identifier('arxiv', 'hep-th/9711200', version=2)
        """
        if isinstance(text, Identifier):
            return text
        if not isinstance(text, str):
            raise IdentifierError(f"An identifier is text, not {type(text).__name__}: {text!r}.")
        found = _read(text)
        if scheme == found.scheme:
            return found
        found = found.implied or found
        if scheme and found.scheme not in (scheme, _alias_of(scheme)):
            raise IdentifierError(f"{text!r} is of the scheme {found.scheme}, not {scheme}.")
        return found

    @classmethod
    def try_parse(cls, text: str | None, scheme: str | None = None) -> Identifier | None:
        """Like `parse`, but gives None for no text and for text that is no identifier."""
        try:
            return cls.parse(text, scheme) if text else None
        except IdentifierError:
            return None

    @property
    def key(self) -> str:
        """The same text for every spelling and version of this identifier."""
        return f"{self.scheme}:{self.value.lower() if self.scheme in _CASELESS else self.value}"

    @property
    def implied(self) -> Identifier | None:
        """The arXiv id that an arXiv bibcode or arXiv DOI spells out."""
        scheme = BUILT_IN.get(self.scheme)
        other = scheme.implied(self.value) if scheme else None
        return Identifier(*other) if other else None

    @property
    def provisional(self) -> bool:
        """Whether a final value will replace this one, as for an early-access `.tmp` bibcode."""
        scheme = _scheme_named(self.scheme)
        return bool(scheme and scheme.provisional and re.search(scheme.provisional, self.value))

    @property
    def url(self) -> str | None:
        """The work's page, if the scheme has one for each work."""
        scheme = _scheme_named(self.scheme)
        return scheme.url.format(quote(str(self), safe="/:();")) if scheme and scheme.url else None

    @property
    def archive(self) -> str | None:
        """The archive of a legacy arXiv id, such as `hep-th`."""
        return self._parts().archive

    @property
    def year(self) -> int | None:
        """The year in an arXiv id or bibcode."""
        return self._parts().year

    @property
    def month(self) -> int | None:
        """The month in an arXiv id."""
        return self._parts().month

    @property
    def number(self) -> int | None:
        """The serial number in an arXiv id."""
        return self._parts().number

    def _parts(self) -> Parts:
        scheme = BUILT_IN.get(self.scheme)
        try:
            return scheme.parts(self.value) if scheme else Parts()
        except ValueError:  # The constructor and stored records may hold any value.
            return Parts()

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
    """Each identifier once, with those they imply, grouped by scheme in a stable order."""
    given = tuple(identifiers)
    if not given or (len(given) == 1 and not given[0].implied):
        return given
    unique: dict[str, Identifier] = {}
    implied = []
    for identifier in given:
        if other := identifier.implied:
            implied.append(other)
            if other.scheme == _alias_of(identifier.scheme):
                continue
        known = unique.setdefault(identifier.key, identifier)
        if identifier.version and not known.version:
            unique[identifier.key] = identifier
    for other in implied:
        unique.setdefault(other.key, other)
    last = len(_RANKS)
    return tuple(
        sorted(unique.values(), key=lambda each: (_RANKS.get(each.scheme, last), each.scheme))
    )


def _scheme_named(name: str) -> Scheme | None:
    return BUILT_IN.get(name) or next((each for each in added() if each.name == name), None)


def _alias_of(name: str) -> str | None:
    return BUILT_IN[name].alias_of if name in BUILT_IN else None


def _read(original: str) -> Identifier:
    """The identifier in a text. Plugins are loaded only if no built-in scheme reads it."""
    if len(original) > _MAX_LENGTH:
        raise IdentifierError(f"{original[:40]!r}... is too long to be an identifier.")
    if found := _read_clean(original):
        return found
    whole = text = unwrap(original)
    labelled = None
    url = _URL.fullmatch(text)
    if not url and (label := _LABEL.match(text)):
        labelled, text = label.lastgroup, text[label.end() :].lstrip("\"'<([ ")
        url = _URL.fullmatch(text)
    target = _link_target(url[1].lower(), url[2]) if url else None
    if found := (target and _read_built_in(target)) or _read_built_in(decode_percents(text)):
        return found
    text = trim(text)
    for scheme in added():
        # What looked like a label may be part of the value, as in Corradini:2015tik.
        if value := scheme.read(trim(whole)) or scheme.read(text):
            return Identifier(scheme.name, value)
    raise IdentifierError(_why_not(original.strip(), text, labelled))


def _link_target(host: str, rest: str) -> str | None:
    for scheme in BUILT_IN.values():
        if target := scheme.in_link(host, rest):
            return target
    return None


def _read_clean(text: str) -> Identifier | None:
    match = _CLEAN.fullmatch(text)
    return Identifier(match.lastgroup, text) if match and match.lastgroup else None


def _read_built_in(text: str) -> Identifier | None:
    if clean := _read_clean(text):
        return clean
    for scheme in BUILT_IN.values():
        if found := scheme.find(text):
            return Identifier(scheme.name, *found)
    return None


def _why_not(original: str, text: str, labelled: str | None) -> str:
    """The message for a text that no scheme reads. `labelled` is the scheme that it names."""
    if not original:
        return "The identifier is empty."
    for scheme in BUILT_IN.values():
        if objection := scheme.objection(text):
            return f"{original!r} {objection}."
    if labelled:
        return f"{original!r} {BUILT_IN[labelled].advice}."
    for scheme in BUILT_IN.values():
        if scheme.lookalike and re.fullmatch(scheme.lookalike, text):
            return f"{original!r} {scheme.advice}."
    return f"{original!r} is not an arXiv id, a DOI or a bibcode, nor a link that holds one."
