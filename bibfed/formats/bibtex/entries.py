"""A file's entries in their context: what they inherit, and the definitions that they use."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bibfed.formats.bibtex.limits import Allowance
from bibfed.formats.bibtex.parser import Block, Outline, Parser
from bibfed.formats.bibtex.strings import with_dependencies
from bibfed.formats.bibtex.vocabulary import DECODED
from bibfed.formats.tex.preamble import Preamble, preamble_block
from bibfed.plugin.specs import Problem

# What `crossref` passes on. A volume's identifiers, links and abstract are not its papers'.
_INHERITED = frozenset(
    "booktitle editor publisher organization series volume number year month date address "
    "location isbn issn edition journal journaltitle eventtitle".split()
)
LINKS = ("crossref", "xdata")


class Parent(NamedTuple):
    """An entry that another inherits from."""

    link: str
    block: Block
    names: dict[str, str]
    """For each field that it passes on, the name that the field has in the parent."""


class Entry(NamedTuple):
    """An entry with all that it takes from the rest of its file."""

    block: Block
    fields: dict[str, str]
    """Its own and its inherited values, with the preamble's macros expanded."""
    parents: Sequence[Parent]
    preamble: Preamble
    sources: tuple[str, ...]
    """The blocks of the smallest file in which it reads the same. The last is its own."""


def read_entries(
    text: str, outlines: list[Outline] | None = None, *, keep_typed: bool = False
) -> Iterator[Entry | Problem]:
    """The entries and problems in a text.

    `outlines` are those of other files, whose definitions hold here too. This file's is added.
    """
    outlines = [] if outlines is None else outlines
    strings = {name: string for each in outlines for name, string in each.strings.items()}
    parser = Parser(text, strings, keep_typed=keep_typed)
    items, allowance = parser.blocks(), parser.allowance
    preamble = Preamble.of(parser.outline.preambles, [each.preambles for each in outlines])
    outlines.append(parser.outline)
    by_key: dict[str, Block] = {}
    for block in (each for each in items if isinstance(each, Block)):
        if block.key and (first := by_key.setdefault(block.key.lower(), block)) is not block:
            block.notes.append(f"this key is already used on line {first.line}")
        for name in DECODED & block.fields.keys() if preamble else ():
            block.fields[name], work = preamble.expand(block.fields[name])
            allowance.spend(work, "the macros of its @preamble")
    # Nothing is yielded until all is counted, so that a refusal comes before the slow decoding.
    found = [
        _in_context(each, by_key, preamble, allowance) if isinstance(each, Block) else each
        for each in items
    ]
    for each in found:
        if isinstance(each, Entry) and each.block.type == "xdata":
            parser.outline.data_entries.append(each.sources)
        else:
            yield each


def _in_context(
    block: Block, by_key: Mapping[str, Block], preamble: Preamble, allowance: Allowance
) -> Entry:
    fields, parents = block.fields, []
    if "crossref" in fields or "xdata" in fields:
        fields = {name: value for name, value in fields.items() if name not in LINKS}
        for link, parent in _parents(block, by_key):
            size = len(parent.source) + sum(map(len, parent.fields.values()))
            allowance.spend(size, "its inherited fields")
            given = _passed_on(link, parent, block.type)
            names = {name: there for name, there in given.items() if name not in fields}
            fields |= {name: parent.fields[there] for name, there in names.items()}
            parents.append(Parent(link, parent, names))
    sources = []
    for each in (*(parent.block for parent in parents), block):
        if each.strings:
            needed = [string.source for string in with_dependencies(each.strings)]
            allowance.spend(sum(map(len, needed)), "its @strings")
            sources += needed
        sources.append(each.source)
    if preamble:
        statements = preamble.needed_by("".join(sources))
        # Statements are shared and not decoded, so they count for a part of their length.
        allowance.spend(
            sum(10 + len(each) // 50 for each in statements), "the macros of its @preamble"
        )
        sources[:0] = map(preamble_block, statements)
    return Entry(block, fields, parents, preamble, tuple(sources))


def _parents(block: Block, by_key: Mapping[str, Block]) -> Iterator[tuple[str, Block]]:
    """The entries that `crossref` and `xdata` name. Data entries may name further ones."""
    links = [("crossref", block.fields.get("crossref", ""))]
    links += [("xdata", key) for key in block.fields.get("xdata", "").split(",")]
    seen = {"", block.key.lower()}
    for link, key in links:
        if (folded := key.strip().lower()) in seen:
            continue
        seen.add(folded)
        if not (parent := by_key.get(folded)):
            block.notes.append(f"its {link} {key!r} is not in the file")
            continue
        if link == "xdata":
            links.extend(("xdata", each) for each in parent.fields.get("xdata", "").split(","))
        yield link, parent


def _passed_on(link: str, parent: Block, child_type: str) -> dict[str, str]:
    """The names of the fields that a child can inherit, each with its name in the parent."""
    names = [n for n in parent.fields if n in _INHERITED or (link == "xdata" and n not in LINKS)]
    if child_type == "inbook":
        names += [name for name in ("title", "author") if name in parent.fields]
    given = {name: name for name in names}
    if "title" in parent.fields and child_type != "article":
        given.setdefault("booktitle", "title")
    return given
