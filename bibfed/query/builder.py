"""`Q`, for building queries in Python."""

from collections.abc import Iterator, Set
from typing import Any

from bibfed.errors import QueryError
from bibfed.model.identifier import Identifier
from bibfed.query import values
from bibfed.query.tree import Flag, HasId, Query, all_of, any_of, as_query
from bibfed.query.values import Bound

_SAME: Any = object()


class Q:
    """Constructors of queries, to combine with `&`, `|` and `~`.

    A value is text, never syntax: several words are a phrase. A list or set means any of its
    values and a tuple means all of them. In a single word, `*` and `?` are wildcards.
    """

    @staticmethod
    def parse(text: str) -> Query:
        """The query that query text stands for."""
        return as_query(text)

    @staticmethod
    def any(value: Any) -> Query:
        """Text in whichever fields a source searches by default."""
        return _each("any", value)

    @staticmethod
    def title(value: Any) -> Query:
        """A word or phrase in the title."""
        return _each("title", value)

    @staticmethod
    def abstract(value: Any) -> Query:
        """A word or phrase in the abstract."""
        return _each("abstract", value)

    @staticmethod
    def author(value: Any) -> Query:
        """`Hinton`, `Hinton, G.`, `G. Hinton`, `Geoffrey Hinton` or a collaboration."""
        return _each("author", value)

    @staticmethod
    def first_author(value: Any) -> Query:
        """As `author`, for the first author only."""
        return _each("first_author", value)

    @staticmethod
    def affiliation(value: Any) -> Query:
        """A word or phrase in an author's affiliation."""
        return _each("affiliation", value)

    @staticmethod
    def category(value: Any) -> Query:
        """An arXiv category or a whole archive, as text or as an object of the taxonomy."""
        return _each("category", value)

    @staticmethod
    def keyword(value: Any) -> Query:
        """A word or phrase among the keywords."""
        return _each("keyword", value)

    @staticmethod
    def venue(value: Any) -> Query:
        """Text in the journal's name or the journal reference."""
        return _each("venue", value)

    @staticmethod
    def comment(value: Any) -> Query:
        """A word or phrase in the authors' comment, such as `accepted`."""
        return _each("comment", value)

    @staticmethod
    def report_number(value: Any) -> Query:
        """A report number or a part of one, such as `CERN-TH`."""
        return _each("report_number", value)

    @staticmethod
    def full(value: Any) -> Query:
        """A word or phrase in the full text, where a source has it."""
        return _each("full", value)

    @staticmethod
    def orcid(value: Any) -> Query:
        """An author's ORCID iD."""
        return _each("orcid", value)

    @staticmethod
    def primary_category(value: Any) -> Query:
        """As `category`, without cross-lists."""
        return _each("primary_category", value)

    @staticmethod
    def database(value: Any) -> Query:
        """One of ADS's collections, such as `astronomy`."""
        return _each("database", value)

    @staticmethod
    def bibstem(value: Any) -> Query:
        """A journal by its abbreviation in bibcodes, such as `ApJ`."""
        return _each("bibstem", value)

    @staticmethod
    def volume(value: Any) -> Query:
        """The journal's volume."""
        return _each("volume", value)

    @staticmethod
    def page(value: Any) -> Query:
        """The first page or article number, such as `1009` or `L12`."""
        return _each("page", value)

    @staticmethod
    def type(value: Any) -> Query:
        """A kind of work: article, preprint, inproceedings, thesis, software ..."""
        return _each("type", value)

    @staticmethod
    def identifier(value: Any) -> Query:
        """An identifier, or any of a collection of them (also of a tuple)."""
        return _each("identifier", list(value) if isinstance(value, tuple) else value)

    @staticmethod
    def refereed(value: bool = True) -> Query:
        """Whether the work has been refereed."""
        return Flag("refereed", bool(value))

    @staticmethod
    def year(first: int | str | None = None, last: int | None = _SAME) -> Query:
        """One year, or an inclusive range in which None is an open end."""
        return _range("year", first, last)

    @staticmethod
    def date(first: Bound = None, last: Bound = _SAME) -> Query:
        """One year, month or day, or an inclusive range. Times with a zone are moved to UTC."""
        return _range("date", first, last)

    @staticmethod
    def updated(first: Bound = None, last: Bound = _SAME) -> Query:
        """As `date`, for the latest revision."""
        return _range("updated", first, last)

    @staticmethod
    def added(first: Bound = None, last: Bound = _SAME) -> Query:
        """As `date`, for the day on which a record entered its source."""
        return _range("added", first, last)

    @staticmethod
    def citations(at_least: int | None = None, at_most: int | None = None) -> Query:
        """An inclusive range of citation counts, in which None is an open end."""
        return values.between("citations", at_least, at_most)


def _range(field: str, first: Bound, last: Bound) -> Query:
    if last is not _SAME:
        return values.between(field, first, last)
    if isinstance(first, str):
        return values.clause(field, first)
    return values.between(field, first, first)


def _each(field: str, value: Any) -> Query:
    if isinstance(value, Identifier) and field == "identifier":
        return HasId(field, value)
    if value is None or isinstance(value, Query | bytes | dict):
        raise QueryError(f"Q.{field} takes text or a list of texts, not {value!r}.")
    if hasattr(value, "tolist"):  # a column of numpy or pandas
        value = value.tolist()
    if not isinstance(value, list | tuple | Set | Iterator):
        return values.clause(field, str(value))
    # Sets are sorted so that a query is the same text, and so cached, on every run.
    items = sorted(value, key=str) if isinstance(value, Set) else list(value)
    if not items:
        raise QueryError(f"Q.{field} was given no values.")
    return (all_of if isinstance(value, tuple) else any_of)(_each(field, item) for item in items)
