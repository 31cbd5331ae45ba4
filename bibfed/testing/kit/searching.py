"""Checks of declarations, records, paging and sorts."""

import json

from bibfed import BibfedError, Identifier, PartialDate, Record
from bibfed.model.schemes import added
from bibfed.plugin import LooksUp, work_type
from bibfed.testing.kit.rig import Rig, fail, require, require_same, titles

_SORTED_BY = {
    "date": "date",
    "updated": "updated",
    "citations": "citation_count",
    "popularity": "read_count",
}
_SORTS = ("relevance", *_SORTED_BY)
_PAGING = "fetch must begin at request.offset (counted from 0), in an order that never changes."


class SearchChecks:
    """The part of BackendTests for declarations, records, paging and sorts."""

    def test_declarations_are_sound(self, rig: Rig) -> None:
        """The class attributes have the right types, and name sorts that exist."""
        backend = rig.declared
        require(
            rig.can_search or isinstance(backend, LooksUp),
            "The backend can do nothing. Implement fetch, or inherit from LooksUp.",
        )
        for name in ("sorts", "ascending_sorts", "looks_up", "gives", "issues", "facet_fields"):
            value = getattr(backend, name, ())
            require(not isinstance(value, str), f"{name} must be a tuple: write ({value!r},).")
        for sort in (*backend.sorts, *backend.ascending_sorts):
            require(sort in _SORTS, f"{sort!r} is no sort of bibfed's. Use {', '.join(_SORTS)}.")
            require(sort in backend.sorts, f"{sort!r} is in ascending_sorts; add it to sorts.")
        require(backend.page_size >= 1, "page_size must be at least 1.")

    def test_getting_ready_sends_nothing(self, rig: Rig) -> None:
        """`prepare` sends no request."""
        server = rig.server
        rig.client.sources()
        require(
            not server.requests,
            "prepare sent a request. It runs for `bibfed sources` and `bibfed explain` too: "
            "move the request to where its answer is needed.",
        )

    def test_records_say_what_the_service_said(self, rig: Rig) -> None:
        """Title, year, abstract, authors and identifiers arrive as they were served."""
        works = {work.title: work for work in rig.works}
        require(rig.own_records, "No record came. Does the stand-in serve the records it is given?")
        for record in rig.own_records:
            if record.title not in works:
                fail(f"No work has the title {record.title!r}. Mend how titles are mapped.")
            _compare(record, works[record.title])

    def test_records_are_valid(self, rig: Rig) -> None:
        """Records have plain identifiers and known types, and survive a trip through JSON."""
        for record in rig.own_records:
            _check_identifiers(record)
            require(
                record.type is None or work_type(record.type) == record.type,
                f"{record.type!r} is not one of bibfed's types. Map it with work_type.",
            )
            try:
                again = Record.from_dict(json.loads(json.dumps(record.to_dict(), allow_nan=False)))
            except (BibfedError, TypeError, ValueError, AttributeError) as error:
                fail(f"{record!r} cannot be saved as JSON: {error}\nMend that field's type.", error)
            changed = [n for n in Record.__slots__ if getattr(again, n) != getattr(record, n)]
            require(
                not changed,
                f"Saved as JSON and read again, {record!r} differs in {', '.join(changed)}. "
                "Give each field the type that Record declares, and None for what is missing.",
            )

    def test_paging_loses_and_repeats_nothing(self, rig: Rig) -> None:
        """A search gives each hit once, at the declared page size and at a small one."""
        for size in (rig.declared.page_size, min(7, rig.declared.page_size)):
            rig.declared.page_size = size
            found = rig.search(rig.query, _PAGING)
            require_same(found, rig.hits, f"Paging {size} at a time", _PAGING)

    def test_pages_begin_at_any_offset(self, rig: Rig) -> None:
        """`fetch` starts at the offset, even if that is no multiple of the page size."""
        whole = titles(rig.fetch_all())
        for offset, size in ((0, 1), (1, 1), (3, 7), (7, 3), (11, 4), (max(len(whole) - 2, 0), 9)):
            size = min(size, rig.declared.page_size)
            got = titles(rig.fetch(offset=offset, size=size).records)
            require(
                got and got == whole[offset : offset + len(got)],
                f"Asked for {size} hits from offset {offset}, fetch gave those at "
                f"{[whole.index(title) if title in whole else '?' for title in got]}. {_PAGING} "
                "If the service counts in pages, fetch the page that holds the offset and drop "
                "the hits before it.",
            )

    def test_total_counts_all_hits(self, rig: Rig) -> None:
        """`Page.total` is the count of all hits, or None."""
        total, count = rig.fetch(size=2).total, len(rig.fetch_all())
        require(
            total in (None, count),
            f"Page.total is {total!r}, but the search has {count} hits. "
            "Give the service's count of all hits, or None if it has none.",
        )

    def test_declared_sorts_are_kept(self, rig: Rig) -> None:
        """Each declared sort gives the same hits, in that order."""
        backend = rig.declared
        orders = [(sort, False) for sort in backend.sorts]
        orders += [(sort, True) for sort in backend.ascending_sorts]
        for sort, ascending in orders:
            order = f"ascending {sort}" if ascending else sort
            records = rig.fetch_all(sort=sort, ascending=ascending)
            hits = [record for record in records if rig.query.matches(record)]
            require_same(hits, rig.hits, f"Sorting by {order}", "A sort must not change the hits.")
            if sort == "relevance":
                continue
            values = [
                _sort_value(each.replace(date=backend.sort_date(each)), sort) for each in records
            ]
            require(
                len(set(values)) > 1,
                f"The records lack the value that {sort!r} sorts by, so they cannot be "
                "ranked among those of other sources. Map it, or do not declare the sort.",
            )
            known = sorted((each for each in values if each is not None), reverse=not ascending)
            require(
                values[: len(known)] == known,
                f"The hits are not in order of {order}. Pass request.sort and request.ascending "
                "on to the service, or do not declare the sort.",
            )


def _sort_value(record: Record, sort: str) -> float | None:
    value: PartialDate | int | None = getattr(record, _SORTED_BY[sort])
    return value.start.timestamp() if isinstance(value, PartialDate) else value


def _compare(record: Record, work: Record) -> None:
    """A source may leave a field out, but must not get it wrong."""
    families = [[author.family for author in each.authors] for each in (record, work)]
    pairs = {name: (getattr(record, name), getattr(work, name)) for name in ("year", "abstract")}
    pairs |= {"authors' family names": (families[0], families[1])}
    pairs |= {"DOI": ((record.doi or "").lower(), (work.doi or "").lower())}
    pairs |= {"arXiv id": (record.arxiv, work.arxiv)}
    for name, (got, served) in pairs.items():
        require(
            not got or got == served,
            f"{record!r} has the {name} {got!r}, but {served!r} was served. Mend the mapping.",
        )


def _check_identifiers(record: Record) -> None:
    require(
        record.identifiers,
        f"{record!r} has no identifier, so it cannot be merged or looked up. Map at least one.",
    )
    known = {"arxiv", "doi", "bibcode", *(scheme.name for scheme in added())}
    for each in (each for each in record.identifiers if each.scheme in known):
        require(
            Identifier.try_parse(f"{each.scheme}:{each}", each.scheme) == each,
            f"{each!r} is not in its plain form, so it will match no other source's. "
            "Make identifiers with Identifier.parse or Identifier.try_parse. The pattern of a "
            "scheme of your own must match `value` or `name:value`.",
        )
