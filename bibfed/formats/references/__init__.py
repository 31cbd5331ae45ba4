"""Reading a reference from free text, in whichever citation style.

`markup` takes out the identifiers and the TeX, `authors` reads the names at the start, `locator`
finds the volume, pages and year, and `parser` parts what is left into title and venue.
"""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports

# The parser compiles many patterns, which a search or a look-up by identifier need not wait for.
if TYPE_CHECKING:
    from bibfed.formats.references.parser import parse_reference
else:
    __getattr__ = lazy_exports(__name__, {"bibfed.formats.references.parser": "parse_reference"})

__all__ = ["parse_reference"]
