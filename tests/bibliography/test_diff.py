import difflib

import pytest

from bibfed.bibliography.diff import unified_diff


def file(edited=()):
    added = "  volume = 1,\n"
    entries = (
        f"@misc{{k{n},\n  title = {{T{n}}},\n{added * (n in edited)}}}\n\n" for n in range(9)
    )
    return "% Mine\n" + "".join(entries)


@pytest.mark.parametrize(
    "after", [file(), file([0]), file([2, 3, 8]), file([4]) + "@misc{new}\n", ""]
)
def test_the_diff_is_the_one_that_difflib_gives(after):
    lines = (text.splitlines(keepends=True) for text in (file(), after))
    assert unified_diff(file(), after, "a", "b") == "".join(difflib.unified_diff(*lines, "a", "b"))
