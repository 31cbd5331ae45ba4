import pytest

from bibfed.testing import Index, Phrase, spellings


@pytest.mark.parametrize(
    ("phrase", "text", "found"),
    [
        ("wave", "Gravitational WAVES", True),
        ("waves", "gravitational-wave", True),
        ("galaxy", "galaxies", True),
        ("galaxies", "a galaxy", True),
        ("masses", "mass", True),
        ("mass", "masses", True),
        ("sky", "skies", True),
        ("skies", "sky", True),
        ("wave", "wavelet microwave", False),
        ("not", "notes", False),
        ("its", "it", False),
        ("dark energy", "dark_(energy)", True),
        ("dark energy", "energy, dark", False),
        ("dark energy", Index.text(["dark", "energy"]), False),
        ("neutr*", "neutrinos", True),
        ("wom?n", "women", True),
        ("a*z", "a z", False),
        ("ÉTOILE", "étoiles", True),
        ("++", "++", False),
    ],
)
def test_phrases(phrase, text, found):
    assert Phrase(phrase).found_in(text) is found


def test_spellings_of_a_name():
    assert spellings("Müller-Łoś, B.") == {"muller los b", "mueller los b"}
