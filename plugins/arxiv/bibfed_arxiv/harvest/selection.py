"""What a harvest asks for: sets and days."""

import datetime as dt
import re
from collections.abc import Iterable

from bibfed import InputError, PartialDate
from bibfed.plugin import suggestion
from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES, Archive, Category

EARLIEST = dt.date(2005, 9, 16)
"""No record's last change is dated earlier, and the server refuses earlier days."""


def set_names(given: object) -> list[str]:
    """The OAI sets for categories, archives or set names. The empty name is all of arXiv."""
    many = given if isinstance(given, Iterable) else [given]
    if isinstance(given, str | Archive | Category):
        many = [given]
    names = sorted(map(str, many)) if isinstance(many, set | frozenset) else map(str, many)
    words = [word for name in names for word in re.split(r"\s*,\s*|\s+", name.strip())]
    sets = list(dict.fromkeys(map(_set_name, words))) if given is not None else []
    wanted = [name for name in sets if not any(name.startswith(f"{each}:") for each in sets)]
    return wanted or [""]


def _set_name(word: str) -> str:
    known = _known_sets()
    if name := {key.lower(): value for key, value in known.items()}.get(
        word.lower().removesuffix(".*")
    ):
        return name
    # The taxonomy may have grown, so the server judges a new subject of a known archive.
    if re.fullmatch(r"[\w-]+:[\w-]+:[\w-]+", word) and word.rpartition(":")[0] in known:
        return word
    raise InputError(
        f"arXiv has no set {word!r}.{suggestion(word, list(known))} "
        "`bibfed arxiv categories` lists the categories."
    )


def _known_sets() -> dict[str, str]:
    """The OAI set for each category, archive and set name."""
    known = {}
    for archive in ARCHIVES.values():
        group = "physics" if archive.group == "Physics" else archive.id
        if not getattr(archive, "is_legacy", False):
            # `physics` is also an archive, but as a set it is the whole group.
            known[archive.id] = group if group == archive.id else f"{group}:{archive.id}"
            known[f"{group}:{archive.id}"] = f"{group}:{archive.id}"
            subjects = (each.id for each in archive if "." in each.id)
            known |= {each: f"{group}:{each.replace('.', ':')}" for each in subjects}
    for each in CATEGORIES.values():
        if each.successor and each.id not in known:
            known[each.id] = known[each.successor]
    return known | {name: name for name in known.values()}


def days(
    since: str | dt.date | None, until: str | dt.date | None
) -> tuple[dt.date | None, dt.date | None]:
    """The first and last day. A year or month stands for all of it."""
    first = None if since is None else PartialDate.parse(since).start.date()
    last = None if until is None else PartialDate.parse(until).end.date()
    if first and last and first > last:
        raise InputError(f"The first day, {first}, is after the last, {last}.")
    if first and first > today():
        raise InputError(f"The first day, {first}, is still to come.")
    if last and last < EARLIEST:
        raise InputError(
            f"These are the days of a record's last change, and none is before {EARLIEST}."
        )
    return first, last


def today() -> dt.date:
    """The day in UTC, by which arXiv dates changes."""
    return dt.datetime.now(dt.UTC).date()
