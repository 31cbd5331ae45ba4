"""The lines and tags of each tagged format. Every format's tags are translated into RIS's."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from bibfed.formats.values import full_page_range

Pairs = list[tuple[str, str]]
"""An entry's tags and values, in the file's order."""

# Values for which RIS has no tag.
GROUP = "group author"
INITIALS_LAST = "short author"
CITED = "times cited"


@dataclass(frozen=True)
class Dialect:
    """One tagged format."""

    name: str
    line: re.Pattern[str]
    """Matches a line's tag and value."""
    opening: re.Pattern[str]
    """Matches a line that only this format starts an entry with."""
    first: str
    """The tag that starts an entry."""
    last: str | None
    """The tag that ends one, if there is any."""
    is_item: Callable[[str, str], bool]
    """Whether a line without a tag, after the given tag, is another value and not a wrapped one."""
    tags: Mapping[str, str] | None = None
    """The RIS tag for each tag. None for RIS itself."""
    prepare: Callable[[Pairs], Iterator[tuple[str, str]]] = iter
    """Mends the values that need more than another tag."""


_WEB_OF_SCIENCE_TYPES = {"J": "Journal", "B": "Book", "S": "Book", "C": "Conference"}


def _table(text: str) -> dict[str, str]:
    own = {name: name for name in (GROUP, INITIALS_LAST, CITED)}
    return own | dict(pair.split("=") for pair in text.split())


def _split(tag: str, value: str) -> Iterator[tuple[str, str]]:
    return ((tag, item.strip()) for item in value.split(";"))


def _prepare_medline(pairs: Pairs) -> Iterator[tuple[str, str]]:
    tags = {tag for tag, _ in pairs}
    before = ""
    for tag, value in pairs:
        if tag == "AU":
            if before != "FAU":  # The short form of a name follows its full form.
                yield INITIALS_LAST, value
        elif tag == "CN":
            yield GROUP, value.removesuffix(".")
        elif tag in ("TI", "BTI"):
            # MEDLINE ends a title with a full stop. That of an abbreviation stays.
            yield tag, re.sub(r"(?<!\.\w)(?<!\.)(?<! al)(?<! sp)(?<! nov)\.$", "", value)
        elif tag in ("LID", "AID") and value.endswith("[doi]"):
            yield "doi", value.removesuffix("[doi]").strip()
        elif tag == "LID" and (number := re.fullmatch(r"([a-z]{0,4}\d{1,7})(?: \[pii\])?", value)):
            yield "number", number[1]
        elif tag == "PG":
            yield tag, full_page_range(value)
        elif tag == "IS":
            yield tag, value.partition(" (")[0]
        elif tag == "MH":
            yield tag, value.replace("*", "")
        elif tag == "PMID":
            yield from ((tag, value), ("note", f"PMID: {value}"))
        elif tag != "ED" or "FED" not in tags:
            yield tag, value
        before = tag
    if "BTI" in tags:
        yield "kind", "CHAP" if "TI" in tags else "BOOK"
    else:
        labels = (value for tag, value in pairs if tag == "PT" and value != "Dataset")
        yield "kind", "; ".join(["Journal Article", *labels])


def _prepare_web_of_science(pairs: Pairs) -> Iterator[tuple[str, str]]:
    tags = {tag for tag, value in pairs if value}
    names = next((tag for tag in ("AF", "AU", "BF", "BA") if tag in tags), None)
    for tag, value in pairs:
        if tag in (names, "CA"):
            yield from _split(GROUP if tag == "CA" else "author", value)
        elif tag in ("DE", "ID", "BE", "SN", "BN"):
            yield from _split(tag, value)
        elif tag == "AR":
            yield tag, re.sub(r"^(?:ARTN|UNSP) ", "", value)
        elif tag == "TC":
            yield CITED, value
        elif tag == "EA" and "PY" not in tags:  # Early access.
            yield "PY", value
        elif tag not in ("AU", "AF"):
            yield tag, value
    labels = (_WEB_OF_SCIENCE_TYPES.get(v, v) for tag, v in pairs if tag in ("DT", "PT"))
    yield "kind", "; ".join(labels)


def _prepare_endnote(pairs: Pairs) -> Iterator[tuple[str, str]]:
    is_article = ("%0", "Journal Article") in pairs
    for tag, value in pairs:
        if tag == "%0" and value == "Conference Proceedings":  # EndNote's name for a paper in them.
            yield tag, "CONF"
        elif tag == "%K":
            yield from _split(tag, value)
        elif tag == "%7" and is_article:
            yield "Epub date", value
        elif tag == "%R" and "10." not in value:  # ADS's bibcode, or a library's own number.
            yield "%M", value
        else:
            yield tag, value


# EndNote puts the items of a list on lines of their own; other programs wrap and indent.
_RIS_LISTS = frozenset("AU A1 A2 A3 A4 ED KW UR SN DB N1 M2 L1 L2".split())
# An indented line that starts like any other tag is the wrapped rest of a value.
_RIS_TAGS = (
    "A[1-4BDNU]|C[1-8ANY]|D[ABOP]|E[PRT]|I[DS]|J[2AFO]|KW|L[124AB]|M[13]|N[12V]|OP|P[BY]|R[INP]|"
    "S[ENPT]|T[1-3AITY]|U[KR]|VL|Y[12]"
)
RIS = Dialect(
    "ris",
    line=re.compile(
        rf"(?:\s+(?=(?:{_RIS_TAGS})\s))?([A-Z][A-Z0-9]|DOI)(?:\s\s[-–]|\s-(?=\s|$))(.*)"
    ),
    opening=re.compile(r"\s*TY\s{1,2}[-–]"),
    first="TY",
    last="ER",
    is_item=lambda tag, line: tag in _RIS_LISTS and not line[0].isspace(),
)
MEDLINE = Dialect(
    "medline",
    line=re.compile(r"(?=.{2,4}[-–])([A-Z]{2,4})\s*[-–](?=\s|$)(.*)"),
    opening=re.compile(r"PMID[-–]\s*\d|PMC - PMC\d|OWN - [A-Z]"),
    first="PMID",
    last=None,
    is_item=lambda tag, line: False,
    tags=_table(
        "kind=TY TI=TI BTI=BT CTI=T3 FAU=AU FED=ED ED=ED JT=JF TA=J2 DP=PY VI=VL IP=IS PG=SP "
        "number=C7 doi=DO AB=AB OAB=N2 OT=KW MH=KW IS=SN ISBN=SN LA=LA PB=PB EN=ET AD=AD TT=TT "
        "PMID=AN PMC=C2 note=M2"
    ),
    prepare=_prepare_medline,
)
WEB_OF_SCIENCE = Dialect(
    "wos",
    line=re.compile(r"([A-Z][A-Z0-9])(?:\s|$)(.*)"),
    opening=re.compile(r"PT\s[A-Z]\s*$|FN .*(?:Web of|ISI |Clarivate|Thomson)"),
    first="PT",
    last="ER",
    is_item=lambda tag, line: tag in ("AU", "AF", "BA", "BF", "CA", "GP", "BE", "CR", "C1"),
    tags=_table(
        "kind=TY TI=TI author=AU BE=ED SO=T2 SE=T3 JI=J2 PY=PY PD=DA VL=VL IS=IS BP=SP EP=EP AR=C7 "
        "DI=DO AB=AB DE=KW ID=KW SN=SN EI=SN BN=SN LA=LA PU=PB C1=AD UT=AN"
    ),
    prepare=_prepare_web_of_science,
)
ENDNOTE = Dialect(
    "enw",
    line=re.compile(r"(%\S)(?:\s|$)(.*)"),
    opening=re.compile(r"%[0AT] \S"),
    first="%0",
    last=None,
    is_item=lambda tag, line: tag in ("%A", "%E", "%K", "%U", "%@") and not line[0].isspace(),
    tags=_table(
        "%0=TY %F=ID %T=TI %A=AU %E=ED %J=JF %B=BT %S=T3 %O=J2 %!=ST %D=PY %8=DA %V=VL %N=IS %P=SP "
        "%]=C7 %R=DO %U=UR %X=AB %K=KW %@=SN %G=LA %I=PB %C=CY %7=ET %9=M3 %Z=N1 %3=N1 %M=AN "
        "%+=AD %L=CN %[=Y2 %>=L1"
    ),
    prepare=_prepare_endnote,
)
DIALECTS = (RIS, MEDLINE, WEB_OF_SCIENCE, ENDNOTE)
