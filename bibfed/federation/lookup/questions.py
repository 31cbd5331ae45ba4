"""The queries by which a reference is sought."""

from __future__ import annotations

from collections.abc import Sequence

from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.model.text import split_math, words
from bibfed.model.wordlists import SMALL_WORDS, STOP_WORDS
from bibfed.query.tree import Dates, Name, Query, Tag, Text, all_of, any_of
from bibfed.resolver.citations import pages_of, volumes_of

# Few words, as titles are often edited on publication; more where no author narrows the search.
_WORDS_WITH_AUTHOR = 3
_WORDS_WITH_YEAR = 5
_MOST_WORDS = 20
_LONGEST_WORD = 100
_UNTELLING = STOP_WORDS | SMALL_WORDS


Question = Sequence[Query]
"""A query, then ever narrower ones to fall back on if it has too many hits."""


class Questions:
    """The questions that can be asked about one cited work."""

    def __init__(self, cited: Record) -> None:
        self._author = _author(cited)
        self._is_by_a_group = bool(cited.authors) and cited.authors[0].is_collaboration
        self._words = [Text("title", word) for word in _telling_words(cited.title or "")]
        self._venue = [Text("venue", v)] if (v := cited.venue) and _can_be_sent(v) else []
        volumes, pages = volumes_of(cited), pages_of(cited)
        self._place: list[Query] = []
        if volumes and pages and (self._venue or self._author):
            self._place = [
                any_of(Tag(field, value) for value in values)
                for field, values in (("volume", volumes), ("page", pages))
            ]
        self._years: list[Query] = []
        if cited.year and 1 < cited.year < 9999:
            # An article may be online in the year before that of its volume.
            self._years = [Dates("date", PartialDate(cited.year - 1), PartialDate(cited.year + 1))]

    @property
    def are_enough(self) -> bool:
        """Whether the work can be sought at all."""
        return bool(self._place or (self._author and self._words))

    def by_place(self) -> list[Question]:
        """By volume and page, within the years or else by the author."""
        if not self._place:
            return []
        # The journal comes last, as sources spell it in too many ways.
        limits = (
            self._years or self._author,
            self._author or [*self._years, *self._venue],
            [*self._author, *self._years, *self._venue],
        )
        return [list(dict.fromkeys(all_of([*self._place, *each]) for each in limits))]

    def by_title(self, *, by_any_author: bool) -> list[Question]:
        """By words of the title with the author and, if `by_any_author`, with the years alone."""
        if not self._author or not self._words:
            return []
        longest = sorted(self._words, key=lambda word: len(word.value), reverse=True)
        narrow = all_of([*self._author, *longest[:_MOST_WORDS], *self._years])
        questions = [[all_of([*self._author, *longest[:_WORDS_WITH_AUTHOR]]), narrow]]
        # A source may list a collaboration's members in place of its name.
        if (by_any_author or self._is_by_a_group) and len(longest) > 1:
            questions.append([all_of([*longest[:_WORDS_WITH_YEAR], *self._years]), narrow])
        return list(questions)

    def by_part_of_place(self) -> list[Question]:
        """For the works that would fit but for the year, the volume or the page."""
        if not (self._place and self._author and self._years):
            return []
        parts = (self._place, *([each, *self._years] for each in self._place))
        return [
            [all_of([*self._author, *each, *more]) for more in ([], self._venue)] for each in parts
        ]

    def for_ranking(self) -> Question:
        """For a source that only ranks: all that is known in one query, then that without place."""
        title, people = self._words[:_MOST_WORDS], [] if self._is_by_a_group else self._author
        if self._place and not title:
            return [all_of([*(people or self._venue), *self._place, *self._years])]
        return [all_of([*people, *title, *place]) for place in (self._place, [])]


def _author(cited: Record) -> list[Query]:
    lead = cited.authors[0] if cited.authors else None
    if not lead or not _can_be_sent(lead.family):
        return []
    return [Name("author", lead.family, is_collaboration=lead.is_collaboration)]


def _can_be_sent(text: str) -> bool:
    return len(text) <= 2 * _LONGEST_WORD and bool(words(text))


def _telling_words(title: str) -> list[str]:
    """The words that sources are likeliest to spell alike: long, plain and outside formulae."""
    prose = " ".join(split_math(title)[::2]).split()
    plain = [word for each in prose if each.isascii() for word in words(each)]
    for found, shortest in ((plain, 4), (words(" ".join(prose)), 2)):
        usable = (word for word in found if shortest <= len(word) <= _LONGEST_WORD)
        if telling := [word for word in usable if word.isalpha() and word not in _UNTELLING]:
            return list(dict.fromkeys(telling))
    return []
