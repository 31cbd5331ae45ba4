import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed import Identifier, IdentifierError, Record
from bibfed.model import schemes
from bibfed.plugin import Scheme

AA = "10.1051/0004-6361/201118723"
SICI = "10.1002/(SICI)1521-3978(200001)48:1/3<125::AID-PROP125>3.0.CO;2-#"

PASTED = {
    ("arxiv", "1204.4485", None): [
        "1204.4485",
        " arXiv:1204.4485. ",
        "ARXIV: 1204.4485",
        "arXiv preprint arXiv:1204.4485 [astro-ph.CO]",
        "[arXiv:1204.4485]",
        "“1204.4485”,",
        "oai:arXiv.org:1204.4485",
        "abs/1204.4485",
        "arxiv.org/abs/1204.4485",
        "https://arxiv.org/abs/1204.4485?context=astro-ph#x",
        "https://arxiv.org/pdf/1204.4485.pdf",
        "https%3A%2F%2Farxiv.org%2Fabs%2F1204.4485",
        "[the paper](https://www.alphaxiv.org/abs/1204.4485)",
        r"\url{https://arxiv.org/abs/1204.4485}",
        "10.48550/arXiv.1204.4485",
        "https://doi.org/10.48550/ARXIV.1204.4485",
        "2012arXiv1204.4485R",
        "https://ui.adsabs.harvard.edu/abs/arXiv:1204.4485/abstract",
        "\ufeff１２０４.4485\u200b",
    ],
    ("arxiv", "1204.4485", 2): ["1204.4485v2", "<https://arxiv.org/pdf/1204.4485v2>"],
    ("arxiv", "1905.02552", None): ["2019arXiv190502552Q"],
    ("arxiv", "hep-th/9108028", None): ["1991hep.th....8028G", "HEP–TH/9108028"],
    ("arxiv", "astro-ph/9512159", None): ["1995astro.ph.12159B", "arXiv:astro-ph%2F9512159"],
    ("arxiv", "math/0611800", 1): ["math.CA/0611800v1", "http://xxx.lanl.gov/abs/math/0611800v1"],
    ("doi", AA, None): [
        AA,
        f"doi: {AA}.",
        f"(DOI {AA})",
        f"doi:https://dx.doi.org/{AA}",
        "https://doi.org/10.1051%2F0004-6361%2F201118723?via=x",
        AA.replace("-", "‐"),
        rf"\doi{{{AA}}}",
        f"https://iopscience.iop.org/article/{AA}/pdf",
        f"https://journals.aps.org/prl/abstract/{AA}#fulltext",
        f"https://link.springer.com/content/pdf/{AA}.pdf",
        f"https://journals.plos.org/plosone/article?id={AA}&type=printable",
        f"https://academic.oup.com/mnras/article/doi/{AA}/3865155",
    ],
    ("doi", "10.1007/978-3-540_12", None): [
        r"10.1007/978-3-540\_12",
        r"10.1007/978-3-540{\_}12",
        r"10.1007/978-3-540\textunderscore 12",
        r"\url{https://doi.org/10.1007/978-3-540\_12}",
    ],
    ("doi", "10.1016/S0550-3213(01)", None): ["(10.1016/S0550-3213(01))."],
    ("doi", SICI, None): [SICI, f"https://doi.org/{SICI}", SICI.replace("<", "&lt;")],
    ("doi", "10.1038/nature12373", None): ["https://www.nature.com/articles/nature12373.pdf"],
    ("doi", "10.1101/2020.03.01.972935", None): [
        "https://www.biorxiv.org/content/10.1101/2020.03.01.972935v2.full.pdf"
    ],
    ("bibcode", "2012A&A...542A..16R", None): [
        "2012A&A...542A..16R.",
        r"2012A\&A...542A..16R",
        "2012A&amp;A…542A..16R",
        "bibcode:2012A%26A...542A..16R",
        "https://ui.adsabs.harvard.edu/abs/2012A%26A...542A..16R/abstract",
        "https://ui.adsabs.harvard.edu/#abs/2012A&A...542A..16R",
        "https://scixplorer.org/abs/2012A%2526A...542A..16R",
        "http://adsabs.harvard.edu/cgi-bin/nph-bib_query?bibcode=2012A%26A...542A..16R&db_key=AST",
    ],
    ("bibcode", "2023BoSAB..34......", None): ["2023BoSAB..34......", "(2023BoSAB..34......),"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, key) for key, texts in PASTED.items() for text in texts]
)
def test_reads_what_people_paste(text, expected):
    found = Identifier.parse(text)
    assert (found.scheme, found.value, found.version) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1213.4485", "no month 13"),
        ("1204.0000", "start at 1"),
        ("1204.4485v0", "v1"),
        ("1204.44851", "4 digits"),
        ("1706.0376", "5 digits"),
        ("0612.1234", "April 2007"),
        ("hep-th/0801001", "March 2007"),
        ("hep-xx/9711200", "no archive"),
        ("https://arxiv.org/abs/1213.4485", "no month 13"),
        ("10.48550/arXiv.1213.4485", "no month 13"),
        ("doi:10.12/x", "cannot be a DOI"),
        ("2012A&A..542A..16R", "19 characters"),
        ("https://example.org/paper", "nor a link"),
        ("10.1086/300499,10.1086/307221", "several DOIs"),
        ("", "empty"),
        ("9" * 5000, "too long"),
        (1204.4485, "not float"),
    ],
)
def test_refuses_with_the_reason(text, reason):
    with pytest.raises(IdentifierError, match=reason):
        Identifier.parse(text)


def test_parts_of_arxiv_ids():
    old, new = Identifier.parse("quant-ph/9901082v3"), Identifier.parse("2410.21276")
    assert (old.archive, old.year, old.month, old.number, old.version) == (
        "quant-ph",
        1999,
        1,
        82,
        3,
    )
    assert (new.archive, new.year, new.month, new.number) == (None, 2024, 10, 21276)
    assert old.url == "https://arxiv.org/abs/quant-ph/9901082v3"


def test_dois_compare_without_case_and_keep_their_spelling():
    written, lower = (
        Identifier.parse("10.1103/PhysRevD.1.2"),
        Identifier.parse("10.1103/physrevd.1.2"),
    )
    assert len({written, lower}) == 1
    assert written.value == "10.1103/PhysRevD.1.2"


def test_a_record_keeps_an_arxiv_bibcode_but_not_an_arxiv_doi():
    bibcode = Identifier.parse("2012arXiv1204.4485R", "bibcode")
    record = Record(identifiers=[bibcode, Identifier("doi", "10.48550/arXiv.1204.4485")])
    assert (record.arxiv, record.doi, record.bibcode) == ("1204.4485", None, "2012arXiv1204.4485R")
    assert record.has("1204.4485v7")


PIECES = [
    "10.",
    "1204",
    ".",
    "4485",
    "/",
    "arXiv:",
    "https://",
    "doi.org",
    "%",
    "\\",
    "{",
    "v2",
    "٣",
]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=8).map("".join))
def test_any_text_is_refused_or_read_as_something_that_reads_the_same(text):
    found = Identifier.try_parse(text)
    assert found is None or Identifier.parse(str(found)).scheme == found.scheme


def test_only_an_early_access_bibcode_is_provisional():
    assert Identifier.parse("2023MNRAS.tmp.1679S").provisional
    assert Identifier.parse("2020MNRAS.tmpL..12S").provisional
    assert not Identifier.parse("2012A&A...542A..16R").provisional
    assert not Identifier.parse("10.1000/a.tmp.1").provisional
    assert not Identifier("unheard-of", "a.tmp").provisional


def test_the_built_in_schemes_load_no_plugin(monkeypatch):
    monkeypatch.setattr(schemes, "providers", [lambda: pytest.fail("plugins were loaded")])
    for text in ("arXiv:1204.4485v2", "https://doi.org/10.1086/300499", "2012A&A...542A..16R."):
        identifier = Identifier.parse(text)
        assert identifier.url
        assert not identifier.provisional
        assert Record(identifiers=[identifier, Identifier("shelf", "7")]).has(identifier)


def test_a_plugins_scheme_can_have_provisional_values(monkeypatch):
    shelf = Scheme("shelf", r"S-\w+", provisional="^S-draft")
    monkeypatch.setattr(schemes, "providers", [lambda: [shelf]])
    assert Identifier.parse("S-draft7").provisional
    assert not Identifier.parse("S-7").provisional


def test_a_refusal_by_a_plugins_scheme_keeps_its_cause():
    with pytest.raises(IdentifierError) as caught:
        Scheme("shelf", r"S\d", None, int).read("S7")
    assert type(caught.value.__cause__) is ValueError


@pytest.mark.parametrize("text", ["1501.00000", "1513.00001", "1412.12345", "1501.1234"])
def test_the_short_cut_for_clean_ids_lets_no_impossible_one_through(text):
    assert Identifier.try_parse(text) is None


def test_a_malformed_stored_value_has_no_parts():
    assert Identifier("arxiv", "pending").year is None


@pytest.mark.parametrize("key", ["Corradini:2015tik", "Doi:2012xd"])
def test_a_name_that_starts_like_a_label_is_still_a_texkey(key):
    assert Identifier.parse(key) == Identifier("texkey", key)
