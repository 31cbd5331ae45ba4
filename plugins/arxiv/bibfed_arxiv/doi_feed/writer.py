"""Writing records as a publisher's DOI feed."""

import datetime as dt
import re
from collections.abc import Iterable
from html import escape
from typing import BinaryIO

from bibfed import InputError, Record
from bibfed_arxiv.doi_feed.errata import YEAR, kinds, references
from bibfed_arxiv.doi_feed.reader import NAME, NAMESPACE
from bibfed_arxiv.elements import NOT_XML

_UNPUBLISHED = re.compile(r"(?i)rxiv|\b(?:pre|e)-?prints?\b|^corr$|submitted|in prep")
_LABELS = {"correction": "Erratum", "retraction": "Retraction"}


def refusal(record: Record) -> str | None:
    """Why a record cannot go into a feed, or None if it can."""
    if not record.arxiv:
        return "a DOI feed needs an arXiv id"
    return None if any(_update(record)) else "a DOI feed needs a DOI or a journal reference"


def write(records: Iterable[Record], stream: BinaryIO, *, identifier: str | None = None) -> None:
    """Write a feed. Without an `identifier`, records that all came from one feed keep its own."""
    if identifier is not None and not identifier.strip():
        raise InputError("A feed's identifier cannot be empty.")
    articles, origins = [], set()
    for record in records:
        doi, journal_ref = _update(record)
        given = _attributes(preprint_id=f"arXiv:{record.arxiv}", doi=doi, journal_ref=journal_ref)
        articles.append(f"  <article {given}/>\n")
        origins.add(str(record.extra.get(NAME, {}).get("identifier", "")))
    identifier = identifier or (origins.pop() if len(origins) == 1 else None) or "bibfed"
    today = dt.datetime.now(dt.UTC)
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<preprint xmlns="{NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"\n'
        f"  {_attributes(identifier=identifier, version='DOI SnappyFeed v1.0')}\n"
        f'  xsi:schemaLocation="{NAMESPACE} http://arxiv.org/schemas/doi_feed.xsd">\n'
        f'  <date year="{today.year}" month="{today.month}" day="{today.day}"/>\n'
    )
    stream.write("".join([head, *articles, "</preprint>\n"]).encode())


def _update(record: Record) -> tuple[str, str]:
    """The doi and journal_ref attributes."""
    journal_ref = _journal_ref(record)
    noticed = {each.doi: each.kind for each in record.notices if each.doi and each.kind in _LABELS}
    known = {doi.lower() for doi in noticed}
    listed = [doi for doi in record.ids("doi") if doi.lower() not in known]
    # arXiv's own records list an erratum's DOI like any other.
    shown = kinds([*listed, *noticed], journal_ref)
    dois = [*sorted(listed, key=lambda doi: bool(shown[doi])), *noticed]
    # A reader tells an erratum's DOI only by the reference, so each that is not evident is added.
    while hidden := [
        doi for doi, kind in kinds(dois, journal_ref).items() if doi in noticed and not kind
    ]:
        label = f"{_LABELS[noticed.pop(hidden[0])]} doi:{hidden[0]}"
        journal_ref = "; ".join(filter(None, (journal_ref, label)))
    return " ".join(dois), journal_ref


def _journal_ref(record: Record) -> str:
    """The reference on record if it fits the publication, else one made from the details."""
    given = [each.journal_ref for each in (record, *record.members) if each.journal_ref]
    # Of repeated updates, the one that has gained an erratum is the latest.
    text = max(given, key=lambda each: len(references(each)[1]), default="")
    own, errata = references(text)
    if not own:
        own = next(filter(None, (references(each)[0] for each in given)), [])
        text = "; ".join(own + errata) if own else text
    details = record.published_version
    if not (details and details.venue) or _UNPUBLISHED.search(details.venue):
        return text
    place = re.findall(r"\d+", details.volume or "") + re.findall(r"\d+", details.pages or "")[:1]
    numbers = set(re.findall(r"\d+", " ".join(own)))
    dated = not details.year or any(YEAR.fullmatch(each) for each in numbers)
    if own and dated and set(place) <= numbers:
        return text
    pages = details.pages and re.sub("[-\u2013]+", "-", details.pages)
    parts = (details.venue, details.volume, details.year and f"({details.year})", pages)
    return "; ".join([" ".join(str(part) for part in parts if part), *errata])


def _attributes(**values: str) -> str:
    texts = {name: " ".join(NOT_XML.sub(" ", value).split()) for name, value in values.items()}
    return " ".join(f'{name}="{escape(text)}"' for name, text in texts.items() if text)
