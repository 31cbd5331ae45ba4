"""Query text to tree.

query = all ("OR" all)*
all   = unary (["AND"] unary)*
unary = ("NOT" | "-" | "+") unary | [field ":"] ("(" query ")" | phrase | word)
"""

import re
from urllib.parse import unquote_plus

from bibfed.errors import InputError, QueryError
from bibfed.query import values
from bibfed.query.tokens import Token, tokenize
from bibfed.query.tree import (
    MAX_DEPTH,
    MAX_LENGTH,
    HasId,
    Query,
    Text,
    all_of,
    alternatives,
    any_of,
    conjuncts,
)

_FIRST_AUTHOR = re.compile(r"\^[^\W\d_][\w'’., *-]+")

# A query from a URL, as in arXiv's manual: `au:del_maestro+AND+ti:%22quantum+dot%22`.
_URL_ENCODED = re.compile(r"(?=\S*(?:\+(?:AND|OR|ANDNOT)\+|%22))(?:%28|\()*[A-Za-z_]+(?::|%3A)\S+")
# What is pasted along with an identifier: "arXiv preprint arXiv:1602.03837 [gr-qc]".
_LABEL = re.compile(r"(?i:arxiv|doi|bibcode|preprint|e-?print):?|\[[a-z-]+(?:\.[A-Za-z-]+)?\]\W?")


def parse(text: str) -> Query:
    """Parse query text, or raise a QueryError that points at the place."""
    if len(text) > MAX_LENGTH:
        raise QueryError(
            f"The query has {len(text):,} characters and the limit is {MAX_LENGTH:,}. "
            "For a long list of identifiers, use resolve."
        )
    if _URL_ENCODED.fullmatch(text):
        text = unquote_plus(text)
    tokens = tokenize(text)
    if not tokens:
        raise QueryError('The query has nothing to search for. Try title:"dark energy".')
    query = _Parser(text, tokens).parse()
    has_operator = any(token.kind in ("AND", "OR", "+") for token in tokens)
    return query if has_operator else _as_list(query)


def _as_list(query: Query) -> Query:
    """Nothing but identifiers and their labels is a list of works; no work could have them all."""
    listed = [
        each for term in conjuncts(query) for each in alternatives(term) if not _is_label(each)
    ]
    return any_of(listed) if listed and all(isinstance(each, HasId) for each in listed) else query


def _is_label(term: Query) -> bool:
    return isinstance(term, Text) and term.field == "any" and bool(_LABEL.fullmatch(term.value))


def _name_or_words(text: str) -> Query:
    """`G. Hinton` as words, or as an author, since the word G does not find Geoffrey.

    The author's last name is a word too, so that a source without an author field can be asked.
    """
    as_words = all_of(values.clause("any", word) for word in text.split())
    last_name = re.split(r"[ .]", text.partition(",")[0])[-1]
    return as_words | (values.clause("any", last_name) & values.clause("author", text))


class _Parser:
    """Recursive descent, with a method for each rule of the grammar above."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self._text = text
        self._tokens = [Token("end", "", len(text)), *reversed(tokens)]
        self._last = self._tokens[-1]

    def parse(self) -> Query:
        query = self._any("any", 0)
        if self._peek() != "end":
            raise self._error("This bracket closes nothing. Remove it, or quote it.", self._take())
        return query

    def _any(self, field: str, depth: int) -> Query:
        operands = [self._all(field, depth)]
        while self._peek() == "OR":
            self._take()
            operands.append(self._all(field, depth))
        return any_of(operands)

    def _all(self, field: str, depth: int) -> Query:
        operands = [self._unary(field, depth)]
        while self._peek() not in ("OR", ")", "end"):
            if self._peek() == "AND":
                self._take()
            operands.append(self._unary(field, depth))
        return all_of(operands)

    def _unary(self, field: str, depth: int) -> Query:
        negated = False
        while self._peek() in ("NOT", "+", "field"):
            prefix = self._take()
            negated ^= prefix.kind == "NOT"
            field = prefix.value if prefix.kind == "field" else field
        operand = self._operand(field, depth)
        return ~operand if negated else operand

    def _operand(self, field: str, depth: int) -> Query:
        before, token = self._last, self._take()
        if token.kind in ("word", "phrase"):
            return self._clause(field, token)
        if token.kind == "name":
            return _name_or_words(token.value)
        if token.kind == "refereed":
            return values.clause("refereed", token.value)
        if token.kind == "end":
            raise self._error("A search term must follow this.", before)
        if token.kind != "(":
            raise self._error(f"A search term is missing before {token.value!r}.", token)
        if depth >= MAX_DEPTH:
            raise self._error(f"Brackets may be nested {MAX_DEPTH} deep. Flatten these.", token)
        query = self._any(field, depth + 1)
        if self._take().kind != ")":
            raise self._error("This bracket is never closed.", token)
        return query

    def _clause(self, field: str, token: Token) -> Query:
        quoted = token.kind == "phrase"
        is_fielded = self._text.endswith(":", 0, token.position)
        # Only a word with a digit is tried as an identifier, since trying loads every plugin.
        may_be_id = field == "any" and not quoted and any(map(str.isdigit, token.value))
        if may_be_id and len(token.value) > 7 and (found := values.identifiers(token.value)):
            return any_of(found)
        if field == "any" and not is_fielded and _FIRST_AUTHOR.fullmatch(token.value):
            field = "first_author"
        try:
            return values.clause(field, token.value, quoted=quoted)
        except InputError as error:
            raise self._error(str(error), token) from error

    def _peek(self) -> str:
        return self._tokens[-1].kind

    def _take(self) -> Token:
        self._last = self._tokens.pop() if len(self._tokens) > 1 else self._tokens[0]
        return self._last

    def _error(self, message: str, token: Token) -> QueryError:
        return QueryError(message, text=self._text, position=token.position)
