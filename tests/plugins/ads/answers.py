"""The corpus's answers from ADS's own parser, and the documents that they are about."""

import json

from bibfed import Identifier, Record
from bibfed_ads.standin.documents import FIELDS
from tests.helpers import tsv_rows


def rows(corpus, name):
    return tsv_rows(corpus / "answers" / name)


def stop_words(corpus):
    return (corpus / "answers" / "ads-stop-words.txt").read_text("utf-8").split()


def documents(corpus):
    """Records that the stand-in serves as exactly the corpus's documents."""
    lacking = dict.fromkeys(FIELDS)
    return [
        Record(identifiers=[Identifier("bibcode", doc["bibcode"])], extra={"ads": lacking | doc})
        for doc in json.loads((corpus / "answers" / "ads-docs.json").read_bytes())
    ]
