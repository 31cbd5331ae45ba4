"""Federated bibliographic search: one query, several sources, one record per work."""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports
from bibfed._version import __version__
from bibfed.model import schemes as _schemes

if TYPE_CHECKING:
    from bibfed.bibliography.check.results import CheckedEntry, CheckResults, FixedFile
    from bibfed.bibliography.cite import CitedKey, CitedKeys
    from bibfed.bibliography.upgrade import Finding, Upgrade
    from bibfed.client import Client, resolve, search
    from bibfed.errors import (
        AmbiguousError,
        AuthError,
        BibfedError,
        BibfedWarning,
        FormatError,
        IdentifierError,
        IncompleteError,
        IncompleteWarning,
        InputError,
        NetworkError,
        NotFoundError,
        QueryError,
        QuotaError,
        RateLimitError,
        SettingsError,
        SourceError,
        TransientError,
    )
    from bibfed.federation.lookup.answers import Answer, Answers
    from bibfed.federation.reports import Report
    from bibfed.federation.results import Results
    from bibfed.federation.search.facets import Facets
    from bibfed.federation.search.plan import Explanation, SourcePlan
    from bibfed.federation.search.request import Sort
    from bibfed.federation.search.stream import Stream
    from bibfed.federation.sources import Progress
    from bibfed.formats import Entries, read, scan, write
    from bibfed.formats.decisions import read_decisions
    from bibfed.model.author import Author
    from bibfed.model.dates import PartialDate
    from bibfed.model.identifier import Identifier
    from bibfed.model.record import Link, Notice, Record
    from bibfed.query.builder import Q
    from bibfed.query.tree import Query
    from bibfed.resolver import Decision, Merged, Pair, merge
    from bibfed.resolver.differences import Difference
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "bibfed.client": "Client resolve search",
            "bibfed.errors": "AmbiguousError AuthError BibfedError BibfedWarning "
            "FormatError IdentifierError IncompleteError "
            "IncompleteWarning InputError NetworkError NotFoundError "
            "QueryError QuotaError RateLimitError SettingsError "
            "SourceError TransientError",
            "bibfed.federation.lookup.answers": "Answer Answers",
            "bibfed.federation.search.plan": "Explanation SourcePlan",
            "bibfed.federation.search.facets": "Facets",
            "bibfed.federation.reports": "Report",
            "bibfed.federation.sources": "Progress",
            "bibfed.federation.search.request": "Sort",
            "bibfed.federation.results": "Results",
            "bibfed.federation.search.stream": "Stream",
            "bibfed.bibliography.check.results": "CheckedEntry CheckResults FixedFile",
            "bibfed.resolver.differences": "Difference",
            "bibfed.bibliography.cite": "CitedKey CitedKeys",
            "bibfed.bibliography.upgrade": "Finding Upgrade",
            "bibfed.formats": "Entries read scan write",
            "bibfed.formats.decisions": "read_decisions",
            "bibfed.model.author": "Author",
            "bibfed.model.dates": "PartialDate",
            "bibfed.model.identifier": "Identifier",
            "bibfed.model.record": "Link Notice Record",
            "bibfed.query.builder": "Q",
            "bibfed.query.tree": "Query",
            "bibfed.resolver": "Decision Merged Pair merge",
        },
    )

__all__ = [
    "AmbiguousError",
    "Answer",
    "Answers",
    "AuthError",
    "Author",
    "BibfedError",
    "BibfedWarning",
    "CheckResults",
    "CheckedEntry",
    "CitedKey",
    "CitedKeys",
    "Client",
    "Decision",
    "Difference",
    "Entries",
    "Explanation",
    "Facets",
    "Finding",
    "FixedFile",
    "FormatError",
    "Identifier",
    "IdentifierError",
    "IncompleteError",
    "IncompleteWarning",
    "InputError",
    "Link",
    "Merged",
    "NetworkError",
    "NotFoundError",
    "Notice",
    "Pair",
    "PartialDate",
    "Progress",
    "Q",
    "Query",
    "QueryError",
    "QuotaError",
    "RateLimitError",
    "Record",
    "Report",
    "Results",
    "SettingsError",
    "Sort",
    "SourceError",
    "SourcePlan",
    "Stream",
    "TransientError",
    "Upgrade",
    "__version__",
    "merge",
    "read",
    "read_decisions",
    "resolve",
    "scan",
    "search",
    "write",
]


def __dir__() -> list[str]:
    return __all__


def _plugin_schemes() -> list[_schemes.Scheme]:
    from bibfed.plugin.registry import installed

    return list(installed().schemes.values())


_schemes.providers.append(_plugin_schemes)
