"""DOIs. Case does not count in a DOI, but it does in arXiv's `doi:`."""

import re

from bibfed_arxiv.dialect.syntax import any_of

# A quote cannot be escaped, so these go as wildcards.
_SYNTAX = re.compile(r'["\\*?]')
# With five digits or two numbers after its last letter, few other DOIs share a DOI's digits.
_TELLING_END = re.compile(r"(?:\d{5}|\d[\W_]+\d)[\W\d_]*$")


def doi_query(doi: str) -> str:
    """Native text that finds a DOI in any usual spelling, and perhaps a few others."""
    return _pattern(doi) or any_of(f'doi:"{each}"' for each in (doi, doi.lower(), doi.upper()))


def _pattern(doi: str) -> str | None:
    """A term with a `?` for each letter, or None if that would find too many other DOIs."""
    if not _TELLING_END.search(doi.partition("/")[2]) and not _SYNTAX.search(doi):
        return None
    pattern = re.sub(r"[^\W\d_]", "?", _SYNTAX.sub("?", doi))
    # The first of two DOIs may be stored with a comma, but after a short number `*` is too wide.
    return f'doi:"{pattern}*"' if doi[-3:].isdigit() else f'doi:"{pattern}"'
