"""Dates that know how precise they are."""

from __future__ import annotations

import calendar
import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import total_ordering

from bibfed.errors import InputError

_DATE = re.compile(r"(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?")


@total_ordering
@dataclass(frozen=True, slots=True)
class PartialDate:
    """A year, a month, a day or an instant: a date that is only as precise as its source.

    Dates sort by their start, then by their end. `str` gives ISO 8601 text of the same precision.

    Attributes:
        year: From 1 to 9999.
        month: From 1 to 12, if it is known.
        day: The day of the month, if it is known.
        time: The time of day in UTC, if it is known.

    Raises:
        InputError: There is no such date, or a day or time lacks the part above it.
    """

    year: int
    month: int | None = None
    day: int | None = None
    time: dt.time | None = None

    def __post_init__(self) -> None:
        if (self.day and not self.month) or (self.time and not self.day):
            raise InputError("A date with a time needs a day, and one with a day needs a month.")
        try:
            dt.date(
                self.year,
                1 if self.month is None else self.month,
                1 if self.day is None else self.day,
            )
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"{self} is not a date: {error}.") from error
        if type(self.year) is not int:  # NumPy's integers cannot be written as JSON.
            object.__setattr__(self, "year", int(self.year))

    @classmethod
    def parse(cls, value: str | int | dt.date | PartialDate) -> PartialDate:
        """Read a year, `2012-04`, `1983-00-00`, an ISO timestamp or a date object.

        Args:
            value: The date. A time with a zone is moved to UTC; one without is taken to be in UTC.
                A month or day of `00` is unknown.

        Raises:
            InputError: The value is no date.

        Examples:
            >>> PartialDate.parse("2012-04-00")
            <PartialDate 2012-04>
        """
        if isinstance(value, PartialDate):
            return value
        if isinstance(value, str) and len(value) == 20 and value[-1] == "Z":
            with suppress(ValueError):  # The usual timestamp, which needs none of the tests below.
                value = dt.datetime.fromisoformat(value)
        if isinstance(value, dt.datetime):
            if value.utcoffset():
                value = value.astimezone(dt.UTC)
            time = dt.time(value.hour, value.minute, value.second)
            return cls(value.year, value.month, value.day, time)
        if isinstance(value, dt.date):
            return cls(value.year, value.month, value.day)
        text = str(value).strip()
        if match := _DATE.fullmatch(text):
            year, month, day = (int(part) for part in match.groups("0"))
            return cls(year, month or None, (day or None) if month else None)
        try:
            return cls.parse(_parse_timestamp(text))
        except (ValueError, OverflowError) as error:
            raise InputError(
                f"{text!r} is not a date. Write 2012, 2012-04, 2012-04-19 or 2012-04-19T06:00Z."
            ) from error

    @property
    def start(self) -> dt.datetime:
        """The first second that this date covers."""
        day = dt.date(self.year, self.month or 1, self.day or 1)
        return dt.datetime.combine(day, self.time or dt.time.min, dt.UTC)

    @property
    def end(self) -> dt.datetime:
        """The last second that this date covers."""
        month = self.month or 12
        day = dt.date(self.year, month, self.day or calendar.monthrange(self.year, month)[1])
        return dt.datetime.combine(day, self.time or dt.time(23, 59, 59), dt.UTC)

    def __lt__(self, other: PartialDate) -> bool:
        if not isinstance(other, PartialDate):
            return NotImplemented
        return (self.start, self.end) < (other.start, other.end)

    def __str__(self) -> str:
        text = "-".join(f"{part:0>2}" for part in (self.month, self.day) if part is not None)
        text = f"{self.year!s:0>4}-{text}" if text else f"{self.year!s:0>4}"
        return f"{text}T{self.time.isoformat()}Z" if self.time else text

    def __repr__(self) -> str:
        return f"<PartialDate {self}>"


def _parse_timestamp(text: str) -> dt.date:
    if not text.isdigit():
        return dt.datetime.fromisoformat(text)
    if len(text) == 12:  # 202301010600, a time to the minute as arXiv's queries write it.
        return dt.datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    return dt.date.fromisoformat(text)
