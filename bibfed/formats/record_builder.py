"""Making the Record of a file's entry: finding its identifiers and recognising a preprint."""

import re
from collections.abc import Iterable
from typing import Any

from bibfed.model.identifier import Identifier
from bibfed.model.record import Link
from bibfed.model.wordlists import PLACEHOLDERS
from bibfed.plugin.specs import Problem
from bibfed.resolver.versions import is_status

ARXIV_VENUE = re.compile(
    r"(?i)\W*(?:(?:e-?print|pre-?print|in)\W+)?(?:https?://)?(?:arxiv|corr(?=$|,| abs)|"
    r"computing research repository)"
)
"""A venue that is really arXiv."""

ARXIV_PLACE = re.compile(r"(?i)\W*(?:arxiv|abs/)")
"""A volume, number or page that is really an arXiv id."""

_ID = r"(?:[a-z-]+(?:\.[a-z]{2})?/\d{7}|\d{4}\.\d{4,5})(?:v\d+)?(?!\d)"
_ARXIV_ID = re.compile(rf"(?i)(?<![\d.]){_ID}")
_LABELLED_ARXIV_ID = re.compile(rf"(?i)(?:arxiv|abs/)\W*({_ID})")
_NOT_YET_OUT = re.compile(
    r"(?i)\b(?:submitted|in press|accepted|to appear|pre-?prints?|e-?prints?)\b"
)
_OTHER_SERVER = re.compile(r"(?i)(?:bio|med|chem|psya|soca|eartha|tech)rxiv\b")
_NOTE = re.compile(
    r"(?i)(?:\W|(?:also|available|as|at|on|from|online|url|pre-?print|e-?print|ads)\b|_eprint)*"
    r"(?P<id>(?:arxiv|doi|bibcode|https?)\b.*|(?<=eprint: ).*)"
)
_ABOUT_ANOTHER = re.compile(
    r"(?i)\b(?:comments? on|errat|corrig|repl[yi]|see|cf|supersed|overlap|companion|version|"
    r"supplement|extend|based on|cited|original|translat|reprint)"
)
_BIBCODE_KEY = re.compile(r"\d{4}[A-Za-z].{9}[\d.]{4}.")
_LABELS = {"arxiv": "an arXiv id", "doi": "a DOI", "bibcode": "a bibcode"}
_MISSING = PLACEHOLDERS | {"na", "none", "nan", "-"}
"""An identifier field that says it is empty."""
_PLACES = ("volume", "issue", "pages")
_BLANK_NUMBER = re.compile(r"(?i)0+(?:-0+)?|\?+(?:-\?+)?|tb[ad]")
# How Wiley, EBSCO and Ovid say that there is no such number.
_NO_NUMBER = re.compile(
    r"(?i)n/a(?:-n/a)?|n\.pag(?:-n\.pag)?|\(?no[ -](?:pagination(?: specified)?|specified)\)?"
)


class RecordBuilder:
    """Collects the identifiers, links and problems of one entry, and settles its attributes.

    A field meant for an identifier is trusted. A link, note or key is only a hint, used when no
    such field has one of that scheme. Titles and abstracts are never searched.
    """

    def __init__(self, line: int, keys: Iterable[str | None] = ()) -> None:
        self.line = line
        self.keys = tuple(dict.fromkeys(key for key in keys if key))
        self.problems: list[Problem] = []
        self.placeholders: dict[str, str] = {}
        """After `attributes`, the volume, issue or pages that were dropped as placeholders."""
        self._stated: list[Identifier] = []
        self._hinted: list[Identifier] = []
        self._links: list[Link] = []

    def report(self, message: str) -> None:
        """Record a problem that does not lose the entry."""
        subject = f"{self.keys[0]}: " if self.keys else ""
        self.problems.append(Problem(subject + message, self.line, lost=False))

    def add_identifier(self, scheme: str, text: str | None, *, quiet: bool = False) -> bool:
        """Add the identifiers in a field meant for `scheme`.

        If it holds something else, return False and, unless `quiet`, report it.
        """
        if not text or text.lower() in _MISSING:
            return True
        several = re.split(r"[\s,;]+(?=(?:https?://\S+?/)?10\.\d{4,9}/)|[,;]\s+", text)
        found = [Identifier.try_parse(part, scheme) for part in several]
        if not all(found):
            # A DOI broken over two lines has a space in it.
            joined = re.sub(r"(?<=[/.-])\s+", "", text)
            found = [
                Identifier.try_parse(joined, scheme)
                or Identifier.try_parse(text.split()[0], scheme),
                *found,
            ]
        self._stated += filter(None, found)
        if not any(found) and not quiet:
            is_short = re.fullmatch(r"10/\w+", text)
            reason = "a shortDOI, not the DOI itself" if is_short else f"not {_LABELS[scheme]}"
            self.report(f"{text[:80]!r} is {reason}, so it does not identify the work")
        return any(found)

    def add_identifier_list(self, text: str | None) -> bool:
        """Add the list that `other_identifiers` wrote. False if a word in it is no identifier."""
        found = [
            Identifier.try_parse(word, word.partition(":")[0]) for word in (text or "").split()
        ]
        self._stated += filter(None, found)
        return all(found)

    def add_link(self, url: str | None) -> None:
        """Add a link, which is also a hint."""
        if url:
            self.add_hint(url)
            link = Link(url, "pdf" if re.search(r"(?i)\.pdf$|arxiv\.org/pdf/", url) else "page")
            if link not in self._links:
                self._links.append(link)

    def add_hint(self, text: str) -> None:
        """Add a text as a hint, if it is an identifier or a link to one."""
        found = Identifier.try_parse(text)
        if found and found.scheme == "arxiv":  # An arXiv bibcode is kept as both.
            found = Identifier.try_parse(text, "bibcode") or found
        if found:
            self._hinted.append(found)

    def search_note(self, text: str | None) -> None:
        """Add the identifiers that a note gives for this work, as in `arXiv: 1204.4485`."""
        for line in (text or "").splitlines():
            label, _, value = line.partition(":")
            if label.lower() == "identifiers":
                self.add_identifier_list(value)
            elif not _ABOUT_ANOTHER.search(line) and len(line) < 500:
                for part in re.split(r"[,;]\s|\.\s+(?=[A-Za-z])", line):
                    if match := _NOTE.fullmatch(part.strip()):
                        self.add_hint(match["id"])

    def attributes(self, *, infer: bool = True, **fields: Any) -> dict[str, Any]:
        """The record's attributes. With `infer`, a venue such as `arXiv` makes it a preprint."""
        venue = fields.get("venue") or ""
        at_arxiv = bool(ARXIV_VENUE.match(venue))
        for name in ("venue", *_PLACES, "publisher"):
            self._find_arxiv_id(fields.get(name), bare=at_arxiv)
        for key in self.keys[:1]:
            if _BIBCODE_KEY.fullmatch(key) or re.match(
                r"(?i)(?:doi:10\.|arxiv:(?!\d{4}[a-z])|\d+\.\d)", key
            ):
                self.add_hint(key)
        identifiers = self._identifiers()
        if infer:
            schemes = {each.scheme for each in identifiers}
            if any(each.implied for each in identifiers):
                schemes.add("arxiv")
            self.placeholders = _placeholders(fields, identifiers)
            fields |= dict.fromkeys(self.placeholders)
            _mark_preprint(fields, schemes, at_arxiv)
        return fields | {"identifiers": identifiers, "links": tuple(self._links), "keys": self.keys}

    def _find_arxiv_id(self, text: str | None, *, bare: bool) -> None:
        """Add an arXiv id in a field as a hint. Unless `bare`, it needs a label or archive."""
        if text and len(text) > 8:
            if bare and (match := _ARXIV_ID.search(text)):
                self.add_hint(match[0])
            elif match := _LABELLED_ARXIV_ID.search(text):
                self.add_hint(match[1])
            elif "/" in text and _ARXIV_ID.fullmatch(text):
                self.add_hint(text)

    def _identifiers(self) -> tuple[Identifier, ...]:
        """The trusted identifiers, and the hints that do not contradict them."""
        found = list(self._stated)
        for hint in self._hinted:
            same_scheme = [each for each in found if each.scheme == hint.scheme]
            # A hint may still add the version, and an arXiv bibcode must not bring a second id.
            implied = hint.implied
            if implied and any(i.scheme == "arxiv" and i.key != implied.key for i in found):
                continue
            if not same_scheme or any(each.key == hint.key for each in same_scheme):
                found.append(hint)
        return tuple(found)


def _placeholders(fields: dict[str, Any], identifiers: tuple[Identifier, ...]) -> dict[str, str]:
    """The volume, issue and pages that only stand in for real ones.

    Examples are `in press`, a template's volume 000 with its pages, and the numbers that Mendeley
    takes from a preprint's PDF.
    """
    given = {name: fields[name] for name in _PLACES if fields.get(name)}
    blank = {
        name: value
        for name, value in given.items()
        if is_status(value) or (name != "issue" and _BLANK_NUMBER.fullmatch(value))
    }
    only_on_arxiv = (
        identifiers
        and all(each.scheme == "arxiv" or each.implied for each in identifiers)
        and not fields.get("venue")
        and fields.get("type") in (None, "article", "other")
    )
    if "volume" in blank or (only_on_arxiv and "volume" in given):
        return given
    return blank | {name: value for name, value in given.items() if _NO_NUMBER.fullmatch(value)}


def _mark_preprint(fields: dict[str, Any], schemes: set[str], at_arxiv: bool) -> None:
    """Clear the fields that only say arXiv, and set the type if the work is unpublished."""
    venue = fields.get("venue") or ""
    if "arxiv" in schemes:
        for name in _PLACES:
            value = fields.get(name) or ""
            if ARXIV_PLACE.match(value) or (at_arxiv and _ARXIV_ID.fullmatch(value)):
                fields[name] = None
        if at_arxiv or _ARXIV_ID.fullmatch(venue):
            fields["venue"], at_arxiv = None, True
    unplaced = (
        "arxiv" in schemes
        and "doi" not in schemes
        and not (fields.get("volume") or (venue and fields.get("pages")))
        and (not venue or _NOT_YET_OUT.search(venue))
        and (fields.get("type") in (None, "article", "other") or fields.get("publisher") == "arXiv")
    )
    if at_arxiv or unplaced or _OTHER_SERVER.match(venue):
        fields["type"] = "preprint"
