"""Trimming a feed before it is parsed changes no record."""

from html import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed import SourceError
from bibfed.plugin import Reply
from bibfed_arxiv import atom

PIECES = ["a", " ", "\n", ">", "<", "&", '<link href="x"/>', "<author><name>B</name></author>"]
texts = st.lists(st.sampled_from([*PIECES, ' scheme="http://arxiv.org/schemas/atom"/>'])).map(
    "".join
)
xml = st.one_of(
    texts.map(lambda text: escape(text, quote=False)),
    texts.map(lambda text: text.replace("&", "&amp;").replace("<", "&lt;")),
    texts.map(lambda text: f"<![CDATA[{text}]]>"),
)


def same_either_way(body):
    def read():
        try:
            return atom.read_feed(Reply(200, body))
        except SourceError as error:
            return str(error)

    trimmed = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(atom, "_trimmed", bytes)
        assert read() == trimmed


@given(xml, xml, st.sampled_from(["", "\n  "]))
def test_on_any_text(title, name, gap):
    elements = [
        "<id>http://arxiv.org/abs/1601.00001v1</id>",
        f"<title>{title}</title>",
        '<link href="https://arxiv.org/abs/1601.00001v1" rel="alternate"/>',
        '<link href="https://doi.org/10.5555/1" title="doi"/>',
        "<link href='https://doi.org/10.5555/2' title='doi'/>",
        f"<author>{gap}<name>{name}</name>{gap}</author>",
        '<category term="gr-qc" scheme="http://arxiv.org/schemas/atom"/>',
    ]
    total = "<opensearch:totalResults>1</opensearch:totalResults>"
    same_either_way(f"<feed>{total}<entry>{gap.join(elements)}</entry></feed>".encode())


def test_on_the_recorded_feeds(corpus):
    feeds = [*corpus.glob("replies/arxiv/new_*.xml"), *corpus.glob("replies/arxiv/old_*.xml")]
    assert feeds
    for feed in feeds:
        same_either_way(feed.read_bytes())
