"""The formats that come with bibfed, registered through the same hook as a plugin's."""

import re
from collections.abc import Callable

from bibfed.plugin.specs import Format, hookimpl

# The start of a file, past blank lines, comments and Markdown fences.
_TOP = r"\A(?:\s|(?://|#|```).*\n)*+"


def _finds(pattern: str) -> Callable[[str], bool]:
    return lambda head: re.search(pattern, head) is not None


def _is_table(head: str) -> bool:
    from bibfed.formats.csv_columns import find_header

    return find_header(head.splitlines()) is not None


# Where several recognise a file and its extension does not decide, the first is taken.
FORMATS = (
    Format(
        "jsonl",
        (".jsonl", ".ndjson"),
        read="bibfed.formats.jsonl:read",
        write="bibfed.formats.jsonl:write",
        by_line=True,
        sniff=_finds(_TOP + r'\{.*"(?:(?:format_version|identifiers)"\s*:|authors"\s*:\s*\[)'),
    ),
    Format(
        "csl",
        (".json", ".csl", ".csljson"),
        read="bibfed.formats.csl:read",
        write="bibfed.formats.csl:write",
        sniff=_finds(_TOP + r'(?:\[\s*[{\]]|\{(?!.*"(?:format_version|authors)"\s*:)\s*")'),
    ),
    Format(
        "ris",
        (".ris",),
        read="bibfed.formats.tagged.reader:read",
        write="bibfed.formats.ris:write",
        by_line=True,
        sniff=_finds(r"(?m)^[ \t]*TY[ \t]{1,2}-"),
    ),
    Format(
        "bibtex",
        (".bib", ".bibtex"),
        read="bibfed.formats.bibtex.reader:read",
        write="bibfed.formats.bibtex.writer:write",
        sniff=_finds(r"(?m)^[ \t]*@[ \t]*[A-Za-z]+\s*[{(]"),
    ),
    Format(
        "biblatex",
        (".biblatex",),
        read="bibfed.formats.bibtex.reader:read",
        write="bibfed.formats.bibtex.writer:write_biblatex",
    ),
    Format(
        "medline",
        (".nbib", ".medline"),
        read="bibfed.formats.tagged.reader:read",
        by_line=True,
        sniff=_finds(r"(?m)^(?:PMID[-–]\s*\d+|OWN - [A-Z]+)\s*\n[A-Z][A-Z\s]{1,3}[-–]\s"),
    ),
    Format(
        "wos",
        (".ciw", ".isi"),
        read="bibfed.formats.tagged.reader:read",
        by_line=True,
        sniff=_finds(r"(?m)^(?:PT [A-Z]\s*\n[A-Z][A-Z0-9] |FN .*\s+VR 1\.0)"),
    ),
    Format(
        "enw",
        (".enw",),
        read="bibfed.formats.tagged.reader:read",
        by_line=True,
        sniff=_finds(r"(?m)^%0 [A-Z].*\s+%\S "),
    ),
    Format(
        "csv",
        (".csv",),
        read="bibfed.formats.csv_table:read",
        write="bibfed.formats.csv_table:write",
        by_line=True,
        sniff=_is_table,
    ),
    Format("markdown", (".md", ".markdown"), write="bibfed.formats.markdown:write"),
)


@hookimpl
def bibfed_formats() -> tuple[Format, ...]:
    """The built-in formats."""
    return FORMATS
