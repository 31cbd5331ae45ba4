import io
import shutil
import subprocess

import bibtexparser
import pytest

import bibfed
from bibfed import Author, Identifier, Link, PartialDate, Record
from bibfed.formats import Entries, scan

FORMATS = ("bibtex", "biblatex", "ris", "csl", "csv", "jsonl")

PAPER = Record(
    title="Müller's dust & gas at $z_1 > 2$: 100% of it",
    authors=[Author("van Dishoeck", "Ewine F."), Author("Peña", "José", "Jr.")],
    date=PartialDate(2012, 6),
    type="article",
    venue="Astronomy & Astrophysics",
    volume="542",
    issue="3",
    pages="10-16",
    publisher="EDP Sciences",
    abstract="We find dust.",
    keywords=["dust", "ISM: clouds"],
    links=[Link("https://example.org/a_b?x=1&y=%20")],
    identifiers=[
        Identifier("arxiv", "1204.4485"),
        Identifier("doi", "10.1234/a_b"),
        Identifier("bibcode", "2012A&A...542A..16R"),
    ],
    keys=["dust"],
)
PREPRINT = Record(
    title="On a new idea",
    authors=[Author("Planck Collaboration", is_collaboration=True)],
    more_authors=True,
    date=PartialDate(2020, 1),
    type="preprint",
    identifiers=[Identifier("arxiv", "2001.01230")],
    keys=["idea"],
)

needs_tex = pytest.mark.skipif(
    not (shutil.which("bibtex") and shutil.which("pdflatex")), reason="TeX is not installed"
)


def written(records, format, **options):
    stream = io.StringIO()
    bibfed.write(records, stream, format, **options)
    return stream.getvalue()


def parsed(data, format=None, **options):
    """Like `read`, without the warning."""
    stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
    return Entries(scan(stream, format, **options))


def fields_of(text):
    """Each entry's type and raw values by key, as an outside parser reads them."""
    library = bibtexparser.parse_string(text, parse_stack=[])
    assert not library.failed_blocks
    return {
        entry.key: {"@": entry.entry_type, **{f.key.lower(): f.value for f in entry.fields}}
        for entry in library.entries
    }


def converted(text, format="bibtex", **options):
    return written(bibfed.read(io.StringIO(text)), format, **options)


def only(text, format=None):
    entries = parsed(text, format)
    assert entries.complete, entries.problems
    (record,) = entries
    return record


def entry(fields, kind="article", key="key"):
    return only(f"@{kind}{{{key},\n{fields}\n}}")


def essentials(records):
    return [(each.title, each.authors, each.more_authors, each.identifiers) for each in records]


def typeset(records, folder, style):
    """Run bibtex and pdflatex, which must both succeed, and return the bibliography's TeX."""
    bibfed.write(records, folder / "refs.bib")
    (folder / "paper.aux").write_text(
        f"\\citation{{*}}\n\\bibstyle{{{style}}}\n\\bibdata{{refs}}\n"
    )
    (folder / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\bibliography{refs}\end{document}"
    )
    for command in (["bibtex"], ["pdflatex", "-interaction=nonstopmode", "-halt-on-error"]):
        done = subprocess.run(
            [*command, "paper"], cwd=folder, capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == 0, done.stdout[-1500:]
    return (folder / "paper.bbl").read_text("utf-8")
