"""arXiv's OAI-PMH service: ListRecords and GetRecord, in the format arXivRaw."""

import datetime as dt
from collections.abc import Iterator, Mapping
from email.utils import format_datetime
from urllib.parse import parse_qsl, quote, unquote, urlencode

from bibfed import Record
from bibfed.testing import Request, Response
from bibfed_arxiv.standin import papers
from bibfed_arxiv.standin.papers import element

_EARLIEST = dt.date(2005, 9, 16)
_GROUPS = ("cs", "econ", "eess", "math", "q-bio", "q-fin", "stat")
_ARGUMENTS = {
    "ListRecords": {"metadataPrefix", "set", "from", "until", "resumptionToken"},
    "GetRecord": {"metadataPrefix", "identifier"},
}


class _ProtocolError(Exception):
    """A code and a message, which are sent with status 200."""


class Repository:
    """Lists papers by their last change. A test may set `page_size` and `today`.

    A token holds a day and a count of that day's papers to skip, and is never refused for its
    age. So if papers that were listed have changed since, it skips some that were not.
    """

    def __init__(self, latest: Mapping[str, Record]) -> None:
        self._papers = latest
        self.page_size = 2500
        self.today: dt.date | None = None

    def __call__(self, request: Request) -> Response:
        today = self.today or dt.datetime.now(dt.UTC).date()
        params = {name: values[0] for name, values in request.params.items()}
        verb = params.pop("verb", "")
        try:
            if verb not in _ARGUMENTS:
                raise _ProtocolError("badVerb", "Invalid verb provided")
            if not params.keys() <= _ARGUMENTS[verb]:
                raise _ProtocolError("badArgument", "Unallowed parameter")
            inner = self._list(params, today) if verb == "ListRecords" else self._get(params)
            body = f"<{verb}>\n{inner}</{verb}>"
        except _ProtocolError as error:
            body = f'<error code="{error.args[0]}">{error.args[1]}</error>'
        return Response(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">\n'
            f"<responseDate>{today}T12:00:00Z</responseDate>\n"
            f"<request>http://oaipmh.arxiv.org/oai</request>\n{body}\n</OAI-PMH>\n",
            headers={"Content-Type": "application/xml"},
        )

    def _get(self, params: dict[str, str]) -> str:
        _check_format(params)
        record = self._papers.get(params.get("identifier", "").removeprefix("oai:arXiv.org:"))
        if not record:
            raise _ProtocolError("idDoesNotExist", "Nothing found for this ID")
        return _record(record)

    def _list(self, params: dict[str, str], today: dt.date) -> str:
        if "resumptionToken" in params:
            if len(params) > 1:
                raise _ProtocolError("badArgument", "No other parameters go with a token")
            params = dict(parse_qsl(unquote(params["resumptionToken"])))
            if not params.get("skip", "").isdecimal():
                raise _ProtocolError("badResumptionToken", "Token structure is invalid")
        _check_format(params)
        try:
            first = dt.date.fromisoformat(params.get("from", str(_EARLIEST)))
            last = dt.date.fromisoformat(params.get("until", str(today)))
        except ValueError as error:
            raise _ProtocolError("badArgument", "A date must be YYYY-MM-DD") from error
        if first < _EARLIEST or last < first:
            raise _ProtocolError("badArgument", "The dates are out of range")
        wanted = params.get("set", "")
        hits = [
            record
            for record in self._papers.values()
            if first <= _datestamp(record) <= last
            and (not wanted or any(f"{each}:".startswith(f"{wanted}:") for each in _sets(record)))
        ]
        hits.sort(key=lambda record: (_datestamp(record), papers.paper_id(record)))
        start = int(params.get("skip", 0))
        end = start + self.page_size
        if not hits[start:end]:
            raise _ProtocolError("noRecordsMatch", "The list is empty")
        page = "".join(map(_record, hits[start:end]))
        if end >= len(hits):
            return page
        day = _datestamp(hits[end])
        skip = sum(_datestamp(record) == day for record in hits[:end])
        token = quote(urlencode(params | {"from": str(day), "skip": str(skip)}))
        return page + element("resumptionToken", token) + "\n"


def _check_format(params: dict[str, str]) -> None:
    if "metadataPrefix" not in params:
        raise _ProtocolError("badArgument", "metadataPrefix is required")
    if params["metadataPrefix"] != "arXivRaw":
        raise _ProtocolError("cannotDisseminateFormat", "The stand-in has only arXivRaw")


def _datestamp(record: Record) -> dt.date:
    return max(papers.updated(record).date(), _EARLIEST)


def _sets(record: Record) -> Iterator[str]:
    for category in papers.categories(record):
        archive = category.partition(".")[0]
        yield f"{archive if archive in _GROUPS else 'physics'}:{category.replace('.', ':')}"


def _record(record: Record) -> str:
    header = element("identifier", f"oai:arXiv.org:{papers.paper_id(record)}")
    header += element("datestamp", str(_datestamp(record)))
    header += "".join(element("setSpec", each) for each in _sets(record))
    authors = (
        author.name + "".join(f" ({place})" for place in author.affiliations)
        for author in record.authors
    )
    fields = {
        "title": papers.raw_title(record),
        "authors": ", ".join(authors) + ", et al" * record.more_authors,
        "categories": " ".join(papers.categories(record)),
        "comments": record.comment,
        "report-no": ", ".join(record.report_numbers),
        "journal-ref": papers.journal_ref(record),
        "doi": " ".join(papers.dois(record)),
        "abstract": record.abstract,
    }
    lines = [element("id", papers.paper_id(record)), *_versions(record)]
    lines += [element(name, text) for name, text in fields.items() if text]
    return (
        f"<record>\n<header>{header}</header>\n"
        '<metadata><arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/">\n'
        + "\n".join(lines)
        + "\n</arXivRaw></metadata>\n</record>\n"
    )


def _versions(record: Record) -> Iterator[str]:
    latest = papers.version(record)
    withdrawn = any(each.kind == "withdrawal" for each in record.notices)
    for number in range(1, latest + 1):
        when = papers.updated(record) if number > 1 else papers.submitted(record)
        gone = withdrawn and number == latest
        size = "<size>0kb</size><source_type>I</source_type>" if gone else "<size>9kb</size>"
        date = element("date", format_datetime(when, usegmt=True))
        yield f'<version version="v{number}">{date}{size}</version>'
