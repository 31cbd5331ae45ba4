"""The arguments of commands that take a query."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import click

from bibfed.federation.search.request import SORTS

_Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class QueryCommand(click.Command):
    """Takes `-author:Smith` for a part of the query, not for a run of options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        negation = re.compile(r'-(?!-)(?:.*[:\s"(]|[^\W\d]{3})')
        return super().parse_args(ctx, [f" {arg}" if negation.match(arg) else arg for arg in args])


def _join(
    _context: click.Context, _parameter: click.Parameter, words: tuple[str, ...]
) -> str | None:
    # The shell took the quotes off title:"dark energy"; beside other arguments, they are put back.
    lost = re.compile(r'( ?-?[a-z_]+:)([^:"()\[]+ [^:"()\[]+)')
    if len(words) > 1:
        words = tuple(f'{m[1]}"{m[2]}"' if (m := lost.fullmatch(word)) else word for word in words)
    return " ".join(words).strip() if words else None


def _pairs(_context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> Any:
    native: dict[str, str] = {}
    options: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for text in given:
        name, equals, value = text.partition("=")
        source, dot, key = name.partition(".")
        if not equals or bool(dot) != (parameter.name == "options"):
            raise click.BadParameter(f"write it as {parameter.metavar}, not {text!r}")
        if dot:
            options[source][key].append(value)
        else:
            native[source] = value
    return options or native


query_argument = click.argument("query", nargs=-1, callback=_join)
native_option = click.option(
    "--native",
    metavar="SOURCE=QUERY",
    multiple=True,
    callback=_pairs,
    help="Send a source this query, in its own language, instead.",
)
options_option = click.option(
    "--option",
    "options",
    metavar="SOURCE.NAME=VALUE",
    multiple=True,
    callback=_pairs,
    help="A source's own option, such as ads.collection=astronomy.",
)


def sort_options(default: str = "relevance") -> _Decorator:
    sort = click.option("--sort", type=click.Choice(SORTS), default=default, show_default=True)
    ascending = click.option("--ascending", is_flag=True, help="Oldest or least first.")
    return lambda command: sort(ascending(command))


def limit_options(command: Callable[..., Any]) -> Callable[..., Any]:
    limit = click.option(
        "-n", "--limit", type=click.IntRange(1), metavar="N", help="At most N works."
    )
    return limit(click.option("--all", "everything", is_flag=True, help="Every hit.")(command))


def chosen_limit(limit: int | None, everything: bool, default: int | None = 10) -> int | None:
    if everything and limit:
        raise click.UsageError("Give either --limit or --all.")
    return None if everything else limit or default
