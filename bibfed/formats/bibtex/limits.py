"""How large a value may be and how far a file may expand. Real files stay far below these."""

from bibfed.errors import FormatError

MAX_VALUE = 2_000_000
"""Characters in one value. A collaboration's list of 5,000 authors has about 100,000."""
MAX_BRACE_DEPTH = 255
"""TeX's own limit."""
MAX_STRING_DEPTH = 50

_BASE_ALLOWANCE = 5_000_000
_ALLOWANCE_PER_CHARACTER = 20


class Allowance:
    """The text that one file may gain from `@string`s, macros and inherited fields."""

    def __init__(self, file_size: int) -> None:
        self._limit = self._left = _BASE_ALLOWANCE + _ALLOWANCE_PER_CHARACTER * file_size

    def spend(self, characters: int, cause: str) -> None:
        """Count text that `cause` adds, and refuse the file once there is too much."""
        self._left -= characters
        if self._left < 0:
            raise FormatError(
                f"{cause} would expand this file past the limit of {self._limit:,} characters; "
                "check its definitions"
            )
