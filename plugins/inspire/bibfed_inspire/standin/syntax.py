"""How INSPIRE reads a query, its misreadings included.

Operators have no precedence and group from the right. Bad input is no error, but free text.
"""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass

_MOST_OPERANDS = 60

_FIELDS = {
    "": "_all",
    **dict.fromkeys(("t", "title"), "titles.full_title"),
    **dict.fromkeys(("a", "author"), "authors.full_name"),
    "fa": "first_author.full_name",
    "cn": "collaborations.value",
    "j": "journal_title_variants",
    "k": "keywords.value",
    "r": "report_numbers.value.fuzzy",
    "aff": "authors.affiliations.value",
    "tc": "document_type",
    "topcite": "citation_count",
    "arxiv": "arxiv_eprints.value.raw",
    "doi": "dois.value.raw",
    "recid": "control_number",
    "texkey": "texkeys.raw",
    "de": "earliest_date",
    "jy": "publication_info.year",
    "date": "date",
    "da": "_created",
    "ft": "documents.attachment.content",
    "primarch": "primary_arxiv_category",
}
_TYPE_CODES = {"t": "thesis", "b": "book", "c": "conference paper"}
_KEYWORD = re.compile(
    rf"(?i)((?:refersto|citedby):recid|[\w.]+):\s*|({'|'.join(filter(None, _FIELDS))})\s+(?=[^\s)])"
)
_DELIMITED = re.compile(r"""(["'/])(.*?)\1\s*""")
_BRACKETED = re.compile(r'\(([^"()]+)\)\s*')
_BARE = re.compile(r'(?i)([^"()]+?)\s*(?=\)|$|(?<=\s)(?:and|or|not)\s)')
_NOT = re.compile(r"(?i)not\s+")
_OPERATOR = re.compile(r"(?i)(and|or)\s+")
_OPEN, _CLOSE = re.compile(r"\(\s*"), re.compile(r"\)\s*")
_RANGES = (
    r"(?P<low>\S+)->(?P<high>\S+)",
    r"(?:>=|after)\s*(?P<low>.+)",
    r"(?:<=|before)\s*(?P<high>.+)",
    r"(?P<low>\d+)\+",
)


class TooDeepError(Exception):
    """The service's parser would run out of stack."""


class _MalformedError(Exception):
    """The service's parser would fall back to free text."""


@dataclass(frozen=True)
class Term:
    """A condition on one field of the index.

    `form` is `phrase`, `words`, `any word`, `wildcard`, `regex` or `range`. A range's value is
    `low->high`, where an open end is empty. `keyword` is how the query named the field.
    """

    field: str
    form: str
    value: str
    keyword: str = ""


@dataclass(frozen=True)
class Group:
    """`and` or `or` of two parts, or `not` of one."""

    operator: str
    parts: tuple[Term | Group, ...]


def read(query: str) -> Term | Group:
    """What the service takes a query to mean."""
    try:
        return _Parser(query).whole()
    except _MalformedError:
        return Term("_all", "any word", " ".join(query.replace(":", " ").split()))


class _Parser:
    """Recursive descent over the text of one query."""

    def __init__(self, text: str) -> None:
        self._text = text.strip()
        self._at = 0

    def whole(self) -> Term | Group:
        """The reading of the whole text."""
        found = self._statement(0)
        if self._at < len(self._text):
            raise _MalformedError
        return found

    def _statement(self, depth: int) -> Term | Group:
        if depth > _MOST_OPERANDS:
            raise TooDeepError
        left = self._expression(depth)
        if self._at == len(self._text) or self._text[self._at] == ")":
            return left
        operator = self._take(_OPERATOR)
        right = self._statement(depth + 1)
        if isinstance(left, Term) and left.keyword == "j" and _opens_without_field(right):
            raise _MalformedError  # The service looks for a volume there, and crashes.
        return Group(operator[1].lower() if operator else "and", (left, right))

    def _expression(self, depth: int) -> Term | Group:
        if self._take(_NOT):
            return Group("not", (self._expression(depth + 1),))
        if self._take(_OPEN):
            found = self._statement(depth + 1)
            if not self._take(_CLOSE):
                raise _MalformedError
            return found
        named = self._take(_KEYWORD)
        keyword = (named[1] or named[2]).lower() if named else ""
        form, value = self._value(keyword)
        if keyword == "tc" and value == "p":
            return Term("refereed", form, "true", keyword)
        value = _TYPE_CODES.get(value, value) if keyword == "tc" else value
        return Term(_FIELDS.get(keyword, keyword), form, value, keyword)

    def _value(self, keyword: str) -> tuple[str, str]:
        """The form and text of the value that follows a keyword."""
        if delimited := self._take(_DELIMITED):
            mark, value = delimited.groups()
            if not keyword and ":" in value:
                raise _MalformedError
            if mark == "'":
                return "wildcard", f"*{value}*"
            return "phrase" if mark == '"' else "regex", value
        if bracketed := self._take(_BRACKETED):
            value = bracketed[1]
            if value.lower().startswith("not"):  # Even `note` is taken for a negation.
                raise _MalformedError
        elif bare := self._take(_BARE):
            value = bare[1]
            for pattern in _RANGES:
                if ends := re.fullmatch(pattern, value, re.IGNORECASE):
                    return "range", "->".join(ends.groupdict().get(e, "") for e in ("low", "high"))
        else:
            raise _MalformedError
        if day := re.match(r"(?i)today|(yesterday)", value):
            return "words", str(dt.date.today() - dt.timedelta(days=bool(day[1])))
        return "wildcard" if keyword and "*" in value else "words", value

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match


def _opens_without_field(node: Term | Group) -> bool:
    """Whether this is an AND whose first part is a negation, or has no keyword."""
    if isinstance(node, Term) or node.operator != "and":
        return False
    first = node.parts[0]
    return not first.keyword if isinstance(first, Term) else first.operator == "not"
