r"""Reading the references of a .bbl file, or of any TeX text with `\bibitem`s."""

import re
from dataclasses import replace

from bibfed.errors import FormatError
from bibfed.formats import references as free_text
from bibfed.formats.tex.decode import group_at
from bibfed.model.reference import Reference

_COMMENT = re.compile(r"(\\.|https?://[^\s{}]+(?=\}))|%.*\n?[ \t]*")
_ITEM = re.compile(r"\\(bibitem|harvarditem)(?=\s*[\[{])")
_END = re.compile(r"\\end\s*\{(?:mcite)?thebibliography\}")
_BIBLATEX = re.compile(
    r"(?m)^% \$ biblatex (?:auxiliary file|bbl format)|^\s*\\entry\{[^{}\n]*\}\{\w+\}"
)
_ENVIRONMENT = re.compile(
    r"(?m)^[^%\n]{0,200}\\begin\s*\{(?:mcite)?thebibliography\}|^\s*\\bibitem\b"
)
_GROUPING = re.compile(r"\\.|[{}\]]")
_KEY = re.compile(r"\s*\{([^{}]*)\}")


def is_bbl(text: str) -> bool:
    """Whether a text is a typeset bibliography, of BibTeX or of biblatex."""
    return bool(_ENVIRONMENT.search(text) or _BIBLATEX.search(text))


def read_bbl(text: str) -> list[Reference]:
    """The items of a bibliography, each under its key. Raises FormatError for biblatex's form."""
    if _BIBLATEX.search(text):
        raise FormatError("this .bbl is biblatex's, which is not read. Give the .bib file instead")
    references: list[Reference] = []
    parts = _ITEM.split(_COMMENT.sub(r"\1", text))
    for command, item in zip(parts[1::2], parts[2::2], strict=True):
        item = _END.split(item, maxsplit=1)[0].lstrip()
        start = _end_of_label(item)
        for _ in range(2 if command == "harvarditem" else 0):  # Its authors and year, for citing.
            start += len(item[start:]) - len(item[start:].lstrip())
            start = group[1] if (group := group_at(item, start)) else start
        key = _KEY.match(item, start)
        previous = references[-1].cited.authors if references else ()
        reference = free_text.parse_reference(
            " ".join(item[key.end() if key else start :].split()), previous
        )
        if key and (name := key[1].strip()):
            reference = replace(reference, label=name, cited=reference.cited.replace(keys=(name,)))
        references.append(reference)
    return references


def _end_of_label(item: str) -> int:
    """Where the label in square brackets ends, which may hold more of them inside braces."""
    depth = 0
    for mark in _GROUPING.finditer(item) if item.startswith("[") else ():
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if mark[0] == "]" and depth <= 0:
            return mark.end()
    return 0
