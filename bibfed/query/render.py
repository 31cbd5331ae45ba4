"""A tree in a dialect, loosened where the dialect falls short."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from bibfed.query.dialect import Dialect, Wider, express
from bibfed.query.tree import And, Clause, Native, Not, Or, Query


@dataclass(frozen=True)
class Rendering:
    """Native text or, if `negated`, its complement. No text stands for every record.

    Negation is carried upward until an AND can absorb it, because few services have a lone NOT:
    `a AND (b OR NOT c)` comes out as `a without (c without b)`.
    """

    text: str | None
    negated: bool = False
    exact: bool = True

    def __invert__(self) -> "Rendering":
        return Rendering(self.text, not self.negated, self.exact)

    @property
    def is_empty(self) -> bool:
        return self.text is None and self.negated


def render(query: Query, dialect: Dialect, *, widen: bool = True) -> Rendering:
    """A superset of the query, or with `widen=False` a subset."""
    match query:
        case Not(operand):
            return ~render(operand, dialect, widen=not widen)
        case And(operands):
            return intersect(
                [render(each, dialect, widen=widen) for each in operands], dialect, widen
            )
        case Or(operands):
            others = [~render(each, dialect, widen=widen) for each in operands]
            return ~intersect(others, dialect, not widen)
        case Native(text):
            return Rendering(dialect.group(text))
    assert isinstance(query, Clause)
    match express(query, dialect):
        case bool(holds):
            return Rendering(None, negated=not holds)
        case str(text):
            return Rendering(text)
        case Wider(text) if widen:
            return Rendering(text, exact=False)
    return Rendering(None, negated=not widen, exact=False)


def intersect(parts: Sequence[Rendering], dialect: Dialect, widen: bool) -> Rendering:
    """The AND of renderings: what the plain ones find, without what the negated ones find."""
    if empty := [part for part in parts if part.is_empty]:
        # An empty superset is exact, whatever it was joined with.
        return Rendering(None, negated=True, exact=widen or any(part.exact for part in empty))
    keep, kept_all = _join([p.text for p in parts if p.text and not p.negated], dialect.all_of)
    drop, dropped_all = _join([p.text for p in parts if p.text and p.negated], dialect.any_of)
    text = dialect.without(keep, drop) if keep and drop else keep or drop
    whole = kept_all and dropped_all and (text is not None or keep is None)
    if not whole and not widen:
        return Rendering(None, negated=True, exact=False)
    exact = whole and all(part.exact for part in parts)
    return Rendering(text or keep, negated=keep is None and drop is not None, exact=exact)


def _join(texts: list[str], join: Callable[[list[str]], str | None]) -> tuple[str | None, bool]:
    """As many of the texts as the dialect can join, and whether that is all of them."""
    # Repeats go, unless they stand in a row: a dialect may read "E. E. O. Ishida" as a name.
    runs: dict[str, list[str]] = {}
    for text, run in groupby(texts):
        runs.setdefault(text, list(run))
    if len(runs) < 2:
        return (texts[0] if texts else None), True
    if (joined := join([text for run in runs.values() for text in run])) is not None:
        return joined, True
    best, *others = runs
    for text in others:
        best = join([best, text]) or best
    return best, False
