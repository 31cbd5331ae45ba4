"""The stand-in against what ADS's own parser answers."""

from urllib.parse import urlencode

from bibfed.testing import Request
from bibfed_ads.standin.fields import SolrError
from bibfed_ads.standin.solr import Solr
from tests.plugins.ads.answers import documents, rows, stop_words

# The rows on which the stand-in differs, each with the reason.
DIFFERENT = {}


def answer(solr, query):
    # Solr is asked directly, as the parser was: some rows are too long for the gateway.
    target = "/?" + urlencode({"q": query, "fl": "bibcode", "rows": 2000})
    try:
        return {
            doc["bibcode"] for doc in solr.answer(Request("GET", target, {}))["response"]["docs"]
        }
    except SolrError:
        return "error"


def test_the_stand_in_answers_as_the_parser_of_ads_does(corpus):
    solr = Solr(documents(corpus), stop_words(corpus))
    expected = [
        (line, query, set(bibcodes.split()) if outcome == "hits" else "error")
        for line, (query, outcome, bibcodes, topic) in enumerate(rows(corpus, "ads-native.tsv"), 2)
        if not topic.endswith("synonyms~")
    ]
    different = {line: query for line, query, hits in expected if answer(solr, query) != hits}
    assert different.keys() == DIFFERENT.keys(), different
    assert len(different) <= 0.03 * len(expected)
