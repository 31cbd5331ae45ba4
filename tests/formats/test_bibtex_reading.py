import pytest

from bibfed import Author, PartialDate
from tests.formats.support import entry, only, parsed


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (
            r"{The {DNA}} of M{\"u}ller, \v Sm\'{\i}d and Nguy{\~{\^e}}n",
            "The DNA of Müller, Šmíd and Nguyễn",
        ),
        (r"\textit{Planck} results -- 50% \& ``more''~here", "Planck results – 50% & “more” here"),
        (r"Ly{\ensuremath{\alpha}} at $z_{\rm max} \sim 2$", r"Lyα at $z_{\rm max} \sim 2$"),
        (r"CO\textsubscript{2} in {\bf Stra\ss e}", "CO₂ in Straße"),
        (r"\proglang{R} for \LCDM models", "R for LCDM models"),
        (r"<i>Gaia</i> \&amp; H<sub>2</sub>O", "Gaia & H₂O"),
        ("Two\n      lines for 5$", "Two lines for 5$"),
    ],
)
def test_tex_becomes_text(tex, text):
    assert entry(f"title = {{{tex}}}").title == text


@pytest.mark.parametrize(
    ("tex", "authors"),
    [
        (
            r"Ewine F. van Dishoeck AND {de Souza}, R.~S.",
            [("van Dishoeck", "Ewine F."), ("de Souza", "R. S.")],
        ),
        (
            "King, Jr., Martin and Ford, Henry, III",
            [("King", "Martin", "Jr."), ("Ford", "Henry", "III")],
        ),
        ("Ana {Ruiz Lopez}", [("Ruiz Lopez", "Ana")]),
        ("A. One, B. Two, C. Three", [("One", "A."), ("Two", "B."), ("Three", "C.")]),
        (r"{Mar\textbackslash'in}, H.", [("Marín", "H.")]),
    ],
)
def test_names(tex, authors):
    assert entry(f"author = {{{tex}}}").authors == tuple(Author(*parts) for parts in authors)


@pytest.mark.parametrize("ending", [" and others", " et al.", " and {et al.}"])
def test_groups_and_cut_lists(ending):
    record = entry(f"author = {{{{Barnes and Noble, Inc.}} and Doe, J.{ending}}}")
    assert record.authors == (
        Author("Barnes and Noble, Inc.", is_collaboration=True),
        Author("Doe", "J."),
    )
    assert record.more_authors


@pytest.mark.parametrize(
    "fields",
    [
        "eprint = {1204.4485}, archivePrefix = {arXiv}",
        "eprint = {arXiv:1204.4485v2}",
        "arxivId = {1204.4485}",
        "journal = {arXiv preprint arXiv:1204.4485}",
        "journal = {arXiv e-prints}, pages = {arXiv:1204.4485}",
        "journal = {CoRR}, volume = {abs/1204.4485}",
        "journal = {ArXiv}, volume = {1204.4485}",
        "adsurl = {http://adsabs.harvard.edu/abs/2012arXiv1204.4485R}",
        "url = {https://arxiv.org/pdf/1204.4485v1.pdf}",
        "doi = {10.48550/ARXIV.1204.4485}",
        r"howpublished = {\url{https://arxiv.org/abs/1204.4485}}",
        "note = {Submitted to ApJ, arXiv:1204.4485}",
    ],
)
def test_a_preprint_is_recognised_wherever_its_id_is(fields):
    record = entry(fields)
    assert (record.arxiv, record.type, record.doi) == ("1204.4485", "preprint", None)
    assert (record.venue, record.volume, record.pages) == (None, None, None)


@pytest.mark.parametrize(
    "fields",
    [
        "abstract = {arXiv:1204.4485 is wrong. doi:10.1234/x}",
        "title = {Comment on arXiv:1204.4485}",
        "note = {Comment on arXiv:1204.4485}",
        "note = {Erratum, doi:10.1234/x}",
        "eprint = {1204.4485}, eprinttype = {hdl}",
        "journal = {Corrosion}, pages = {1204.4485}",
    ],
)
def test_other_works_identifiers_are_not_taken(fields):
    assert entry(fields).identifiers == ()


def test_a_field_outranks_a_link_or_key():
    record = entry(
        r"journal = {\apj}, eprint = {1204.4485}, doi = {10.1234/a\_b},"
        r"url = {https://doi.org/10.1234/other}",
        key="2012A&A...542A..16R",
    )
    assert list(map(str, record.identifiers)) == ["1204.4485", "10.1234/a_b", "2012A&A...542A..16R"]
    assert (record.type, record.venue) == ("article", "The Astrophysical Journal")


def test_strings_comments_and_unknown_fields():
    record = only(
        """Write to me@home (work) or not.
        @Comment{jabref-meta: databaseType:bibtex;}
        @preamble{"\\newcommand{\\x}{y}"}
        @STRING(j = "Journal of ")
        @string{jt = J # {Tests}}
        %@article{old,
        %  title = {Gone}
        %}
        @ARTICLE(new,
          % title = {Draft},
          TITLE = "A {"}b{"} " # jt, journal = jt, year = 2001, month = feb # "~3",
          file = {C:\\papers\\}, Owner = {me\\_too},
        )"""
    )
    assert (record.title, record.venue) == ('A "b" Journal of Tests', "Journal of Tests")
    assert (record.keys, record.date) == (("new",), PartialDate(2001, 2, 3))
    assert record.extra["bibtex"] == {
        "ENTRYTYPE": "article",
        "file": "C:\\papers\\",
        "owner": r"me\_too",
    }


def test_crossref_gives_the_venue_but_no_identifier():
    paper, volume = parsed(
        "@inproceedings{p, title = {P}, crossref = {V}}\n"
        "@proceedings{v, title = {Meeting}, year = 1999, doi = {10.1234/v}, publisher = {ACM}}"
    )
    assert (paper.venue, paper.year, paper.publisher, paper.doi) == ("Meeting", 1999, "ACM", None)
    assert volume.doi == "10.1234/v"


def test_biblatex():
    record = entry("title={A}, subtitle={B}, journaltitle={J}, date={2020-05-06/2020-05-09}")
    assert (record.title, record.venue, record.date) == ("A: B", "J", PartialDate(2020, 5, 6))


def between_good_entries(text):
    return parsed(f"@misc{{a, title = {{A}}}}\n\n{text}\n\n@misc{{z, title = {{Z}}}}\n")


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("@misc{b,\n title = {B},\n year = {2000}", "closing brace is missing"),
        ("  @misc{b,\n title = {B}\n year = 2000\n}", "comma is missing after 'title'"),
        ("@misc{b,\n title = {B}},\n year = 2000\n}", "brace too many"),
        ("@misc{A, title = {B}, year = 2000}", "already used on line 1"),
        ("@misc{b, title = {B}, title = {C}, year = 2000}", "given twice"),
        ("@misc{b, title = {B}, year = 2000, journal = jfm}", "no @string defines 'jfm'"),
        ("@misc{b, title = {B}, year = 2000, crossref = {x}}", "crossref 'x' is not in"),
        ("%@misc{b,\n title = {B}, year = 2000}", None),
        ("@misc\n{b, title = {B}, year = 2000}", None),
        ("@misc{title = {B}, year = 2000}", None),
        ("@misc{b\n title = {B}, year = 2000}", None),
        ("@misc{b, title = {B}, year = 2000\n@comment c", "closing brace is missing"),
        ("@comment{c} # @misc{b, title = {B}, year = 2000}", None),
        ("@comment(c) @misc{b, title = {B}, year = 2000}", None),
        ("@misc{b, title = {B}, year = 2000, note = {see the\n@comments}}", None),
        ("@misc{b, title = {B}, year = 2000, note = {by\n@someone{else}}}", None),
    ],
)
def test_slips_are_mended(text, remark):
    entries = between_good_entries(text)
    assert [(each.title, each.year) for each in entries] == [("A", None), ("B", 2000), ("Z", None)]
    found = [(each.line, each.lost, remark in each.message) for each in entries.problems]
    assert found == ([(3, False, True)] if remark else [])


@pytest.mark.parametrize(
    "text",
    [
        "@misc{b,\n title = {B {x},\n year = {2000}\n}",
        "@misc{b, title = {B, year = {2000}}",
        '@misc{b,\n title = "B,\n year = 2000\n}',
        "@misc{b,\n title = {B} and more},\n year = 2000\n}",
        "@misc{b,\n title {B}\n}",
        "@misc b,\n title = {B}\n}",
    ],
)
def test_what_cannot_be_mended_is_reported_and_the_rest_kept(text):
    entries = between_good_entries(text)
    assert [each.title for each in entries] == ["A", "Z"]
    assert [(each.line, each.lost) for each in entries.problems] == [(3, True)]


def test_an_open_brace_does_not_take_in_an_entry_whose_key_has_its_own_line():
    entries = parsed("@misc{a, title = {A {x\n@misc{\n  b,\n  title = {B}}\n}}}")
    assert [each.title for each in entries] == ["B"]
    assert [(each.line, each.lost) for each in entries.problems] == [(1, True)]


def test_an_entry_without_its_at_sign_is_a_comment_and_is_pointed_out():
    entries = between_good_entries("article{b,\n title = {B},\n author = {C}\n}")
    assert [each.title for each in entries] == ["A", "Z"]
    assert [(each.line, each.lost) for each in entries.problems] == [(4, False)]


def test_the_end_of_a_range_of_months_is_not_a_day():
    assert str(only("@book{a, date = {2001-01/2002-03}}").date) == "2001-01"
