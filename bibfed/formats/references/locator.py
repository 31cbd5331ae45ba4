"""Finding the volume, issue, pages and year among the numbers of a reference."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

YEAR = r"(?:1[6-9]|20)\d\d"
_MONTH = (
    r"(?i:(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|spring|summer|fall|autumn|winter)"
    r"\b\.?)"
)
_MONTHS = rf"{_MONTH}(?:[-/]{_MONTH})?"
_VALUE = r"[A-Za-z]{0,4}\d{1,20}(?:[A-Z]{1,2}\d{1,3}|\.\d\d\b|[A-Za-z]\b)?"
_RANGE = rf"{_VALUE}(?:[ ]?-+[ ]?(?:{_VALUE}(?:\.e\d+)?|\+))?"
_TOKEN = re.compile(
    rf"""(?P<date>
        \((?:\d\d?\ )?(?:{_MONTHS}(?:\ \d\d?)?,?\ )?{YEAR}[a-z]?(?:,?\ {_MONTHS}(?:\ \d\d?)?)?\)
        |(?<![A-Za-z])(?:(?<=,\ )\d\d?\ )?{_MONTHS}(?:\ \d\d?)?,?\ {YEAR}\b
        |\b{YEAR},?\ {_MONTHS}(?:\ \d\d?\b)?
        |\b{YEAR}(?:[a-z]\b|(?=\ ?;))
    )
    |\b(?i:vol(?:ume)?|v|bd|tome)\b\.?\ ?(?P<volume>{_VALUE}|(?P<roman>[IVXL]{{1,7}}\b))(?:-\d+)?
    |\b(?i:pp?|pages?|(?<=\d,\ )s(?=\.)|e?id|art(?:icle|(?=\.))\.?(?:\ (?:no|number|id))?)
        \b[.:]?\ ?\#?(?P<pages>{_RANGE})
    |\b(?i:nos?|nr|n|num(?:ber)?|issue|iss|(?:(?<=\d\ )|(?<=\d,\ ))(?:suppl?|pt))\b[.°]?\ ?
        (?!{YEAR}\b[,;])(?P<issue>{_RANGE})(?:/\d+)?
    |\(\ ?(?P<bracketed>(?:(?i:suppl|pt|no)\.?\ ?)?\d[^()]{{0,14}}|{_MONTHS}|(?i:suppl)\.?)\)
    |(?P<number>(?:(?<![A-Za-z])|(?=\d)){_RANGE})(?![\d])""",
    re.VERBOSE,
)
_BETWEEN = re.compile(r"[ ,;:.#]{0,6}|[ ,]{1,2}[A-Z] ?")
# As in "SciPy 1.0: fundamental algorithms" and "A 2.4% determination".
_DECIMAL_IN_TITLE = re.compile(r"\d+\.\d+[:%] [^\W\d]")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_REMARK = re.compile(r" (?:and ref|hereafter|in press|Paper )")
# A second place that follows the work's own.
_ERRATUM = re.compile(r"(?i)(?<=[\d)])[ ,;.]{0,3}[\[(]? ?(?:errat|corrigend|addend|ibid|reprinted)")


class Locator(NamedTuple):
    """Where a work appeared. The text before `start` holds the title and venue."""

    start: int
    volume: str | None = None
    issue: str | None = None
    pages: str | None = None
    year: int | None = None


@dataclass
class _Run:
    """Numbers that stand side by side: those that say what they are, and the bare ones."""

    start: int
    end: int
    named: dict[str, str] = field(default_factory=dict)
    bare: list[re.Match[str]] = field(default_factory=list)


def find_locator(text: str, known_year: int | None = None) -> Locator:
    """The numbers that place a work. `known_year` is one that stood before this text."""
    text = _ERRATUM.split(text.translate(_DASHES), maxsplit=1)[0]
    runs = list(_runs(text))
    read = [_read(run, known_year) for run in runs]
    year = known_year or next((each.year for each in reversed(read) if each.year), None)
    closed = [(run, each) for run, each in zip(runs, read, strict=True) if _stands_alone(run, text)]
    if whole := [(run, each) for run, each in closed if each.volume and each.pages]:
        # Earlier numbers are a title's, unless a semicolon parts two places of publication.
        listed = (each for run, each in whole if text.startswith(";", run.end) and each.year)
        place = next(listed, whole[-1][1])
        return place._replace(year=known_year or place.year or year)
    # In a book of a series, its title and editors stand between the volume and the pages.
    volume = next((each for run, each in closed if "volume" in run.named), None)
    paged = next((each for run, each in reversed(closed) if "pages" in run.named), None)
    last = closed[-1][1] if closed and _is_last(closed[-1][0], text) else Locator(len(text))
    if volume and volume is not last:
        return volume._replace(pages=(paged or last).pages or last.volume, year=year)
    is_lone_number = last.volume and not (paged or volume or last.pages or last.issue)
    if is_lone_number and not re.search(r"[.,] ", text[: last.start]):
        # With no room for a journal before it, the number ends a title: "... in Abell 3827".
        return Locator(closed[-1][0].bare[0].end(), year=year)
    return (paged or last)._replace(year=year)


def _runs(text: str) -> Iterator[_Run]:
    run = None
    for token in _TOKEN.finditer(text):
        if not run or not _BETWEEN.fullmatch(text, run.end, token.start()):
            if run:
                yield run
            run = _Run(token.start(), token.end())
        run.end = token.end()
        if token["number"]:
            run.bare.append(token)
        else:
            kind = str(token.lastgroup)
            run.named.setdefault("issue" if kind == "bracketed" else kind, token[kind])
    if run:
        yield run


def _stands_alone(run: _Run, text: str) -> bool:
    """Whether a run ends a phrase, and so is no part of a title such as "1,234 new galaxies"."""
    if _DECIMAL_IN_TITLE.match(text, run.start):
        return False
    if run.named or not re.match(r"[ $-]?[^\W\d]", text[run.end : run.end + 2]):
        return True
    return len(run.bare) > 1 and bool(_REMARK.match(text, run.end))


def _is_last(run: _Run, text: str) -> bool:
    return not any(map(str.isalnum, text[run.end :]))


def _read(run: _Run, known_year: int | None) -> Locator:
    """Give each bare number of a run its part: year, volume, issue or pages."""
    named, bare, start = run.named, list(run.bare[-5:]), run.start
    year = int(re.findall(YEAR, named["date"])[-1]) if "date" in named else None
    # The bare numbers that a volume and pages need, beyond which one may be the year.
    needed = ("volume" not in named) + ("pages" not in named)
    if not year and (token := _year_among(bare, needed, known_year)):
        year = int(token[0])
        bare.remove(token)
    values = [token[0] for token in bare]
    volume, issue, pages = (named.get(name) for name in ("volume", "issue", "pages"))
    if not pages and values and (len(values) > 1 or volume or "-" in values[-1] or _ends(run)):
        pages = values.pop()
    if not volume and values:
        # Of more numbers than a volume and an issue, the first belong to the title or venue.
        first = bare[max(0, len(values) - (1 if issue else 2))]
        volume, *values = values[bare.index(first) :]
        start = start if first is run.bare[0] or first is bare[0] else first.start()
    if not volume and pages and issue and year and not known_year:
        volume = str(year)  # As in "JHEP 2017(6), 119".
    issue = issue or next(iter(values), None)
    return Locator(start, volume, issue, pages and pages.replace(" ", "").rstrip("-+"), year)


def _ends(run: _Run) -> bool:
    """Whether a lone number follows the date, as a page does in "Nature (2015) 436"."""
    return "date" in run.named and run.bare[-1].start() > run.start and "issue" not in run.named


def _year_among(
    bare: list[re.Match[str]], needed: int, known_year: int | None
) -> re.Match[str] | None:
    """The bare number that is the year, although a volume or page may look like one too."""
    ends = [each for each in (*bare[:1], *bare[-1:]) if re.fullmatch(YEAR, each[0])]
    # A colon follows a volume, as in "JHEP 1706:119,2017".
    ends = [each for each in ends if not each.string.startswith(":", each.end()) or not needed] or (
        ends if len(bare) > needed else []
    )
    if known_year:
        spare = len(bare) > needed or len(bare) == 1
        return next((each for each in ends if spare and int(each[0]) == known_year), None)
    if len(bare) == needed == 2 and "-" not in bare[1][0]:
        # "AJ 116, 2009" is a volume and page, unless a title shows it to be a fuller style.
        return ends[0] if ends and len(bare[0].string[: bare[0].start()].split()) > 7 else None
    return next(iter(ends), None)
