"""Taking academic degrees out of a list of names, as in `Maren Lind, PhD; Tom Berg, MD`."""

import re

from bibfed.model.wordlists import SUFFIX

_SURE = r"Ph\.? ?D|D\.?Phil|M\.?Phil|[BDM]\.?Sc|ScD|PharmD|PsyD|EdD|DrPH|MBChB|MBBS|FRC[PS]C?"
_LIKE_INITIALS = r"M\.?D|M\.?P\.?H|M\.?[AS]|B\.?[AS]|R\.?N|MBA|MHS|MSN|MSW|DDS|DMD|DVM|DO|JD"
_DEGREE = re.compile(rf",? (?:{_SURE}|{_LIKE_INITIALS})\.?(?![^\s,;|])")
_DEGREES = re.compile(rf"(?:{_DEGREE.pattern}){{1,9}}(?= *(?:[,;|]|$)| and | \\?& )")
# "Lind, Ph. D." is a Philippe, so a degree is sure only without that space.
_HAS_SURE = re.compile(rf" (?!Ph\. )(?:{_SURE})\b")
_SEPARATOR = re.compile(r"[;|]| and | \\?& ")
_FAMILY_GIVEN = re.compile(r"[^\s,]+, [^,]+")
_INITIAL_THEN_FAMILY = re.compile(r"\b[A-Z]\. \w\w")
_LONGEST_NAME = 200


def without_degrees(names: str) -> str:
    """A list of names without their degrees. What may be someone's initials stays."""
    if not _DEGREE.search(spaced := names.replace("\xa0", " ")):
        return names
    lists_degrees = bool(_HAS_SURE.search(spaced))

    def kept(run: re.Match[str]) -> str:
        degrees = _DEGREE.findall(run[0])
        stretch = spaced[max(0, run.start() - _LONGEST_NAME) : run.start()]
        before = _SEPARATOR.split(stretch)[-1].strip()
        name = before.rpartition(",")[2].strip()
        is_inverted = _FAMILY_GIVEN.fullmatch(before) and not SUFFIX.fullmatch(name)
        if _HAS_SURE.match(degrees[0].lstrip(",")):
            return "" if is_inverted or " " in name else run[0]
        is_set_off = run[0].startswith(",")
        if is_set_off and (is_inverted or _INITIAL_THEN_FAMILY.search(name)):
            return ""
        # Two words may also be one family name, so the list must show that it has degrees.
        if " " in name and name[0].isupper() and (lists_degrees or len(degrees) > 1):
            return ""
        return degrees[0] if lists_degrees else run[0]

    return _DEGREES.sub(kept, spaced)
