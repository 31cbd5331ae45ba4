"""Reading Pandoc's Markdown. The keys that start with "yes" are cited, and no others."""

import re
import subprocess

import pytest

from bibfed.bibliography.documents import read_document
from tests.helpers import needs_pandoc

TEXT = r"""---
title: After @yes-title
author: someone@no1.org  # @no2
nocite: |
  @yes-nocite, @*
---

# A heading [@yes-heading]

@yes-text began it [see @yes:2020ab, p. 2; -@yes/10.1; also @{yes....9R}]. Then @yes-dot.
An address, a@no3.org, an escape, \@no4, code, `@no5` or ``a ` @no6``, and (@yes-brackets).
A formula $a @no7$, prices $5 @yes-price $6, <https://example.org/@no8>, and
[a link @yes-link](https://example.org/@no9). <!-- @no10

@no11 --> Raw \cite{no12} TeX, and *@yes-emphasis*.

```python
@no13
```

~~~~
~~~
@no14
~~~~

    @no15

- An item

    that goes on @yes-item

        @no16

> A quote @yes-quote
>
>     @no17

(@no18) An example, which (@no18) refers to.[^1]

[^1]: A note.

    It goes on @yes-note.

[label]: https://example.org/@no19
"""
KEYS = set(re.findall(r"yes[\w:/.-]*\w", TEXT))


def read(tmp_path, text):
    (tmp_path / "main.md").write_text(text)
    return read_document(tmp_path / "main.md")


def test_the_keys(tmp_path):
    assert set(read(tmp_path, TEXT).keys) == KEYS


@needs_pandoc
def test_pandoc_reads_the_same_keys():
    tree = subprocess.check_output(["pandoc", "-t", "json"], input=TEXT, text=True)
    assert set(re.findall(r'"citationId":"([^"]+)"', tree)) == KEYS | {"*"}


def test_references_to_figures_are_no_citations(tmp_path):
    assert list(read(tmp_path, "@fig:a, @tbl-b, @Sec:2020abc").keys) == ["Sec:2020abc"]


@pytest.mark.parametrize(
    "value",
    [" [a.bib, 'b c.bib']", '\n- a.bib\n- "b c.bib"', "\n  - a.bib # first\n  - b c.bib\nx: y"],
)
def test_lists_of_bibliographies(tmp_path, value):
    document = read(tmp_path, f"---\nbibliography:{value}\nreferences:\n- id: own\n...\n")
    assert [path.name for path in document.bibliographies] == ["a.bib", "b c.bib"]
    assert document.own_keys == {"own"}
