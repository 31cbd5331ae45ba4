"""Reading references from free text and from .bbl files."""

import json
import random
import re

import pytest

from bibfed import FormatError
from bibfed.formats.bbl import is_bbl, read_bbl
from bibfed.formats.references import markup, parse_reference

APJ = "The Astrophysical Journal"


def parts(text):
    cited = parse_reference(text).cited
    names = "; ".join(author.family for author in cited.authors)
    return names, cited.year, cited.title, cited.venue, cited.volume, cited.pages


@pytest.mark.parametrize(
    ("text", "names", "venue"),
    [
        ("Okafor, C. N., & de Vries, A. 2004, ApJ, 612, 2009", "Okafor; de Vries", APJ),
        (r"{Okafor} C.~N., {M{\"u}ller} A., 2004b, \apj, 612, 2009", "Okafor; Müller", APJ),
        ("Okafor et al. 2004, ApJ, 612, 2009 (12pp)", "Okafor", APJ),
        ("okafor et al 2004 apj 612 2009", "okafor", APJ),
        ("Okafor+ 2004, ApJ 612, 2009 and references therein", "Okafor", APJ),
        ("Okafor & Élan (2004), ApJ 612, 2009", "Okafor; Élan", APJ),
        ("Okafor C N and Vries A 2004 Astrophys. J. 612 2009", "Okafor; Vries", "Astrophys. J."),
        (
            "[7] C. Okafor, A. Vries, J. Ex. Phys. 612, 2009 (2004).",
            "Okafor; Vries",
            "J. Ex. Phys.",
        ),
        ("1 C.N. Okafor, Icarus Letters 612 (2004) 2009.", "Okafor", "Icarus Letters"),
        ("(3) Okafor, C.; Li, J.-P. Icarus 2004, 612, 2009.", "Okafor; Li", "Icarus"),
        (
            "C. Okafor et al. [Tide and Tail], Ex. J. Suppl. 612, 2009 (2004)",
            "Okafor",
            "Ex. J. Suppl.",
        ),
        ("Tide Collaboration IV 2004, ApJ, 612, 2009", "Tide Collaboration IV", APJ),
        ("Tide Team, Li, A., et al. 2004, ApJ, 612, 2009", "Tide Team; Li", APJ),
        ("Li A., Dark Tide Collaboration 2004, ApJ, 612, 2009", "Li", APJ),
        ("C. Okafor, Icarus 612, 2009 (2004) [Erratum ibid. 613, 5 (2005)]", "Okafor", "Icarus"),
        ("C. Okafor, Icarus 612, 2009 (2004); Tides 3, 5 (2005)", "Okafor", "Icarus"),
        ("Physical Review D 612, 2009 (2004)", "", "Physical Review D"),
        ("Phys.Rev.D,612,2009 (2004)", "", "Phys.Rev.D"),
        ("PRD612:2009,2004", "", "Physical Review D"),
        (r"C. Okafor, \Journal{\PRD}{612}{2009}{2004}.", "Okafor", "Physical Review D"),
        ("Okafor, C. 4th, Vries, A. 2004, ApJ, 612, 2009", "Okafor; Vries", APJ),
        (
            r"\bibinfo{author}{\bibfnamefont{C.}~\bibnamefont{Okafor}}, \bibinfo{journal}{\apj}"
            r" \textbf{\bibinfo{volume}{612}}, \bibinfo{pages}{2009} (\bibinfo{year}{2004}).",
            "Okafor",
            APJ,
        ),
    ],
)
def test_styles_without_a_title(text, names, venue):
    assert parts(text) == (names, 2004, None, venue, "612", "2009")


@pytest.mark.parametrize(
    "text",
    [
        "Okafor, C., & Vries, A. (2004). TITLE. Icarus, 12(3), 45–67.",
        "Okafor CN, Vries A. TITLE. Icarus. 2004 Jan 15;12(3):45-67. PMID: 123456",
        "Okafor C, Vries A (2004) TITLE. Icarus 12:45–67",
        'C. Okafor and A. Vries, "TITLE," Icarus, vol. 12, no. 3, pp. 45-67, May 2004.',
        'Okafor, Chidi, and Anna Vries. "TITLE." Icarus 12, no. 3 (2004): 45-67.',
        r"Chidi~N. Okafor and A~B Vries. \newblock TITLE. \newblock {\em Icarus}, 12:45--67, 2004.",
        r"Okafor,~C.; Vries,~A. TITLE. \emph{Icarus} 2004, 12, 45-67\relax \EndOfBibitem",
        r"\begin{APACrefauthors}Okafor, C\BPBI N.\BCBT {}\ \BBA {} Vries, A.\end{APACrefauthors}"
        r" \APACrefYearMonthDay{2004}{}{}. \BBOQ TITLE.\BBCQ"
        r" \APACjournalVolNumPages{Icarus}{12}{3}{45--67}",
        "C. Okafor and A. Vries, TITLE, Icarus 12 (2004) 45-67, [hep-th/0401001].",
        r"C.~Okafor and A.~Vries, ``TITLE,'' Icarus \textbf{12} (2004) no.3, 45-67",
        r"C.~Okafor and A.~Vries, \bibinfo {title} {TITLE}, \href@noop {} Icarus 12, 45-67 (2004)",
    ],
)
def test_styles_with_a_title(text):
    title = "The 1,234 tidal tails of NGC 5, 6 and 7"
    found = parts(text.replace("TITLE", title))
    assert (*found[:3], found[3].rstrip("."), *found[4:]) == (
        *("Okafor; Vries", 2004, title),
        *("Icarus", "12", "45-67"),
    )


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("Li, A. 2004, Tides in Abell 3827", ("Tides in Abell 3827", None, None, None)),
        ("Li, A. 2004, Tides 1.0: a new code", ("Tides 1.0: a new code", None, None, None)),
        ("Li, A. 2004, A 2.4% tide", ("A 2.4% tide", None, None, None)),
        ("Li, A. (2004). Tides on GJ 4 b. Icarus.", ("Tides on GJ 4 b", "Icarus", None, None)),
        ("Li, A. 2004, ApJ, submitted", (None, "ApJ, submitted", None, None)),
        ("Li, A. 2004, PhD thesis, Leiden", (None, "PhD thesis, Leiden", None, None)),
        (
            "Li, A. 2004, Tidal Tails (Leiden: Brill)",
            ("Tidal Tails", "(Leiden: Brill)", None, None),
        ),
        ("Li, A. 2004, in ASP Ser., Vol. 39, Tails, ed. B. Wu, 45", (None, "ASP Ser.", "39", "45")),
        ("A. Li. On tails. In Tides, pages 4-9, Rome, 2004.", ("On tails", "Tides", None, "4-9")),
        ("Li, A. 2004, JCAP, 2004, 031", (None, "Journal of Cosmology", "2004", "031")),
        ("Li, A. 2004, Icarus, 9150, 91500N", (None, "Icarus", "9150", "91500N")),
        ("Phys.Rev.D76:013009,2004", (None, "Phys.Rev.", "D76", "013009")),
        ("Tide Council (2004). Report on tails. Rome.", ("Report on tails", "Rome", None, None)),
    ],
)
def test_other_kinds_of_work(text, rest):
    _, year, title, venue, *place = parts(text)
    assert (year, title, venue and venue[:20], *place) == (2004, *rest)


@pytest.mark.parametrize(
    ("text", "identifier"),
    [
        (r"\mn@doi [\apj] {10.5555/a\_b}, 612, 20", "10.5555/a_b"),
        (r"\href {\doibase 10.5555/ab} {\apj, 612, 20}", "10.5555/ab"),
        ("ApJ, 612, 20, doi:10.5555/a(1)2.", "10.5555/a(1)2"),
        ("ApJ, 612, 20 [arXiv:0704.0001v2 [astro-ph]]", "0704.0001v2"),
        (r"ApJ, 612, 20 (\mn@eprint {arXiv} {astro-ph/0401001})", "astro-ph/0401001"),
        (r"ApJ, \href {https://adsabs.harvard.edu/abs/2004A%26A...612...20L} {612, 20}", "2004A&A"),
        (r"ApJ, 612, 20 2004A\&A...612...20L", "2004A&A...612...20L"),
    ],
)
def test_an_identifier_is_taken_out_of_the_text(text, identifier):
    cited = parse_reference(f"Li A., 2004, {text}").cited
    assert str(cited.identifiers[0]).startswith(identifier)
    assert (cited.venue, cited.volume, cited.pages) == (APJ, "612", "20")


@pytest.mark.parametrize(
    "text",
    [
        "Chidi N Okafor and Anna Vries. On tidal tails.",
        "Chidi Okafor and Anna Vries. On tidal tails.",
        'Okafor and Vries, "On tidal tails"',
    ],
)
def test_a_title_without_a_year(text):
    assert parts(text)[:3] == ("Okafor; Vries", None, "On tidal tails")


def test_the_middle_of_a_long_text_is_never_read(monkeypatch):
    lengths, plain = [], markup._plain
    monkeypatch.setattr(markup, "_plain", lambda text: lengths.append(len(text)) or plain(text))
    cited = parse_reference("Li, A., " + "Wu, B., " * 50_000 + "2004, ApJ, 612, 20").cited
    assert (cited.authors[0].family, cited.year, cited.pages) == ("Li", 2004, "20")
    assert lengths[0] < 3100


def test_no_text_makes_the_parser_raise():
    pieces = r"A|A. |Li, |1|12-|2004|(|)|[|{|}|\href{|\enquote|“|$|10.1234/|vol. |p. |;|:| |²|İ|\0"
    rng = random.Random(0)
    for _ in range(1000):
        text = "".join(rng.choices(pieces.split("|"), k=rng.randint(0, 20)))
        assert parse_reference(text).label == text


BBL = r"""\begin{thebibliography}{2}
\providecommand{\bibinfo}[2]{#2}
% \bibitem{gone} Wu, B. 1999, ApJ, 1, 1
\bibitem[{Li {et~al.}(2004)Li, {[Wu]}}]{li:04}
Li, A., et~al. 2004, \apj, 6%
  12, 20 % was 21
\bibitem [{Li(2005)}] {li:05}%
  \BibitemOpen ---. 2005, \apj, 620, 7\BibitemShut {NoStop}%
\harvarditem[Li]{Li {et~al.}}{2006}{li:06} Li, A. \harvardyearleft 2006\harvardyearright, AJ 3, 4
\bibitem{} 50\% of nothing
\end{thebibliography}
Wu, B. 1999, ApJ, 1, 1
"""


def test_the_items_of_a_bbl_come_under_their_keys():
    items = [(r.label, r.cited.authors[:1], r.cited.volume, r.cited.pages) for r in read_bbl(BBL)]
    li = parse_reference("Li, A. 2004").cited.authors
    assert items == [
        ("li:04", li, "612", "20"),
        ("li:05", li, "620", "7"),
        ("li:06", li, "3", "4"),
        (r"50\% of nothing", (), None, None),
    ]
    assert is_bbl(BBL)
    assert not is_bbl("Li, A. 2004, ApJ, 612, 20")


def test_a_bbl_of_biblatex_is_refused_by_name():
    text = "\\refsection{0}\n  \\entry{li04}{article}{}\n"
    assert is_bbl(text)
    with pytest.raises(FormatError, match=r"biblatex.*\.bib"):
        read_bbl(text)


@pytest.mark.parametrize(("label", "field"), [("year",) * 2, ("volume",) * 2, ("page", "pages")])
def test_real_references_give_their_numbers(corpus, label, field):
    def number(value):
        return re.findall(r"\d+", str(value))[:1]

    lines = (corpus / "references/plain/references.jsonl").read_text(encoding="utf-8").splitlines()
    right = [
        number(getattr(parse_reference(row["text"]).cited, field)) == number(row[label])
        for row in map(json.loads, lines)
        if label in row
    ]
    assert sum(right) > 0.9 * len(right)
