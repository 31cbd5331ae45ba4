"""The files that LaTeX writes for the bibliography: .aux for BibTeX, and .bcf for Biber."""

import glob
import re
from xml.etree import ElementTree

from bibfed.bibliography.documents.document import Document
from bibfed.errors import FormatError

# biblatex has put the number of the section before the key since version 3.17.
_AUX_COMMAND = re.compile(
    r"\\(citation|abx@aux@cite(?:\{\d+\}(?=\{))?|bibdata|bibcite|@input) *\{([^{}\n]*)\}"
)
# Classes and styles cite these to pass options to BibTeX.
_CONTROL_KEY = re.compile(r"(?:REVTEX|apsrev|aipnum|aipauth|apsrmp)\d\dControl|biblatex-control")


def read_aux(document: Document) -> None:
    """Read a .aux file, and those of the parts that it includes."""
    pending, seen = [document.path], {document.path.resolve()}
    typeset = set()
    while pending:
        for command, value in _AUX_COMMAND.findall(document.text_of(pending.pop(0))):
            if command == "bibdata":
                document.add_bibtex_files(value)
            elif command == "bibcite":
                typeset.add(value)
            elif command != "@input":
                document.cite(key for key in value.split(",") if not _CONTROL_KEY.fullmatch(key))
            elif (part := document.find([value], "TEXINPUTS")) and part.resolve() not in seen:
                seen.add(part.resolve())
                pending.append(part)
    if document.bibliographies:
        return
    # biblatex names its files only in the .bcf.
    if (control := document.path.with_suffix(".bcf")).is_file():
        _read_control_file(document, document.text_of(control))
    else:  # Without a .bib file, these are the document's own \bibitems.
        document.own_keys |= typeset


def read_bcf(document: Document) -> None:
    """Read biblatex's control file."""
    _read_control_file(document, document.text_of(document.path))


def _read_control_file(document: Document, text: str) -> None:
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise FormatError(
            f"Cannot read {document.path.with_suffix('.bcf')}: {error}. "
            "Run LaTeX to its end, or give the .tex file."
        ) from error
    document.processor = "biber"
    for source in root.iterfind(".//{*}datasource"):
        name = (source.text or "").strip()
        is_pattern = source.get("glob") == "true"
        matches = glob.glob(name, root_dir=document.path.parent) if is_pattern else []  # noqa: PTH207
        for each in sorted(matches) or [name]:
            document.add_bibliography(each)
    for key in root.iterfind(".//{*}citekey"):
        if members := key.get("members"):
            document.own_keys.add(key.text or "")
        document.cite(members.split(",") if members else [key.text or ""])
