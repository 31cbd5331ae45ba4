"""A user's ADS libraries, read without changing them.

A plain read makes ADS rewrite a library's former bibcodes, and so does `docs(library/ID)` in a
search. Only a raw read leaves them alone. No reply is cached: it is one user's, and soon stale.
"""

import re
from collections.abc import Iterable
from typing import Any

from bibfed import Identifier, InputError, TransientError
from bibfed.plugin import Http, suggestion

_ID = re.compile(r"(?:https?://\S+libraries/)?([A-Za-z0-9_-]{22})/?")
_PAGE_SIZE = 2000


def listed(http: Http) -> list[dict[str, Any]]:
    """The user's own libraries and those shared with them, as ADS describes them."""
    reply = http.get("/biblib/libraries", cache=False)
    rows = reply.json("libraries")["libraries"]
    if not isinstance(rows, list) or not all(
        isinstance(row, dict) and row.get("id") and "name" in row for row in rows
    ):
        raise reply.unreadable("a list of libraries")
    return rows


def bibcodes(http: Http, names: Iterable[str]) -> list[Identifier]:
    """What the libraries with these names, ids or links hold."""
    rows = listed(http)
    codes = (code for name in names for code in _read(http, name.strip(), rows))
    return [Identifier("bibcode", code) for code in dict.fromkeys(codes)]


def _read(http: Http, name: str, rows: list[dict[str, Any]]) -> list[str]:
    path = f"/biblib/libraries/{_id(name, rows)}"
    codes: dict[str, None] = {}
    while True:
        before = len(codes)
        params = {"raw": "true", "start": before, "rows": _PAGE_SIZE}
        reply = http.get(path, params, accept=(400, 403, 410), cache=False)
        if reply.status == 403:
            raise InputError(f"The ADS library {name!r} is private. Ask its owner to share it.")
        if reply.status != 200:
            raise _unknown(name, rows)
        match reply.json():
            case {"documents": list(documents), "metadata": {"num_documents": int(total)}}:
                codes.update(dict.fromkeys(map(str, documents)))
            case _:
                raise reply.unreadable("a library")
        if len(codes) >= total:
            return list(codes)
        if len(codes) == before:
            raise TransientError(f"only {before:,} of the {total:,} works in {name!r} came")


def _id(name: str, rows: list[dict[str, Any]]) -> str:
    """The id of the library that is meant. An unlisted one may be another user's public library."""
    meant = [row for row in rows if name in (row["id"], row["name"])] or [
        row for row in rows if str(row["name"]).strip().casefold() == name.casefold()
    ]
    if len(meant) > 1:
        choices = ", ".join(f"{row['id']} (owned by {row.get('owner')})" for row in meant)
        raise InputError(f"Several ADS libraries are named {name!r}. Give an id: {choices}.")
    if meant:
        return str(meant[0]["id"])
    if unlisted := _ID.fullmatch(name):
        return unlisted[1]
    raise _unknown(name, rows)


def _unknown(name: str, rows: list[dict[str, Any]]) -> InputError:
    hint = suggestion(name, [str(row["name"]) for row in rows])
    return InputError(
        f"You have no ADS library {name!r}.{hint} `bibfed ads libraries` lists yours."
    )
