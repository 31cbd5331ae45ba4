"""INSPIRE-HEP for bibfed."""

from bibfed.plugin import Scheme, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `inspire`."""
    return [Source("inspire", "bibfed_inspire.backend:Inspire", resolve_by_default=True)]


@hookimpl
def bibfed_schemes() -> list[Scheme]:
    """Register INSPIRE's record numbers and citation keys as identifiers."""
    # A bare number could be anything, so the prefix or the address is required.
    page = r"(?:https?://)?inspirehep\.net/(?:api/)?(?:literature|record)/"
    pattern = rf"(?i)(?:inspire:\s*|{page})([1-9][0-9]{{0,8}})/?"
    # A bare texkey needs a capital, which a misspelt field lacks. SN:2011fe is a supernova.
    texkey = r"(?:(?i:texkey):\s*|(?!SN:|AT:)(?=[^:]*[A-Z]))([A-Za-z][\w.'+-]*:[12]\d{3}[a-z]{2,3})"
    return [
        Scheme("inspire", pattern, "https://inspirehep.net/literature/{}"),
        Scheme("texkey", f"(?a){texkey}"),
    ]
