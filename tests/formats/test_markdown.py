import io
import subprocess

import pytest

import bibfed
from bibfed import Author, Link, Record
from tests.helpers import needs_pandoc, only, paper


def markdown(*records):
    stream = io.StringIO()
    bibfed.write(records, stream, "markdown")
    return stream.getvalue()


def test_an_item_has_authors_year_title_venue_and_links():
    record = only(paper(1), "doi", title="The $H_0$ tension", more_authors=True)
    link = "https://doi.org/10.5555/example.1"
    assert markdown(record) == (
        f"- Given Surname1 et al. (2016). [The $H_0$ tension]({link}). Journal of Examples 1, 2. "
        f"[doi:10.5555/example.1]({link}).\n"
    )


@needs_pandoc
@pytest.mark.parametrize("reader", ["gfm", "markdown"])
def test_text_stays_text(reader):
    title = "1. *Sgr A* [Fe/H](x) <script> `a` $<b>$ &amp; @me #1\n- next"
    records = [
        Record(title=title, links=[Link("javascript:alert(1)")]),
        Record(title=title, authors=[Author("_x_")], links=[Link("https://example.org/a) b")]),
    ]
    command = ["pandoc", "-f", reader, "-t", "plain", "--wrap=none"]
    plain = subprocess.run(command, input=markdown(*records), capture_output=True, text=True).stdout
    assert plain.count(title.replace("\n", " ")) == 2
    assert "example.org" not in plain
