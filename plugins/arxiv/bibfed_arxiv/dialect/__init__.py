"""bibfed's queries in arXiv's language."""

import datetime as dt
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from urllib.parse import quote_plus

from bibfed import Identifier, QueryError
from bibfed.plugin import Clause, Dates, Dialect, HasId, Name, Tag, Text, Wider, batched, suggestion
from bibfed_arxiv.dialect import syntax
from bibfed_arxiv.dialect.dois import doi_query
from bibfed_arxiv.dialect.journals import page_query, venue_query
from bibfed_arxiv.dialect.names import name_query
from bibfed_arxiv.dialect.text import PREFIXES, comment_query, text_query

_EARLIEST = dt.datetime(1900, 1, 1, tzinfo=dt.UTC)
_LATEST = dt.datetime(2999, 12, 31, 23, 59, tzinfo=dt.UTC)
# arXiv refuses a request line of over 4,094 bytes, and the other parameters need some of them.
MAX_BYTES = 3900


def _submitted(start: dt.datetime, end: dt.datetime) -> str:
    return f"submittedDate:[{start:%Y%m%d%H%M} TO {end:%Y%m%d%H%M}]"


class ArxivDialect(Dialect):
    """What arXiv's `search_query` can express, and which ids go beside it in `id_list`."""

    checkable = (
        *("any", "title", "abstract", "comment", "venue", "author", "first_author"),
        *("category", "type", "date", "updated", "identifier"),
        *("primary_category", "volume", "page"),
    )
    searchable = ("added",)
    everything = _submitted(_EARLIEST, _LATEST)
    max_length = MAX_BYTES - 100  # Leaves room for a few ids.

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        """Native text for one clause; see `Dialect.clause`."""
        match clause:
            case Text("venue"):
                return venue_query(clause)
            case Text("comment"):
                return comment_query(clause)
            case Text(field) if field in PREFIXES:
                return text_query(clause)
            case Name():
                return name_query(clause)
            case Tag("type", value):
                return value == "preprint"
            case Tag("volume"):
                return None  # A compact reference glues it to the journal: `phys.rev.d76`.
            case Tag("page", value):
                return page_query(value)
            case Tag(field, value):
                # No field selects by primary category, so cross-lists are dropped locally.
                native = syntax.any_of(f"cat:{each}" for each in _categories(value))
                return native if field == "category" else Wider(native)
            case Dates("date" | "added"):
                return _dates(clause)
            case Dates(_, _, high) if high:
                # `lastUpdatedDate:` is silently read as `submittedDate:`.
                before = _dates(Dates("date", None, high))
                return Wider(before) if isinstance(before, str) else before
            case HasId(_, identifier):
                return _identifier(identifier)
        return None

    def all_of(self, parts: Sequence[str]) -> str:
        """The parts ANDed."""
        return syntax.all_of(parts)

    def any_of(self, parts: Sequence[str]) -> str:
        """The parts ORed."""
        return syntax.any_of(parts)

    def without(self, keep: str, drop: str) -> str:
        """The hits of `keep` that are not hits of `drop`."""
        return f"({keep} ANDNOT {drop})"

    def id_lists(
        self, identifiers: Sequence[Identifier], beside: str = ""
    ) -> list[list[Identifier]]:
        """The arXiv ids, in batches that fit in one request with the native query `beside`."""
        ids = [each for each in dict.fromkeys(identifiers) if each.scheme == "arxiv"]
        # Some versions of legacy ids fail the whole request, so each of those goes alone.
        risky = [each for each in ids if each.version and each.archive]
        plain = (each for each in ids if each not in risky)
        room = MAX_BYTES - len(quote_plus(beside, ":/"))
        batches = batched(plain, 200, max_bytes=room, render=lambda each: f"{each},")
        return [*batches, *([each] for each in risky)]


def _identifier(identifier: Identifier) -> str | Wider | bool:
    if identifier.scheme == "doi":
        return Wider(doi_query(identifier.value))
    if identifier.scheme == "arxiv":
        # `id:` finds a legacy id only as a pattern.
        return f"id:{identifier.value}*" if identifier.archive else f"id:{identifier.value}"
    return False


def _dates(dates: Dates) -> str | Wider | bool:
    start = max(dates.low.start, _EARLIEST) if dates.low else _EARLIEST
    end = min(dates.high.end, _LATEST) if dates.high else _LATEST
    if start > end:
        return False
    # A bound means second 0 of its minute, so the rest of the last minute needs the next one.
    bound = end + dt.timedelta(minutes=1) if end.second else end
    native = _submitted(start, bound)
    if start.second or end.second not in (0, 59):
        return Wider(native)
    return f"({native} ANDNOT {_submitted(bound, bound)})" if end.second else native


def _categories(value: str) -> Iterator[str]:
    """What to send for a category, an archive or a pattern."""
    from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES

    wanted = value.lower()
    forms = (wanted, f"{wanted}.*")
    found = [
        each for each in CATEGORIES.values() if any(fnmatchcase(each.id.lower(), f) for f in forms)
    ]
    if not found:
        raise QueryError(
            f"arXiv has no category {value!r}.{suggestion(value, [*CATEGORIES, *ARCHIVES])} "
            "`bibfed arxiv categories` lists them."
        )
    for archive in dict.fromkeys(ARCHIVES[each.archive_id] for each in found):
        chosen = [each.id for each in found if each.archive_id == archive.id]
        if len(chosen) == len(archive) > 1:
            # `cat:cs` finds nothing, and `cat:math*` would include math-ph.
            yield f"{archive.id}*" if archive.id in CATEGORIES else f"{archive.id}.*"
        else:
            yield from chosen
    if len(found) == 1:
        # A paper need not list both names of a category.
        (category,) = found
        yield from (each.id for each in CATEGORIES.values() if each.alias_of == category.id)
        yield from filter(None, [category.alias_of])
