from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibfed_ads.standin
import bibfed_arxiv.standin
from bibfed.testing import Request
from tests.plugins.works import WORKS

PIECES = (
    "AND OR NOT ANDNOT TO ti: au: cat: id: author: title: year: pubdate: identifier: citations( "
    "submittedDate: dark 2020 2020-03 İ ß ² \0"
).split()
QUERIES = st.lists(st.sampled_from([*PIECES, *'   ()[]""\\*?^-+=,:_']), max_size=9).map("".join)


@pytest.mark.parametrize(
    ("app", "path", "name", "statuses"),
    [
        (bibfed_arxiv.standin.StandIn(WORKS), "/api/query", "search_query", (200, 400, 500)),
        (bibfed_ads.standin.StandIn(WORKS), "/v1/search/query", "q", (200, 400)),
    ],
)
@given(query=QUERIES)
def test_any_query_gets_a_reply(app, path, name, statuses, query):
    target = f"{path}?{urlencode({name: query, 'hl': 'true'})}"
    assert app(Request("GET", target, {"authorization": "Bearer x"})).status in statuses
