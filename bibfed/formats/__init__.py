"""Reading and writing bibliographies. Each format's module loads on first use."""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports

if TYPE_CHECKING:
    from bibfed.formats.bibtex.editing import BibEntry, BibFile
    from bibfed.formats.decoding import decode
    from bibfed.formats.detection import detect, format_for
    from bibfed.formats.reading import Entries, read, scan
    from bibfed.formats.writing import write
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "bibfed.formats.bibtex.editing": "BibEntry BibFile",
            "bibfed.formats.decoding": "decode",
            "bibfed.formats.detection": "detect format_for",
            "bibfed.formats.reading": "Entries read scan",
            "bibfed.formats.writing": "write",
        },
    )

__all__ = [
    "BibEntry",
    "BibFile",
    "Entries",
    "decode",
    "detect",
    "format_for",
    "read",
    "scan",
    "write",
]
