import pytest

from bibfed import Author, Identifier, PartialDate, Record
from bibfed.formats.tex import macros
from bibfed.formats.tex.encode import to_tex
from tests.formats.support import (
    PAPER,
    PREPRINT,
    entry,
    essentials,
    needs_tex,
    only,
    parsed,
    typeset,
    written,
)


def test_an_entry():
    assert written([PAPER], "bibtex") == (
        r"""@article{dust,
  author = {van Dishoeck, Ewine F. and Pe{\~{n}}a, Jr., Jos{\'{e}}},
  title = {{M{\"{u}}ller's dust \& gas at $z_1 > 2$: 100\% of it}},
  journal = {Astronomy \& Astrophysics},
  volume = {542},
  number = {3},
  pages = {10--16},
  year = {2012},
  month = jun,
  doi = {10.1234/a_b},
  publisher = {EDP Sciences},
  eprint = {1204.4485},
  archiveprefix = {arXiv},
  adsurl = {https://ui.adsabs.harvard.edu/abs/2012A%26A...542A..16R},
  url = {https://example.org/a_b?x=1&y=%20},
  keywords = {dust, ISM: clouds},
  abstract = {We find dust.},
}
"""
    )


def test_a_preprint_says_where_it_is():
    text = written([PREPRINT], "bibtex")
    assert "author = {{Planck Collaboration} and others}" in text
    assert "howpublished = {arXiv preprint arXiv:2001.01230}" in text
    text = written([PREPRINT], "biblatex")
    assert text.startswith("@online{idea,")
    assert "date = {2020-01}" in text
    assert "eprinttype = {arxiv}" in text


def test_type_and_unknown_fields_survive():
    record = entry(r"title = {T}, school = {MIT}, mine = {a_b \foo{c}}", kind="mastersthesis")
    text = written([record], "bibtex")
    assert text.startswith("@mastersthesis{key,")
    assert "school = {MIT}" in text
    assert r"mine = {a_b \foo{c}}" in text


def test_the_records_fields_win_over_a_preprints_leftovers():
    preprint = entry(
        "journal = {arXiv e-prints}, pages = {arXiv:1204.4485}, eid = {arXiv:1204.4485},"
        "doi = {10.48550/arXiv.1204.4485}, owner = {me}"
    )
    assert "journal = {arXiv e-prints}" in written([preprint], "bibtex")
    merged = PAPER.replace(extra=preprint.extra, pages=None, keys=["new", "old"])
    text = written([merged], "biblatex")
    assert "arXiv" not in text
    assert "owner = {me}" in text
    assert "ids = {old}" in text


def test_keys_are_kept_readable_and_unique():
    new = Record(
        title="The Émile problem", authors=[Author("de la Peña", "A.")], date=PartialDate(1998)
    )
    given = ["delapena1998emile", "Same", "same", "two words"]
    records = [new, new, Record(), *(Record(keys=[key]) for key in given)]
    assert [each.keys[0] for each in parsed(written(records, "bibtex"))] == [
        *("delapena1998emile-2", "delapena1998emile-3", "entry"),
        *("delapena1998emile", "Same", "same-2", "two_words"),
    ]


@pytest.mark.parametrize(
    "formula", [r"$\Lambda_c^+ \to \bar{K}^0$", r"$z \lesssim 2$", r"\(\frac{a}{b}\)", r"$M_\sun$"]
)
def test_sound_mathematics_is_kept(formula):
    assert to_tex(formula) == formula


AWKWARD = [
    "α Cen, M⊙, H₂O, cm⁻³, ≲ 5 ± 2 µm, 10″ and 星系 🌌",
    "Wałęsa, Þór, Đorđe, Nguyễn, «Ελλάς» and Пушкин; a‐b ﬁt",
    r"one { open, $5 or $10, ~ ^ # _ % \ | <b> &amp; -- '' ``",
    "} closed, $ alone",
    r"\input{x} \apj $\mine{x} \par \input y$ $M_{⊙} é$",
    r"$a^b^c$ $x_$ $\frac{1}$ $\left( x$ $\{$ $a & b$ $\text{a_b}$ $T_\rm{e}$ ${\bar x_1}_2$",
]


def every_macro():
    names = [*macros.LETTERS, *macros.SYMBOLS, *macros.SWITCHES, *macros.ARGUMENTS]
    names += [*macros.TEXT_BOXES, *macros.MATH_STAND_INS]
    return [rf"$\{name}{{a}}{{b}}$ $x_\{name}{{a}}{{b}}$" for name in names]


def every_character():
    codes = [*range(0xA1, 0x250), *range(0x391, 0x3D7), *range(0x2010, 0x22FF)]
    text = "".join(chr(code) for code in codes if chr(code).isprintable())
    return [" ".join(text[start : start + 30]) for start in range(0, len(text), 30)]


def awkward_records():
    return [
        Record(
            title=text,
            authors=[Author(text, text), Author(text, is_collaboration=True)][index % 3 :],
            type=kind,
            venue=text,
            volume=text,
            pages=text,
            publisher=text,
            identifiers=[Identifier("doi", f"10.1234/a_b#{index}")],
            keys=[text],
            extra={"bibtex": {"note": r"\url{http://a.org/~b_c%20d#e} & more", "editor": text}},
        )
        for index, text in enumerate(AWKWARD)
        for kind in ("article", "inproceedings", "thesis")
    ]


def test_awkward_text_reads_back():
    records = awkward_records()
    assert essentials(parsed(written(records, "bibtex"))) == essentials(records)


@needs_tex
def test_anything_builds_without_packages(tmp_path):
    records = [PAPER, PREPRINT, *awkward_records()]
    records.append(Record(authors=[Author("Zürich & Co", is_collaboration=True)], title="DNA α"))
    for style in ("alpha", "abbrv"):
        assert typeset(records, tmp_path, style).count(r"\bibitem") == len(records)
    records += [Record(title=title) for title in (*every_macro(), *every_character())]
    bibliography = typeset(records, tmp_path, "plain")
    assert bibliography.count(r"\bibitem") == len(records)
    assert r"{DNA {\ensuremath{\alpha}}}" in bibliography


@pytest.mark.parametrize(
    ("tags", "format", "entry_type"),
    [
        ("ELEC", "biblatex", "@online"),
        ("ELEC", "bibtex", "@misc"),
        ("GEN", "biblatex", "@misc"),
        ("THES\nM3  - Master's thesis", "bibtex", "@mastersthesis"),
        ("THES\nM3  - Doctoral dissertation", "bibtex", "@phdthesis"),
    ],
)
def test_a_type_that_records_have_no_name_for_crosses(tags, format, entry_type):
    record = only(f"TY  - {tags}\nTI  - Tides\nER  -\n")
    assert written([record], format).startswith(entry_type + "{")
