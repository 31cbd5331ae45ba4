"""A page of arXiv's OAI-PMH service, from the old server or the current one."""

import re
from collections.abc import Iterable, Iterator

from bibfed import FormatError, Record
from bibfed.plugin import Problem
from bibfed_arxiv.elements import Element, XmlError, elements
from bibfed_arxiv.oai_metadata import READERS
from bibfed_arxiv.records import read_date, read_id

NOTHING_MATCHES = "noRecordsMatch"
_WITH_RECORDS = ("ListRecords", "GetRecord")
_WITHOUT_RECORDS = ("Identify", "ListIdentifiers", "ListMetadataFormats", "ListSets")


class Page:
    """Iterating gives a Record or Problem per entry; what the page says of itself is then set."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = lines
        self._old_server = False
        self.date = ""
        self.verb: str | None = None
        self.error: str | None = None
        self.message = ""
        self.token: str | None = None
        self.total: int | None = None
        self.days: list[str] = []
        """The day of each entry's last change, or "" where that is not given."""

    def __iter__(self) -> Iterator[Record | Problem]:
        found = elements(self._lines, depth=2)
        if (root := next(found, None)) and root.name != "OAI-PMH":
            raise XmlError(f"the root is <{root.name}>, not <OAI-PMH>", root.line)
        for element in found:
            match element.name:
                case "record":
                    yield self._record(element)
                case "responseDate":
                    self.date = element.text[:10] if read_date(element.text) else ""
                case "request":
                    self._old_server = "oai2" in element.text and self.date < "2025-03"
                case "resumptionToken":
                    size = element.attributes.get("completeListSize", "")
                    self.token = element.text or None
                    self.total = int(size) if re.fullmatch("[0-9]{1,9}", size) else None
                case "error":
                    self.error = element.attributes.get("code", "error")
                    self.message = f"{self.error}: {' '.join(element.text.split())}".rstrip(": ")
                    lost = self.error != NOTHING_MATCHES
                    yield Problem(f"arXiv answered {self.message}", element.line, lost)
                case name if name in _WITH_RECORDS or name in _WITHOUT_RECORDS:
                    self.verb = name

    def _record(self, entry: Element) -> Record | Problem:
        header = next(iter(entry.all("header")), entry)
        stamp = header.get("datestamp") or ""
        self.days.append(stamp[:10] if len(stamp) >= 10 and read_date(stamp[:10]) else "")
        label = header.get("identifier") or "a record"
        if header.attributes.get("status") == "deleted":
            return Problem(f"{label} was deleted from arXiv", entry.line, lost=False)
        body = next((each for part in entry.all("metadata") for each in part.children), None)
        if body is None:
            return Problem(f"{label} has no metadata", entry.line)
        if body.name not in READERS:
            known = "arXivRaw, arXiv or oai_dc"
            return Problem(f"{label} is in the format {body.name}; ask for {known}", entry.line)
        prefix, _, name = label.rpartition(":")
        name = body.get("id") or (name if prefix.lower() == "oai:arxiv.org" else "")
        if not name[-1:].isdigit():
            return Problem(f"{label} has no arXiv id", entry.line)
        return READERS[body.name](read_id(name), body, header, self._old_server)


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The records of a saved page, and a Problem for each entry that gives none."""
    page = Page(lines)
    try:
        yield from page
    except XmlError as error:
        raise FormatError(f"line {error.line}: {error}") from error
    if page.verb in _WITHOUT_RECORDS:
        yield Problem(f"an answer to {page.verb} holds no records", lost=False)
