"""ADS's personal libraries, as far as they can be read."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from bibfed.testing import Request, Response

MAX_ROWS = 2000


@dataclass
class Library:
    """A library. With the permission `none` it is another user's, and is not listed."""

    name: str
    bibcodes: list[str]
    owner: str = "you"
    permission: str = "owner"
    public: bool = False

    @property
    def id(self) -> str:
        """22 characters that follow from the owner and name."""
        return sha256(f"{self.owner}/{self.name}".encode()).hexdigest()[:22]

    def metadata(self) -> dict[str, Any]:
        """What ADS says about the library."""
        return {
            "id": self.id,
            "name": self.name,
            "description": "My ADS library",
            "num_documents": len(self.bibcodes),
            "date_created": "2024-01-15T09:30:00.000000",
            "date_last_modified": "2024-06-01T17:45:00.000000",
            "permission": self.permission,
            "public": self.public,
            "num_users": 1,
            "owner": self.owner,
        }


def examples() -> list[Library]:
    """The sandbox's libraries."""
    thesis = ["1929PNAS...15..168H", "1998AJ....116.1009R", "1999ApJ...517..565P"]
    software = ["2013A&A...558A..33A", "2013PASP..125..306F"]
    return [Library("Thesis", thesis), Library("Software", software, "colleague", "read")]


def listing(libraries: Iterable[Library]) -> Response:
    """The reply of `GET /biblib/libraries`."""
    rows = [each.metadata() for each in libraries if each.permission != "none"]
    return Response.json({"count": len(rows), "libraries": rows})


def read(
    libraries: Iterable[Library], key: str, request: Request, current: Callable[[str], str | None]
) -> Response:
    """The reply of `GET /biblib/libraries/ID`. `current` gives a work's current bibcode.

    Unless it is `raw`, a read rewrites former bibcodes and omits those that the index lacks.
    """
    if not re.fullmatch(r"[\w-]{22}", key):
        return Response.json({"error": "Bad library ID was provided."}, 400)
    library = next((each for each in libraries if each.id == key), None)
    if not library:
        return Response.json({"error": "Library specified does not exist."}, 410)
    if library.permission == "none" and not library.public:
        return Response.json({"error": "You do not have the correct permissions."}, 403)
    params = {name: each[0] for name, each in request.params.items()}
    codes = sorted(library.bibcodes)
    if params.get("raw", "").lower() != "true":
        library.bibcodes = list(dict.fromkeys(current(code) or code for code in codes))
        codes = list(filter(current, library.bibcodes))
    start, rows = int(params.get("start", 0)), min(int(params.get("rows", 20)), MAX_ROWS)
    documents = codes[start : start + rows]
    return Response.json({"documents": documents, "metadata": library.metadata(), "updates": {}})
