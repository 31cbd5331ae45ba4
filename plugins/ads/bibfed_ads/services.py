"""ADS's metrics and export services."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from bibfed import Identifier, IncompleteWarning, InputError, NotFoundError, Record, TransientError
from bibfed.plugin import Http, suggestion

Work = str | Identifier | Record
Works = Work | Iterable[Work]
Find = Callable[[Sequence[Identifier]], list[Record]]
"""Looks up any number of identifiers in ADS."""

METRIC_TYPES = ("basic", "citations", "indicators", "histograms", "timeseries")
EXPORT_FORMATS = tuple(
    "bibtex bibtexabs ris endnote ads medlars procite refworks aastex icarus mnras soph dcxml "
    "refxml refabsxml votable rss custom".split()
)
_MAX_METRICS = 3000
_MAX_EXPORT = 2000


def metrics(http: Http, find: Find, works: Works, types: Sequence[str]) -> dict[str, Any]:
    """The reply of ADS's metrics service, with a warning for the works that it skipped."""
    for name in types:
        if name not in METRIC_TYPES:
            raise InputError(f"Unknown metrics {name!r}. There are {', '.join(METRIC_TYPES)}.")
    codes = _bibcodes(find, works)
    if len(codes) > _MAX_METRICS:
        raise InputError(f"ADS computes metrics for at most {_MAX_METRICS:,} works at once.")

    def fetch(codes: list[str]) -> dict[str, Any]:
        body = {"bibcodes": codes, **({"types": list(types)} if types else {})}
        reply = http.post("/metrics", json=body)
        if not isinstance(data := reply.json(), dict):
            raise reply.unreadable("metrics")
        return data

    def fetch_current() -> dict[str, Any]:
        data = fetch(codes)
        # Metrics know current bibcodes only. With none, "Error" is sent, with status 200.
        skipped = codes if "Error" in data else data.get("skipped bibcodes") or []
        known = _current_bibcodes(find, [Identifier("bibcode", code) for code in skipped])
        current = [known.get(Identifier("bibcode", code).key) or code for code in codes]
        if current != codes:
            data = fetch(list(dict.fromkeys(current)))
        if "Error" in data:
            raise NotFoundError(f"ADS has no metrics: {data.get('Error Info') or data['Error']}")
        return data

    data = http.retrying(fetch_current)
    _warn_missing(data.get("skipped bibcodes") or [])
    return data


def export(http: Http, find: Find, works: Works, format: str, template: str | None) -> str:
    """The text of ADS's export service, with a warning if works are missing from it."""
    if format not in EXPORT_FORMATS:
        hint = suggestion(format, EXPORT_FORMATS)
        raise InputError(f"ADS has no format {format!r}.{hint} It has {', '.join(EXPORT_FORMATS)}.")
    if (format == "custom") != bool(template):
        raise InputError("The format custom needs a template, and no other format takes one.")
    codes = _bibcodes(find, works)
    if len(codes) > _MAX_EXPORT and format.endswith(("xml", "votable", "rss")):
        raise InputError(f"ADS puts at most {_MAX_EXPORT:,} works into one XML document.")

    def fetch(batch: list[str]) -> tuple[str, int]:
        body = {"bibcode": batch, "sort": "no sort", **({"format": template} if template else {})}
        reply = http.post(f"/export/{format}", json=body, accept=(404,))
        if reply.status == 404:
            # ADS answers so when it knows none of the works, and when its own search failed.
            if _current_bibcodes(find, [Identifier("bibcode", code) for code in batch[:50]]):
                raise TransientError(f"ADS's export failed: {reply.message}", status=404)
            return "", 0
        data = reply.json("export")
        # Unknown bibcodes vanish from the export; only its message counts the rest.
        counts = (int(word) for word in str(data.get("msg")).split() if word.isdecimal())
        return str(data["export"]), next(counts, len(batch))

    batches = (codes[at : at + _MAX_EXPORT] for at in range(0, len(codes), _MAX_EXPORT))
    texts, counts = zip(*(http.retrying(partial(fetch, each)) for each in batches), strict=True)
    if not any(counts):
        raise NotFoundError(f"ADS has none of these works: {', '.join(codes[:10])}.")
    if sum(counts) < len(codes):
        _warn_missing(_not_exported(find, codes, sum(counts)))
    return "".join(texts)


def _not_exported(find: Find, codes: list[str], exported: int) -> list[str]:
    """What an export lacks. Two bibcodes of one work give one entry, and then it lacks nothing."""
    ids = [Identifier("bibcode", code) for code in codes]
    known = _current_bibcodes(find, ids)
    unknown = [each.value for each in ids if each.key not in known]
    missing = [f"{len(unknown)} of the bibcodes: {', '.join(unknown)}"] if unknown else []
    lost = len({known[each.key] for each in ids if each.key in known}) - exported
    return [*missing, f"an export of {lost} that its search finds"] if lost > 0 else missing


def _bibcodes(find: Find, works: Works) -> list[str]:
    """Each work's bibcode. Only works that come without one are looked up."""
    given = [works] if isinstance(works, str | Identifier | Record) else works
    ids = [_best_identifier(work) for work in given]
    if not ids:
        raise InputError("No works were given.")
    known = _current_bibcodes(find, [each for each in ids if each.scheme != "bibcode"])
    codes = [each.value if each.scheme == "bibcode" else known.get(each.key) for each in ids]
    unknown = [str(each) for each, code in zip(ids, codes, strict=True) if not code]
    if not any(codes):
        raise NotFoundError(f"ADS does not have {', '.join(unknown[:10])}.")
    _warn_missing(unknown, stacklevel=5)
    return list(dict.fromkeys(filter(None, codes)))


def _current_bibcodes(find: Find, ids: Sequence[Identifier]) -> dict[str, str | None]:
    """The bibcodes of those works that ADS has, by the key of each of their identifiers."""
    # The article's bibcode wins over its e-print's or its erratum's.
    hits = sorted(find(ids), key=lambda hit: hit.type not in ("preprint", "erratum"))
    return {each.key: hit.bibcode for hit in hits for each in hit.identifiers}


def _best_identifier(work: Work) -> Identifier:
    if not isinstance(work, Record):
        return Identifier.parse(work)
    if not work.identifiers:
        raise InputError(f"{work!r} has no identifier.")
    return Identifier("bibcode", work.bibcode) if work.bibcode else work.identifiers[0]


def _warn_missing(what: Sequence[str], stacklevel: int = 4) -> None:
    """Warn the caller of `Ads.metrics` or `Ads.export` of what ADS lacks, if anything."""
    if what:
        message = f"ADS does not have {', '.join(what)}."
        warnings.warn(message, IncompleteWarning, stacklevel=stacklevel)
