"""The keys that a document cites, and the bibliography files that it names."""

from pathlib import Path

from bibfed.bibliography.documents.auxiliary import read_aux, read_bcf
from bibfed.bibliography.documents.document import Document
from bibfed.bibliography.documents.latex.reader import read_latex
from bibfed.bibliography.documents.markdown import read_markdown

READERS = {
    **dict.fromkeys((".tex", ".ltx", ".latex"), read_latex),
    **dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), read_markdown),
    ".aux": read_aux,
    ".bcf": read_bcf,
}


def read_document(path: Path, encoding: str | None = None) -> Document:
    """Read a file whose extension is among `READERS`, and the files that it draws in."""
    document = Document(path, encoding)
    READERS[path.suffix.lower()](document)
    return document
