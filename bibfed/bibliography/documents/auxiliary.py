"""The files that LaTeX writes for the bibliography: .aux for BibTeX, and .bcf for Biber."""

import re
from pathlib import Path
from xml.etree import ElementTree

from bibfed.bibliography.documents.document import Document
from bibfed.errors import FormatError

# biblatex has put the number of the section before the key since version 3.17.
_AUX_COMMAND = re.compile(
    r"\\(citation|abx@aux@cite(?:\{\d+\}(?=\{))?|bibdata|bibcite|@input) *\{([^{}\n]*)\}"
)
# Classes and styles cite these to pass options to BibTeX.
_CONTROL_KEY = re.compile(r"[A-Za-z]+4\dControl|(?:biblatex|achemso)-control")
# REVTeX turns footnotes into entries of its own file.
_FOOTNOTE_KEY = re.compile(r"Note\d+")
_USERS_ENTRY = re.compile(r"(?im)^@(?!control|footnote|comment)")


def read_aux(document: Document) -> None:
    """Read a .aux file, and those of the parts that it includes."""
    pending, seen = [document.path], {document.path.resolve()}
    cited: list[str] = []
    names: list[str] = []
    typeset = set()
    while pending:
        for command, value in _AUX_COMMAND.findall(document.text_of(pending.pop(0))):
            if command == "bibdata":
                names += value.split(",")
            elif command == "bibcite":
                typeset.add(value)
            elif command != "@input":
                cited += value.split(",")
            elif (part := document.find([value], "TEXINPUTS")) and part.resolve() not in seen:
                seen.add(part.resolve())
                pending.append(part)
    if generated := [each for each in names if _is_generated(each, document)]:
        names = [each for each in names if each not in generated]
        cited = [key for key in cited if not _FOOTNOTE_KEY.fullmatch(key)]
    document.cite(key for key in cited if not _CONTROL_KEY.fullmatch(key))
    document.add_bibtex_files(",".join(names), _source_folder(document.path))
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


def _is_generated(name: str, document: Document) -> bool:
    """Whether a .bib file is one that REVTeX, biblatex or achemso writes on each run."""
    job = document.path.stem
    if name not in (f"{job}Notes", f"{job}-blx", f"acs-{job}"):
        return False
    path = document.find([f"{name}.bib"], "BIBINPUTS")
    return not (path and _USERS_ENTRY.search(document.text_of(path)))


def _source_folder(path: Path) -> list[Path]:
    """The folder of the .tex file, if LaTeX wrote its output into one below that."""
    name = f"{path.stem}.tex"
    above = () if path.with_name(name).exists() else path.absolute().parents[1:3]
    return [folder for folder in above if (folder / name).exists()]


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
        document.add_bibliography((source.text or "").strip(), _source_folder(document.path))
    for key in root.iterfind(".//{*}citekey"):
        if members := key.get("members"):
            document.own_keys.add(key.text or "")
        document.cite(members.split(",") if members else [key.text or ""])
