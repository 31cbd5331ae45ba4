"""Finding places, in a file being written, for what stood between the entries of the files read."""

from collections.abc import Sequence

from bibfed.formats.bibtex import groups
from bibfed.formats.bibtex.links import Contents
from bibfed.formats.bibtex.parser import Anchor, Outline, PreambleBlock
from bibfed.formats.bibtex.strings import String
from bibfed.formats.tex.preamble import Preamble, statements_of

Item = str | String | PreambleBlock
"""A comment, a string, or a preamble that is only a stand-in."""


class Surroundings:
    """The items of some files, each tied to the entry that followed it.

    `heading` preceded the first entry. The authors' `preambles`, each with all that its file
    defines, hold for every entry and so are tied to none.
    """

    def __init__(self, outlines: Sequence[Outline], contents: Contents) -> None:
        self.heading: list[Item] = []
        self.preambles: list[tuple[PreambleBlock, Preamble]] = []
        self._before: dict[str, list[Item]] = {}
        self._at_end: list[Item] = []
        self._settings: list[str] = []
        self._has_entries = False
        for outline in outlines:
            self._add(outline, contents)

    def take_before(self, source: str) -> list[Item]:
        """The items that go before a typed entry. Each is given once."""
        return self._before.pop(source, [])

    def rest(self) -> list[Item]:
        """What followed the files' last entries, after the items whose entry was not written."""
        left = [item for items in self._before.values() for item in items]
        return [*left, *self._at_end, *groups.joined(self._settings)]

    def _add(self, outline: Outline, contents: Contents) -> None:
        preamble = Preamble.of(outline.preambles)
        waiting: list[Item] = []
        settings = []
        for item in outline.items:
            if isinstance(item, Anchor):
                if not self._has_entries:
                    self.heading += waiting
                elif waiting:
                    self._before.setdefault(item.source, []).extend(waiting)
                waiting, self._has_entries = [], True
            elif isinstance(item, PreambleBlock) and statements_of(item.typed.text):
                self.preambles.append((item, preamble))
            elif isinstance(item, str) and groups.is_setting(item):
                settings.append(item)
            else:
                waiting.append(item)
        (self._at_end if outline.anchors() else self.heading).extend(waiting)
        new_keys = contents.new_keys_in(outline) if settings else {}
        self._settings += [groups.with_keys(s, lambda k: new_keys.get(k, k)) for s in settings]
