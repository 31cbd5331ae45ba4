"""`object:` in a native query. ADS's search refuses it, so its object service translates it."""

import re
from typing import Any

from bibfed import QueryError, SourceError, TransientError
from bibfed.plugin import Http

_QUOTED = r'"(?:\\.|[^"\\])*"'
_TOKEN = re.compile(
    rf"""(?P<field>(?<![\w.])object:\s*)
      | (?P<bracket>[()])
      | (?P<operator>(?:AND|OR|NOT)(?![^\s()"]))
      | (?P<value>{_QUOTED}|[^\s()"+-][^\s()"]*)""",
    re.VERBOSE | re.IGNORECASE,
)


class Objects:
    """Translates queries, and asks about each object once."""

    def __init__(self, http: Http) -> None:
        self._http = http
        self._known: dict[str, str] = {}

    def translate(self, query: str) -> str:
        """The query with a condition that the search understands in place of each object."""
        depth: int | None = None  # Of the brackets since `object:`; None outside that field.

        def replace(token: re.Match[str]) -> str:
            nonlocal depth
            if token["field"]:
                depth = depth or 0
                return ""
            if depth is None or token["operator"]:
                return token[0]
            depth += {"(": 1, ")": -1}.get(token[0], 0)
            if depth <= 0:
                depth = None
            return self._condition(token[0]) if token["value"] else token[0]

        translated = _TOKEN.sub(replace, query)
        if depth is not None:
            raise QueryError('object: needs a name after it, as in object:"M 31"')
        return translated

    def _condition(self, name: str) -> str:
        if name not in self._known:
            self._known[name] = self._ask(name)
        return self._known[name]

    def _ask(self, name: str) -> str:
        # One name at a time: given M3 and M31 together, the service replaces the one in the other.
        condition = self._post("/objects/query", {"query": [f"object:{name}"]}).get("query")
        if not isinstance(condition, str):
            raise TransientError("ADS's object service sent no query")
        plain = name.strip('" ')
        if not condition.strip("() "):
            raise QueryError(f"ADS knows no object at {plain!r}. Try a larger radius")
        # The id 0 stands both for an unknown name and for a catalogue that did not answer.
        lacking = re.findall(r'\b(simbid|nedid):"? *0 *"?(?![^\s)])', condition)
        if "simbid" in lacking and self._post("/objects", {"objects": [plain]}).get(plain):
            raise TransientError(f"SIMBAD did not answer ADS's question about {plain!r}")
        if len(lacking) == 2:
            raise QueryError(
                f"ADS finds no object {plain!r} in SIMBAD or NED. "
                f'Check the name, or search for it as text with =abs:"{plain}"'
            )
        return condition

    def _post(self, path: str, body: dict[str, list[str]]) -> dict[str, Any]:
        reply = self._http.post(path, json=body)
        if not isinstance(data := reply.json(), dict):
            raise reply.unreadable("an answer about an object")
        if "Error" in data:  # It comes with status 200.
            reason = data.get("Error Info") or data["Error"]
            raise SourceError(f"ADS's object service failed: {reason}")
        return data
