"""What is read from BibTeX is written as it was typed, while it still says what the record says."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bibfed import Author, Record
from bibfed.resolver import combine
from tests.formats.support import PAPER, converted, fields_of, only, parsed, written

TYPED = r"""@ARTICLE{decay,
  author = {{Ortega y Ruiz}, Elena and {van Dam}, Els and {\noopsort{b}}Berg, T.},
  title = "{Observation of \decay{\Bs}{\Km\pip} in \emph{Medicago}}",
  Journal = jex,
  year = 2018,
  month = jul # "--" # aug,
  pages = {1-9},
  eprint = {1804.00001},
  archivePrefix = {arXiv},
  note = {See \href{https://example.org/a_b}{the mirror} and \cite{other}},
  annote = {One.

Two.},
  abstract = {},
}
"""
STRINGS = '@string{j = "Journal"}\n\n@string{jex = j # { of Examples}}\n\n'


def changes(text, records, format="bibtex", **options):
    """How the one entry written for these records differs from the last one in the text."""
    old = list(fields_of(text).values())[-1]
    (new,) = fields_of(written(records, format, **options)).values()
    return {name: new.get(name) for name in old | new if old.get(name) != new.get(name)}


def test_an_entry_is_written_as_typed():
    text = converted(STRINGS + TYPED)
    assert text.startswith(STRINGS)
    assert text.endswith(TYPED)
    assert converted(text) == text


def test_it_survives_json_lines_with_just_the_strings_that_it_needs():
    lines = converted("@string{unused = {U}}" + STRINGS + TYPED, "jsonl")
    assert json.loads(lines)["format_version"] == 1
    assert converted(lines).endswith(STRINGS + TYPED)
    assert "unused" not in lines


def test_layout_and_neighbours_do_not_change_a_record():
    other = "% Saved today\n@string{u = {U}}@book{b, title = u}\n"
    other += (STRINGS + TYPED).replace(" = ", "\t=  ").replace("\n", "\r\n")
    assert parsed(other)[1] == only(STRINGS + TYPED)


def test_normalize_rebuilds_it():
    text = converted("% mine\n" + STRINGS + TYPED, normalize=True)
    assert text.startswith("@article{decay,")
    assert fields_of(text)["decay"]["title"] == "{{Observation of BsKmpip in Medicago}}"
    assert fields_of(text)["decay"]["journal"] == "{Journal of Examples}"


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"title": "R&D"}, {"title": r"{{R\&D}}"}),
        ({"date": "2019"}, {"year": "{2019}", "month": None}),
        ({"venue": "Icarus", "volume": "3"}, {"journal": "{Icarus}", "volume": "{3}"}),
        ({"pages": None}, {"pages": None}),
        ({"identifiers": ["arXiv:1804.00001v3", "10.1234/a"]}, {"doi": "{10.1234/a}"}),
        ({"identifiers": []}, {"eprint": None, "archiveprefix": None}),
        ({"sources": ["local"], "citation_count": 3, "keys": ["new"]}, {}),
        (
            {"type": "inproceedings"},
            {"@": "inproceedings", "journal": None, "booktitle": "{Journal of Examples}"},
        ),
    ],
)
def test_only_a_changed_field_is_rebuilt(change, expected):
    assert changes(TYPED, [only(STRINGS + TYPED).replace(**change)]) == expected


def test_a_cut_author_list_is_rebuilt():
    found = changes(TYPED, [only(STRINGS + TYPED)], max_authors=1)
    assert found == {"author": "{Ortega y Ruiz, Elena and others}"}


def test_changes_in_extra_are_followed():
    record = only(STRINGS + TYPED)
    fields = {**record.extra["bibtex"], "note": "R&D", "mine": "a_b"}
    del fields["annote"]
    record = record.replace(extra={**record.extra, "bibtex": fields})
    assert changes(TYPED, [record]) == {"note": r"{R\&D}", "mine": "{a_b}", "annote": None}


def test_fields_that_repeat_a_value_change_with_it():
    text = "@article{a, journal={J}, journaltitle={J}, date={2020-05-06}, year=2020, day=6}"
    assert changes(text, [only(text).replace(venue="K", date="2021-01-02")]) == {
        "journal": "{K}",
        "journaltitle": "{K}",
        "date": "{2021-01-02}",
        "year": "{2021}",
        "month": "jan",
        "day": None,
    }


def test_an_identifier_outlives_the_field_or_key_that_held_it():
    text = "@article{2012A&A...542A..16R, journal = {arXiv preprint arXiv:1204.4485}}"
    record = only(text).replace(type="article", venue="Icarus", keys=["new"])
    back = only(written([record], "bibtex"))
    assert (back.venue, back.identifiers) == ("Icarus", record.identifiers)


def test_a_merged_entry_takes_each_field_as_a_member_typed_it():
    published = r"""@Article{pub, author = {Lind, M. and others}, title = {On \emph{Tides}},
        journal = {\apj}, volume = 1, pages = {2}, year = 2020, annote = {A.

        B.}}"""
    preprint = r"""@misc{pre, author = {{Lind}, Maren and {van Dam}, Els}, title = {On Tides},
        year = 2019, eprint = "1901.00001", archivePrefix = "arXiv", mine = {\x},
        howpublished = {Submitted}, annote = {\emph{C}}}"""
    assert changes(published, [combine([only(preprint), only(published)])]) == {
        "author": "{{Lind}, Maren and {van Dam}, Els}",
        "eprint": '"1901.00001"',
        "archiveprefix": '"arXiv"',
        "annote": "{A.\n\n        B.; \\emph{C}}",
        "mine": r"{\x}",
        "ids": "{pre}",
    }


def test_a_typed_preprint_merged_with_a_found_article_cites_the_article():
    text = r"""@article{pre, title = {M\"uller's dust \& gas at $z_1 > 2$: 100\% of {it}},
        journal = {arXiv e-prints}, eid = {arXiv:1204.4485}, pages = {arXiv:1204.4485},
        year = 2011}"""
    found = changes(text, [combine([only(text), PAPER.replace(keys=[], sources=["ads"])])])
    assert "title" not in found
    assert (found["journal"], found["pages"]) == (r"{Astronomy \& Astrophysics}", "{10--16}")
    assert (found["year"], found["eid"], found["eprint"]) == ("{2012}", None, "{1204.4485}")


def test_each_dialect_gets_the_fields_that_it_lacks():
    text = r"@online{a, journaltitle = {\emph{J}}, date = {2021-03-17}}"
    added = {"journal": r"{\emph{J}}", "year": "{2021}", "month": "mar"}
    assert changes(text, parsed(text)) == added
    assert changes(text, parsed(text), "biblatex") == {}
    text = "@article{a, journal = jex, year = 2021, month = mar, archivePrefix = {arXiv}}"
    added = {"journaltitle": "jex", "date": "{2021-03}", "eprinttype": "{arxiv}"}
    assert changes(text, parsed(text), "biblatex") == added
    assert "date" not in changes(TYPED, parsed(TYPED), "biblatex")


@pytest.mark.parametrize(
    ("typed", "mended"),
    [
        ("pages = 1-10", "pages = {1-10}"),
        ("url = https://a.org/b", "url = {https://a.org/b}"),
        (r'title = "M\"uller"', r"title = {M\"uller}"),
        (r"title = {a \} b}", r"title = {a \textbraceright{} b}"),
        ("funding_text\xa01 = {a}", "funding_text-1 = {a}"),
        ("keywords = {a}, keywords = {b}", "keywords = {a, b}"),
        ("note = {}, note = {a}, note = {a}", "note = {a}"),
        ("note = {a}, note = {b}", "note = {a},\n  note = {b}"),
        (
            r"author = {Lind, M., Berg, T., \& Ruiz, E.}",
            "author = {Lind, M. and Berg, T. and Ruiz, E.}",
        ),
        ("editor = {{van Dam}, E. and Berg, T.,}", "editor = {{van Dam}, E. and Berg, T.}"),
        ("note = {a\x1b[2J}", "note = {a[2J}"),
        (r"file = {C:\papers\}", r"file = {C:\papers\}"),
    ],
)
def test_what_bibtex_could_not_read_is_mended(typed, mended):
    assert converted(f"@misc{{a, {typed}}}") == f"@misc{{a,\n  {mended},\n}}\n"


@pytest.mark.parametrize("typed", [5, "text", [], [1], ["words"], ["@misc{a, title = {open"]])
def test_a_record_with_something_else_for_its_typed_entry_is_rebuilt(typed):
    record = PAPER.replace(extra={"typed": {"bibtex": typed}})
    assert written([record], "bibtex") == written([PAPER], "bibtex")


def test_an_extended_name_is_respelt_only_for_bibtex():
    text = "@misc{a, author = {{van Dam}, Els and family=Berg, given=Tom, prefix=van den}}"
    assert changes(text, parsed(text), "biblatex") == {}
    assert changes(text, parsed(text)) == {"author": "{{van Dam}, Els and van den Berg, Tom}"}


def test_semicolons_between_names_stay_with_a_note():
    text = "@misc{a, author = {Lind, Maren; Berg, Tom}}"
    assert changes(text, parsed(text)) == {}
    assert "needs 'and'" in parsed(text).problems[0].message


def test_a_percent_sign_goes_in_braces_for_pandoc():
    text = '@misc{a, SLACcitation = "%%CITATION;%%"}'
    assert changes(text, parsed(text), "biblatex") == {"slaccitation": "{%%CITATION;%%}"}


def test_a_masters_thesis_stays_one():
    entries = parsed("@thesis{a, type = {mathesis}}")
    assert written(entries, "bibtex").startswith("@thesis{")
    assert written(entries, "bibtex", normalize=True).startswith("@mastersthesis{")


def test_quoting_macros_read_as_quotation_marks():
    assert only(r"@misc{a, title = {\mkbibquote{A} \enquote{\emph{B}}}}").title == "“A” “B”"


def test_biblatex_is_plain_utf8():
    record = Record(title="Течение & 星 $α_1$", authors=[Author("Παππάς", "Νίκος")], keys=["a"])
    assert written([record], "biblatex") == (
        "@misc{a,\n  author = {Παππάς, Νίκος},\n  title = {{Течение \\& 星 $α_1$}},\n}\n"
    )


def test_a_control_character_in_a_key_is_replaced():
    entries = parsed("@misc{a\x1b[2J\u202eb, title = {T}}")
    assert entries[0].keys == Record(keys=["a\x1b[2J\u202eb"]).keys == ("a_[2J_b",)
    assert "control character" in entries.problems[0].message


SLIPS = [*'{}"#,=%@\\\n', " and ", "jex", r"\}", r"\"", "crossref = {decay},", "@comment{"]


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 450), st.sampled_from(SLIPS)), max_size=3))
def test_whatever_is_read_despite_slips_reads_back_the_same(slips):
    text = STRINGS + TYPED
    for at, slip in slips:
        text = text[:at] + slip + text[at:]
    records = list(parsed(text, "bibtex"))
    back = parsed(written(records, "bibtex"), "bibtex")
    assert back.complete
    assert [(e.title, e.venue, e.year) for e in back] == [
        (e.title, e.venue, e.year) for e in records
    ]
