import pytest

import bibfed
from tests.helpers import only, paper

REFERENCES = ["Phys.Rev.D76:013009,2007", "Phys. Rev. D 77, 013009 (2008)", "JHEP 0706:061,2007"]
WORKS = [
    only(paper(n), "arxiv", venue=None, volume=None, pages=None, journal_ref=text)
    for n, text in enumerate(REFERENCES)
]
WORKS[2] = WORKS[2].replace(categories=["gr-qc", "hep-ph"], primary_category="gr-qc")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("volume:76 page:013009", [0]),
        ("page:13009", [0, 1]),
        ("(volume:77 page:013009) OR (volume:706 page:61)", [1, 2]),
        ("primary_category:hep-ph", [0, 1]),
        ("cat:hep-ph -primary_category:hep-ph", [2]),
        ("added:2016-01-01", [0, 1, 2]),
        ("added:2017-", []),
    ],
)
def test_optional_fields(serve, query, expected):
    serve("arxiv", WORKS)
    assert sorted(int(work.title[-1]) for work in bibfed.search(query)) == expected
