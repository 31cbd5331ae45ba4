import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed_arxiv.authors import split_authors


def shown(line):
    authors, more = split_authors(line)
    names = [
        f"{each.sort_name}{'*' * each.is_collaboration}"
        + "".join(f" @{place}" for place in each.affiliations)
        for each in authors
    ]
    return " | ".join(names + ["..."] * more)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Ada One, Ben\n  Two, and Cy van Three", "One, Ada | Two, Ben | van Three, Cy"),
        ("A.B.One & V.de Two", "One, A. B. | de Two, V."),
        (r"J. M\"uller, S{\o}ren Dvo\v{r}\'ak", "Müller, J. | Dvořák, Søren"),
        ("A. One, Jr., B. Two III", "One, A., Jr. | Two, B., III"),
        ("A. One, B. Two (Ulm, DE), C. Six", "One, A. @Ulm, DE | Two, B. @Ulm, DE | Six, C."),
        ("A. One (Ulm (DE) and Rome) (Oslo)", "One, A. @Ulm (DE) and Rome @Oslo"),
        (
            "A. One (1 and 2), B. Two (2) ((1) Ulm, and (2) Rome)",
            "One, A. @Ulm @Rome | Two, B. @Rome",
        ),
        ("A. One (1), B. Two (2) (1 Ulm; 2 Rome)", "One, A. @Ulm | Two, B. @Rome"),
        ("A. One (3)", "One, A."),
        ("A. One (Ulm", "One, A. @Ulm"),
        ("William (Bill) One, B. Two", "One, William | Two, B."),
        ("XY Collaboration: A. One, et al.", "XY Collaboration* | One, A. | ..."),
        ("A. One for the X and Y Collaborations", "One, A. | X and Y Collaborations*"),
        ("A. One (on behalf of the XY Collaboration)", "One, A. | XY Collaboration*"),
        ("A. One, et al (99 additional authors not shown)", "One, A. | ..."),
        ("A. One, with an appendix by B. Two", "One, A. | Two, B."),
        ("Ada ONE, Two B. C.", "ONE, Ada | Two, B. C."),
        ("", ""),
    ],
)
def test_author_lines(line, expected):
    assert shown(line) == expected


@given(st.lists(st.sampled_from([*"(),;:1 .{}\\", " and ", "Jr.", "Ab", "(1)", "et al"])))
def test_no_line_gives_a_nameless_author(pieces):
    assert all(each.family for each in split_authors("".join(pieces))[0])
