import pytest

from bibfed_inspire.journals import short_titles


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((each, ["Phys.Rev.D"]) for each in ("Physical Review D", "prd", "Phys. Rev. D")),
        *((each, ["Phys.Rev.D"]) for each in ("Phys Rev D", "Phys.Rev.D")),
        ("Phys. Rev. A", ["Phys.Rev.A"]),
        ("Phys. Rev. Letters", ["Phys.Rev.Lett."]),
        ("Phys. Rep.", ["Phys.Rept."]),
        ("Mon. Not. R. Astron. Soc.", ["Mon.Not.Roy.Astron.Soc."]),
        ("Astronomy & Astrophysics", ["Astron.Astrophys."]),
        ("ApJ", ["Astrophys.J."]),
        ("The Astrophysical Journal", ["Astrophys.J.", "Astrophys.J.Lett.", "Astrophys.J.Suppl."]),
        ("Nucl. Phys.", ["Nucl.Phys.", "Nucl.Phys.A", "Nucl.Phys.B"]),
        ("Sov.J.Nucl.Phys.", ["Sov.J.Nucl.Phys."]),
        ("Ann. Phys.", []),  # Annalen der Physik, or Annals of Physics?
        ("Sov. J. Nucl. Phys.", []),
        ("Physics", []),
        ("the", []),
    ],
)
def test_short_titles(name, expected):
    assert short_titles(name) == expected
