"""Citations in Pandoc's Markdown."""

import re
from collections.abc import Iterator

from bibfed.bibliography.documents.document import Document

_METADATA = re.compile(
    r"(?m)(?:\A|(?<=\n\n)|(?<=\A\n))---[ \t]*\n(?=[^\n]*:)((?:(?!---|\.\.\.).*\n)*+)(?:---|\.\.\.)"
)
_FIELD = re.compile(r"(?m)^([\w-]+)[ \t]*:(.*(?:\n(?:[ \t-].*)?$)*+)")
_YAML_COMMENT = re.compile(r"(?m)(?:^|(?<=\s))#.*")
_YAML_ITEM = re.compile(r""""([^"\n]+)"|'([^'\n]+)'|(?!-\s)([^\s,\[\]][^\n,\[\]]*)""")
_YAML_ID = re.compile(r"""(?m)^[\s{-]{0,20}id:[ \t]*["']?([^\s"',]+)""")
_QUOTE_MARKS = re.compile(r"(?: {0,3}> ?)*")
_FENCE = re.compile(r"\s*(`{3,}(?=[^`]*$)|~{3,})")
_ITEM = re.compile(r" *(?:[-+*:~]|\(?(?:\d+|[a-zA-Z#]|@[\w-]*)[.)]) +")
_NOTE = re.compile(r" *\[\^[^\]]+\]:")
_EXAMPLE_LABEL = re.compile(r"(?m)^ *\(?@([\w-]+)[.)] ")
# pandoc-crossref and Quarto refer to figures and the like in the syntax of citations.
_CROSS_REFERENCE = re.compile(r"(?i)(?:fig|tbl|eq|sec|lst)[:-](?!\d{4}[a-z]{2,3}$)")
# All but the last two branches match what is not text. Bounds keep unclosed marks from costing.
_INLINE = re.compile(
    r"""(?sx)
    \\begin\{(?P<environment>[\w*]+)\}(?:(?!\\begin\{(?P=environment)\}).){0,3000}?
        \\end\{(?P=environment)\}
  | \\[A-Za-z]+(?:\{[^{}]*\})* | \\.
  | (?P<ticks>`++)(?:(?!\n\n).){1,2000}?(?<!`)(?P=ticks)(?!`) | `+
  | <!--.*?(?:-->|\Z) | <(?P<tag>pre|script|style)\b.*?(?:</(?P=tag)>|\Z)
  | </?[A-Za-z][^<>\n]*> | \]\([^()\n]*\) | (?<![^\n])\[[^\]\n^@]+\]:[ ]+\S+
  | \$\$[^$]+\$\$ | \$(?!\s)(?:[^$\n]|\n(?!\n))+(?<!\s)\$(?!\d)
  | (?<![^\W_])(?<!\.)@\{(?P<braced>(?:[^\s{}]|\{[^\s{}]*\})+)\}
  | (?<![^\W_])(?<!\.)@(?P<key>\w(?:\w|[:.\#$%&+?<>~/-](?=\w)|[:/](?=/))*)
    """
)


def read_markdown(document: Document) -> None:
    """Read the citations in the text and the metadata, and the bibliographies named there."""
    document.processor = "pandoc"
    text = "\n".join(_without_code_blocks(document.text_of(document.path)))
    text = _METADATA.sub(lambda block: _read_metadata(block[1], document), text)
    examples = set(_EXAMPLE_LABEL.findall(text))
    keys = (match["braced"] or match["key"] for match in _INLINE.finditer(text))
    document.cite(k for k in keys if k and k not in examples and not _CROSS_REFERENCE.match(k))


def yaml_keys(text: str) -> list[str]:
    """The keys of references that are written as CSL YAML."""
    return _YAML_ID.findall(text)


def _read_metadata(block: str, document: Document) -> str:
    """Take in a YAML block, and return the values in which citations count, such as `nocite`."""
    prose = []
    for name, value in _FIELD.findall(_YAML_COMMENT.sub("", block)):
        if name == "bibliography":
            for item in _YAML_ITEM.findall(value):
                document.add_bibliography("".join(item).strip())
        elif name == "references":
            document.own_keys.update(yaml_keys(value))
        else:
            prose.append(value)
    return "\n\n".join(prose)


def _without_code_blocks(text: str) -> Iterator[str]:
    """The lines that are not in a fenced or indented block of code."""
    fence, after_blank = "", True
    margins = [0]  # Where the text of each open list item or footnote starts.
    for whole in text.expandtabs(4).split("\n"):
        line = _QUOTE_MARKS.sub("", whole, count=1)
        indent = len(line) - len(line.lstrip(" "))
        if fence:
            if line.strip().startswith(fence) and not line.strip().strip(fence[0]):
                fence, after_blank = "", True
            continue
        if not line.strip():
            after_blank = True
            yield ""
            continue
        while after_blank and indent < margins[-1]:
            margins.pop()
        if after_blank and indent >= margins[-1] + 4:
            continue
        if opening := _FENCE.match(line):
            fence = opening[1]
            continue
        if item := _ITEM.match(line) or _NOTE.match(line):
            margins = [each for each in margins if each <= indent]
            margins.append(item.end() if item.re is _ITEM else indent + 4)
        after_blank = False
        yield line
