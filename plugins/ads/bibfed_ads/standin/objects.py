"""ADS's object service, with a few objects in place of SIMBAD and NED."""

import re
from math import cos, hypot, radians
from typing import Any, NamedTuple

from bibfed import Record


class SkyObject(NamedTuple):
    """An object's names, its position in degrees, and its ids. Those of SIMBAD are made up."""

    names: tuple[str, ...]
    position: tuple[float, float]
    simbid: str | None
    nedid: str | None


OBJECTS = (
    SkyObject(("M 3",), (205.548, 28.377), "1003", "MESSIER_003"),
    SkyObject(("M 31", "NGC 224", "Andromeda"), (10.685, 41.269), "1031", "MESSIER_031"),
    SkyObject(("M 87", "NGC 4486", "Virgo A"), (187.706, 12.391), "1087", "MESSIER_087"),
    SkyObject(("Sgr A*", "Sagittarius A*"), (266.417, -29.008), "2001", None),
    SkyObject(("GW170817",), (197.450, -23.381), None, "GW_170817"),
)
_VALUE = r'"[^"]*"|[^\s()"]+'
_TERM = re.compile(rf"\bobject:(?:{_VALUE}|\([^()]*\))")
_CONE = re.compile(r"([\d.]+) ([-+]?[\d.]+)(?::([\d.]+))?")
_DEFAULT_RADIUS = 2 / 60


def tags(field: str, record: Record) -> list[str]:
    """The `simbid` or `nedid` of each object that a record's title names."""
    words = f" {record.title} ".lower()
    named = (
        each
        for each in OBJECTS
        if any(f" {form.lower()} " in words for n in each.names for form in (n, _compact(n)))
    )
    return [tag for each in named if (tag := getattr(each, field))]


def identify(payload: dict[str, Any]) -> dict[str, Any]:
    """The reply of `POST /objects`: what SIMBAD has for each name."""
    if not (names := payload.get("objects")):
        return _fault("No identifiers/objects found in POST body")
    ids = {name: _id(name, "simbid") for name in names}
    return {
        name: {"id": ids[name], "canonical": name} if ids[name] != "0" else None for name in ids
    }


def translate(payload: dict[str, Any]) -> dict[str, Any]:
    """The reply of `POST /objects/query`.

    The service replaces text, so it spoils a query in which one name is a part of another.
    """
    given = payload.get("query") or ""
    query = given[0] if isinstance(given, list) else given
    terms = _TERM.findall(query)
    values = (value for term in terms for value in re.findall(_VALUE, term.partition(":")[2]))
    names = [each.strip('" ') for each in values if each not in ("AND", "OR", "NOT")]
    if not any(names):
        return _fault("No identifiers/objects found in Solr object query")
    if len(terms) == 1 and (cone := _CONE.fullmatch(names[0])):
        return {"query": query.replace(terms[0], _within(cone))}
    for term in terms:
        forms = [term.replace("object:", "=abs:")]
        for field in ("simbid", "nedid"):
            form = term.replace("object:", f"{field}:")
            for name in names:
                form = form.replace(name, _id(name, field))
            forms.append(form)
        query = query.replace(term, f"(({' OR '.join(forms)}) database:astronomy)")
    return {"query": query}


def _within(cone: re.Match[str]) -> str:
    ra, dec, radius = float(cone[1]), float(cone[2]), float(cone[3] or _DEFAULT_RADIUS)
    near = [
        each
        for each in OBJECTS
        if hypot((each.position[0] - ra) * cos(radians(dec)), each.position[1] - dec) <= radius
    ]
    ids = {f: [getattr(o, f) for o in near if getattr(o, f)] for f in ("simbid", "nedid")}
    return "(" + " OR ".join(f"{f}:({' OR '.join(ids[f])})" for f in ids if ids[f]) + ")"


def _id(name: str, field: str) -> str:
    known = (each for each in OBJECTS if _compact(name) in map(_compact, each.names))
    return next((getattr(each, field) for each in known), None) or "0"


def _compact(name: str) -> str:
    return name.replace(" ", "").lower()


def _fault(reason: str) -> dict[str, str]:
    return {"Error": "Unable to get results!", "Error Info": reason}
