"""Which hit a reference names."""

import pytest

from bibfed import Record
from bibfed.formats.references import parse_reference
from bibfed.model.reference import Reference
from bibfed.resolver.citations import pages_of, volumes_of
from bibfed.resolver.references import Hit, Matcher

TITLE = "Tidal tails around nearby dwarf galaxies"
JHEP = "Journal of High Energy Physics"
WORK = Record(
    title=TITLE,
    authors=["Okafor, Chidi", "Vries, Anna", "Li, Na"],
    date=2017,
    type="article",
    venue="The Astrophysical Journal",
    volume="612",
    pages="20-29",
    identifiers=["10.5555/tails"],
)


def matcher(cited, *works):
    found = Matcher(parse_reference(cited) if isinstance(cited, str) else Reference("", cited))
    found.consider(map(Hit, works))
    return found


def fits(cited, **changes):
    return bool(matcher(cited, WORK.replace(**changes)).fits)


@pytest.mark.parametrize(
    "names",
    [
        r"The Astrophysical Journal|Astrophys. J.|Astrophys.J.|ApJ|\apj",
        r"Physical Review D|Phys. Rev. D|Phys.Rev.D|Phys Rev D|PRD|\prd",
        r"Astronomy and Astrophysics|Astronomy & Astrophysics|Astron. Astrophys.|A&A|\aap|A\&A",
        "Monthly Notices of the Royal Astronomical Society|Mon.Not.Roy.Astron.Soc.|MNRAS",
        "The Astrophysical Journal Supplement Series|Astrophys. J. Suppl.|ApJS",
        "Annual Review of Astronomy and Astrophysics|Annu. Rev. Astron. Astrophys.|ARA&A",
    ],
)
def test_a_journal_is_known_in_any_spelling(names):
    for cited in names.split("|"):
        for held in (each for each in names.split("|") if "\\" not in each):
            assert fits(f"{cited} 612, 20 (2017)", venue=held), (cited, held)
        assert not fits(f"{cited} 612, 20 (2017)", venue="The Astronomical Journal")


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("Okafor et al. 2016, ApJ, 612, 20", {}),
        ("Okafor et al., ApJ, 612, 020", {}),
        ("Okafor et al. 2017, ApJL, 612, L20", {"pages": "L20"}),
        ("Okafor et al. 2017, ApJL, 612, 20", {"pages": "L20"}),
        ("Astrophys.J.Lett. 612, L20", {"pages": "L20"}),
        ("Phys.Rev.D612:20", {"venue": "Physical Review D"}),
        ("Phys. Rev. D 612, 20", {"venue": "Phys.Rev.", "volume": "D612"}),
        ("JEx 612, 20", {"venue": "Examples", "identifiers": ["2017JEx...612...20O"]}),
        ("Tide Collaboration 2017, ApJ, 612, 20", {}),
        ("Okafor, C. J. Chem. Phys. 2017, 612, 20", {"venue": "The Journal of Chemical Physics"}),
        ("Okafor, C. 2017, IAU Symposium, 612, 20", {"venue": "Distant Tails"}),
        ("Okafor, C., & Vries, A. 2017, MNRAS, 612, 20", {}),
        (
            "C. Okafor, Tails, Tides, and Other Waves 612, 20",
            {"venue": "Tails, Tides, and Other Waves"},
        ),
        (f"A. Nonymous, {TITLE}, ApJ 612 (2017) 20", {}),
        (f"C. Okafor, {TITLE}, ApJ 612 (2007) 20", {}),
        (f"C. Okafor, {TITLE} Icarus 612 (2017) 20", {}),
        ("C. Okafor, Tidal tails near small dwarf galaxies, ApJ 612 (2017) 20", {}),
        (f"Okafor, C. (2017). {TITLE}.", {}),
        (f"Okafor, C. (2017). {TITLE}. Is That All?", {"title": f"{TITLE}. Is that all?"}),
        (f"Okafor, C. (2016). {TITLE}. Preprint.", {}),
        (f"Okafor, C. (2017). {TITLE}. Rome: Brill.", {"type": "book", "venue": None}),
    ],
)
def test_enough_agreeing_fields_make_a_fit(text, changes):
    assert fits(text, **changes)


@pytest.mark.parametrize(
    ("text", "changes", "differing"),
    [
        ("Smith et al. 2017, ApJ, 612, 20", {}, ("author",)),
        ("Okafor, B. 2017, ApJ, 612, 20", {"authors": ["Okafor, Chidi"]}, ("author",)),
        ("Okafor et al. 2007, ApJ, 612, 20", {}, ("year",)),
        ("Okafor et al. 2017, ApJ, 612, 21", {}, ("page",)),
        ("Okafor et al. 2017, ApJ, 621, 20", {}, ("volume",)),
        ("Okafor et al. 2017, ApJ, 612, A20", {"pages": "L20"}, ("page",)),
        ("Okafor et al. 2017, PRB, 612, 20", {"venue": "Physical Review D"}, ("venue",)),
        ("Okafor et al. 2017, MNRAS, 612, 20", {}, ("venue",)),
        ("ApJ 612, 20 (2017)", {"pages": "L20"}, ()),
        ("ApJ 612(2), 20 (2017)", {"issue": "3"}, ()),
        ("C. Okafor, Lattice theory with heavy quarks, ApJ 612 (2017) 20", {}, ("title",)),
        (f"Smith, J. (2017). {TITLE}.", {}, ("author",)),
        (f"Okafor, C. (2017). {TITLE}. ApJ, 613, 5.", {}, ("volume", "page")),
        (f"Okafor, C. (2017). {TITLE}. In Proc. of the Tide Conference.", {}, ("venue",)),
        ("Okafor, C., Vries, A., & Li, N. (2017). Tidal tails around dwarf galaxies.", {}, ()),
    ],
)
def test_a_near_miss_is_no_fit(text, changes, differing):
    found = matcher(text, WORK.replace(**changes))
    assert (found.fits, [each.differing for each in found.near_misses]) == ([], [differing])


@pytest.mark.parametrize(
    "text",
    ["Smith et al. 2017, MNRAS, 612, 20", f"Okafor, C. (2017). {TITLE}. II. Other systems."],
)
def test_another_work_is_no_fit(text):
    assert not fits(text)


@pytest.mark.parametrize("cited", ["JHEP 06 (2017) 019", "JHEP 1706:019", "JHEP 2017(6), 19"])
def test_a_journal_numbered_by_month(cited):
    for volume, issue in (("06", None), ("1706", None), ("2017", "6")):
        assert fits(cited, venue=JHEP, volume=volume, issue=issue, pages="19")
    for volume, issue in (("05", None), ("1705", None), ("2017", "5"), ("2017", None)):
        assert not fits(cited, venue=JHEP, volume=volume, issue=issue, pages="19")
    record = parse_reference(cited).cited
    assert (volumes_of(record), pages_of(record)[-1]) == (["06", "2017", "1706"], "019")


@pytest.mark.parametrize(
    ("text", "volumes", "pages"),
    [
        ("Li 2017, ApJL, 836, 3", ["836"], ["3", "L3"]),
        ("Li 2017, A&A, 591, 121", ["591"], ["121", "A121"]),
        ("Phys. Rev. D 76, 13009", ["76", "D76"], ["13009", "013009"]),
        ("Phys. Lett. 59B, 85-90", ["59", "B59", "59B"], ["85"]),
        ("JHEP 2003:045,2020", ["03", "2020", "2003"], ["045"]),
        ("Li 2003, JHEP, 2003, 045", ["2003"], ["045"]),
    ],
)
def test_the_forms_in_which_a_place_is_sought(text, volumes, pages):
    cited = parse_reference(text).cited
    assert (volumes_of(cited), pages_of(cited)) == (volumes, pages)


def test_two_works_on_one_page_both_fit_until_the_title_tells_them_apart():
    other = WORK.replace(title="Lattice theory with heavy quarks", identifiers=["10.5555/quarks"])
    assert len(matcher("Okafor et al. 2017, ApJ, 612, 20", WORK, other).fits) == 2
    (fit,) = matcher(f"C. Okafor, {TITLE}, ApJ 612 (2017) 20", other, WORK).fits
    assert (fit.work, fit.agreeing) == (
        WORK,
        ("author", "title", "year", "venue", "volume", "page"),
    )


def test_the_page_with_the_very_letter_is_the_better_fit():
    letter = WORK.replace(title="A letter", pages="L20", identifiers=["10.5555/letter"])
    for page, work in (("20", WORK), ("L20", letter)):
        (fit,) = matcher(f"Okafor et al. 2017, ApJ, 612, {page}", WORK, letter).fits
        assert fit.work == work


def test_a_preprint_and_its_article_are_one_fit():
    preprint = Record(title=TITLE, authors=WORK.authors, type="preprint", identifiers="1701.00001")
    (fit,) = matcher(WORK.replace(venue=None, volume=None, pages=None), preprint, WORK).fits
    assert (fit.work.arxiv, fit.work.doi) == ("1701.00001", WORK.doi)
    # The preprint would fit any journal, but this work is known to be in another.
    assert not matcher(f"C. Okafor, {TITLE}, MNRAS 300 (2017) 1", fit.work).fits


def test_the_end_of_a_title_is_no_other_venue():
    title = f"{TITLE}, Revisited"
    (fit,) = matcher(f"Okafor, C. 2017, {title}", WORK.replace(title=title)).fits
    assert fit.differing == ()
