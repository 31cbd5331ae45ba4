"""arXiv's bulk metadata snapshot: a JSON object per line, millions of them."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from bibfed import Author, Identifier, Record
from bibfed.plugin import Problem
from bibfed_arxiv.authors import split_authors
from bibfed_arxiv.records import (
    preprint,
    read_date,
    read_id,
    split_categories,
    split_report_numbers,
)

_TEXTS = "title abstract authors comments journal-ref doi report-no categories license".split()
# `authors_parsed` loses numbered affiliations and "et al.", keeps some TeX, and takes a group's
# last word for a surname.
_NOT_PLAIN = re.compile(r"[(\\{:~]|et\.? ?al\b|ollab|onsorti|[Tt]eam\b|[Gg]roup|[Tt]he |Project")


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """A Record for each line of the snapshot, or a Problem that names the line."""
    for number, line in enumerate(lines, 1):
        if line.isspace() or not line:
            continue
        try:
            paper = json.loads(line)
        except (ValueError, RecursionError) as error:
            cause = str(error)
            if isinstance(error, json.JSONDecodeError):
                cause = f"{error.msg.removesuffix(' at')} at column {error.pos + 1}"
            yield Problem(f"not a line of JSON: {cause}", number)
            continue
        try:
            record = _record(paper)
        except (AttributeError, LookupError, TypeError, ValueError):
            yield Problem(f"not a paper of arXiv's snapshot: {_cause(paper)}", number)
        else:
            yield record


def _record(paper: dict[str, Any]) -> Record:
    identifier = read_id(paper["id"])
    if not identifier.value[-4:].isdigit():
        raise ValueError("not an arXiv id")
    date = updated = None
    if versions := paper.get("versions"):
        # Early editions list bare names, and arXiv has sorted v10 before v2.
        dates = {
            int(each[1:] if isinstance(each, str) else each["version"][1:]): (
                None if isinstance(each, str) else each.get("created")
            )
            for each in versions
        }
        latest = max(dates)
        identifier = Identifier("arxiv", identifier.value, latest)
        date = read_date(dates.get(1))
        updated = date if latest == 1 else read_date(dates[latest])
    authors, more_authors = _authors(paper.get("authors") or "", paper.get("authors_parsed"))
    categories = paper.get("categories") or ""
    if isinstance(categories, list):
        categories = " ".join(categories)
    license_url = paper.get("license")
    return preprint(
        identifier,
        title=paper.get("title"),
        abstract=paper.get("abstract"),
        authors=authors,
        more_authors=more_authors,
        date=date,
        updated=updated,
        comment=paper.get("comments"),
        journal_ref=paper.get("journal-ref"),
        dois=paper.get("doi"),
        classes=split_categories(categories.split()),
        report_numbers=split_report_numbers(paper.get("report-no")),
        license_url=license_url and license_url.strip(),
    )


def _authors(line: str, parsed: list[list[str]] | None) -> tuple[list[Author], bool]:
    if line and (not parsed or _NOT_PLAIN.search(line)):
        return split_authors(line)
    return [
        Author(row[0].strip(), row[1].replace(". -", ".-") or None, row[2].strip() or None)
        for row in parsed or ()
    ], False


def _cause(paper: Any) -> str:
    """Why a line of JSON could not be read as a paper."""
    if not isinstance(paper, dict):
        return "the line is not a JSON object"
    if not isinstance(paper.get("id"), str):
        # A number will not do: as one, 0704.0010 has lost its zeros.
        return "`id` is missing or is not text"
    if not read_id(paper["id"]).value[-4:].isdigit():
        return f"`id` is not an arXiv id: {paper['id'][:40]!r}"
    wrong = next((key for key in _TEXTS if not isinstance(paper.get(key) or "", str)), None)
    return f"`{wrong}` is not text" if wrong else "`versions` or `authors_parsed` is malformed"
