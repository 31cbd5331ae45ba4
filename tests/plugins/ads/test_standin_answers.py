"""The stand-in against what ADS's own parser answers."""

from urllib.parse import urlencode

from bibfed.testing import Request
from bibfed_ads.standin.fields import SolrError
from bibfed_ads.standin.solr import Solr
from tests.plugins.ads.answers import documents, rows, stop_words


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
    expected = {
        query: set(bibcodes.split()) if outcome == "hits" else "error"
        for query, outcome, bibcodes, topic in rows(corpus, "ads-native.tsv")
        # These rows depend on ADS's thousands of synonyms. No other row may differ.
        if not topic.endswith("synonyms~")
    }
    assert len(expected) > 550
    assert [query for query, hits in expected.items() if answer(solr, query) != hits] == []
