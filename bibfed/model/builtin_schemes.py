"""The schemes that bibfed knows by itself, each with its quirks: arXiv ids, bibcodes and DOIs."""

import re
from typing import ClassVar, NamedTuple

from bibfed.errors import IdentifierError
from bibfed.model.pasted import decode_percents, trim
from bibfed.model.schemes import Scheme


class Parts(NamedTuple):
    """What the value of an identifier tells about its work."""

    archive: str | None = None
    year: int | None = None
    month: int | None = None
    number: int | None = None


class BuiltInScheme(Scheme):
    """A scheme with rules that a pattern cannot state.

    Its `pattern` matches only a value that needs no cleaning, which most are.
    """

    rank: ClassVar[int]
    """Its place among the identifiers of a record."""
    label: ClassVar[str]
    """A pattern for what people write before a value, such as `doi:`."""
    advice: ClassVar[str]
    """Ends the message for a text that was meant to be of this scheme."""
    lookalike: ClassVar[str | None] = None
    """A pattern for the texts that were probably meant to be of this scheme."""
    ignores_case: ClassVar[bool] = False
    alias_of: ClassVar[str | None] = None
    """A scheme whose identifiers replace the values of this one that imply them."""

    def find(self, text: str) -> tuple[str, int | None] | None:
        """The value and version in a text, or None. An impossible value raises IdentifierError."""
        raise NotImplementedError

    def in_link(self, host: str, rest: str) -> str | None:
        """The part of a link that names a work, if the link is of a kind this scheme knows."""
        raise NotImplementedError

    def implied(self, value: str) -> tuple[str, str] | None:
        """The scheme and value of another identifier that this value spells out."""
        return None

    def parts(self, value: str) -> Parts:
        """The archive, date and number in a value."""
        return Parts()

    def objection(self, text: str) -> str | None:
        """What is wrong with a text that was not read, where `advice` would mislead."""
        return None


_ARXIV_DOI_PREFIX = "10.48550/arxiv."
_LEGACY_ARCHIVES = frozenset(
    "acc-phys adap-org alg-geom ao-sci astro-ph atom-ph bayes-an chao-dyn chem-ph cmp-lg "
    "comp-gas cond-mat cs dg-ga funct-an gr-qc hep-ex hep-lat hep-ph hep-th math math-ph mtrl-th "
    "nlin nucl-ex nucl-th patt-sol physics plasm-ph q-alg q-bio quant-ph solv-int supr-con".split()
)


class _Arxiv(BuiltInScheme):
    """`1204.4485v2` or, before April 2007, `hep-th/9711200`."""

    rank = 0
    label = r"(?:oai:arxiv\.org:|arxiv(?:\.org)?|e-?prints?|preprint|corr|abs/|id\b)[\s:.,/=-]*"
    advice = "cannot be an arXiv id: one looks like 1204.4485 or hep-th/9711200"

    _ID = re.compile(
        rf"(?P<id>(?:{re.escape(_ARXIV_DOI_PREFIX)})?"
        r"(?:(?P<archive>[a-z-]+)(?:\.[a-z-]+)?/(?P<old>[0-9]+)"
        r"|(?P<month>[0-9]{4})\.(?P<serial>[0-9]+))(?:v(?P<version>[0-9]{1,4}))?)"
        r"(?:\.pdf|\s*\[[\w.-]+\]|\s+\(\d{4}\))*",
        re.IGNORECASE,
    )
    _HOST = re.compile(r"arxiv|ar5iv|alphaxiv|xxx\.lanl\.gov|huggingface\.co")
    _PATH = re.compile(
        r"/(?:abs|pdf|html|src|e-print|format|ps|papers?|overview|tb)/(?:arxiv:)?"
        r"((?:[a-z.-]+/)?\d[\d.]*\d(?:v\d+)?)",
        re.IGNORECASE,
    )

    def find(self, text: str) -> tuple[str, int | None] | None:
        match = self._ID.fullmatch(trim(text))
        if not match:
            return None
        if match["archive"]:
            archive = match["archive"].lower()
            value, reason = f"{archive}/{match['old']}", _legacy_error(archive, match["old"])
        else:
            value = f"{match['month']}.{match['serial']}"
            reason = _modern_error(match["month"], match["serial"])
        version = int(match["version"]) if match["version"] else None
        if version == 0:
            reason = "versions start at v1"
        if reason:
            raise IdentifierError(f"{match['id']!r} cannot be an arXiv id: {reason}.")
        return value, version

    def in_link(self, host: str, rest: str) -> str | None:
        match = self._HOST.search(host) and self._PATH.match(decode_percents(rest))
        return match[1] if match else None

    def parts(self, value: str) -> Parts:
        archive, _, digits = value.replace(".", "").rpartition("/")
        year = int(digits[:2])
        year += 1900 if archive and year > 90 else 2000
        return Parts(archive or None, year, int(digits[2:4]), int(digits[4:]))


def _modern_error(month: str, serial: str) -> str | None:
    digits = 4 if month < "1501" else 5
    if error := _month_or_serial_error(month, serial):
        return error
    if month < "0704":
        return "ids of this form began in April 2007; earlier ones look like hep-th/9711200"
    if len(serial) != digits:
        return f"ids of 20{month[:2]} have {digits} digits after the dot, not {len(serial)}"
    return None


def _legacy_error(archive: str, digits: str) -> str | None:
    if archive not in _LEGACY_ARCHIVES:
        return f"there was no archive {archive!r}"
    if len(digits) != 7:
        return f"the archive is followed by 7 digits, not {len(digits)}"
    if "0703" < digits[:4] < "9107":
        return "ids of this form ran from July 1991 to March 2007"
    return _month_or_serial_error(digits[:4], digits[4:])


def _month_or_serial_error(month: str, serial: str) -> str | None:
    if not "01" <= month[2:] <= "12":
        return f"there is no month {month[2:]}"
    return None if int(serial) else "serial numbers start at 1"


def _implied_arxiv_id(text: str) -> tuple[str, str] | None:
    try:
        found = _ARXIV.find(text)
    except IdentifierError:
        return None
    return (_ARXIV.name, found[0]) if found else None


class _Bibcode(BuiltInScheme):
    """ADS's code of 19 characters, such as `2012A&A...542A..16R`."""

    rank = 2
    label = r"(?:ads|bibcode)[\s:=]+"
    advice = "cannot be a bibcode: one has 19 characters, like 2012A&A...542A..16R"
    lookalike = r"\d{4}[A-Za-z]\S*\.\S*"

    CODE = re.compile(r"[12]\d{3}[A-Za-z][A-Za-z0-9.&+'-]{13}[A-Za-z0-9.:']")
    _OF_PREPRINT = re.compile(
        r"\d\d(?:\d\darXiv(?P<month>\d{4})\.?(?P<serial>\d{4,5})"
        r"|(?P<year>\d\d)(?P<archive>[a-z]+(?:\.[a-z]+)?)\.*(?P<old>\d{4,5}))\D"
    )
    _HOST = re.compile(r"adsabs|scixplorer|ads\.nao\.ac\.jp|esoads|cdsads")
    _PATH = re.compile(r"(?:[/#](?:abs|full|pdf|doi|link_gateway)/|bibcode=|query\?(?=\d))(.+)")
    _TAB = re.compile(r"/(?:abstract|citations|references|exportcitation|metrics|graphics)/?$")

    def find(self, text: str) -> tuple[str, int | None] | None:
        # Only what follows the 19th character can be stray: a bibcode may end in dots.
        return (text[:19], None) if self.CODE.match(text) and not trim(text[19:]) else None

    def in_link(self, host: str, rest: str) -> str | None:
        match = self._HOST.search(host) and self._PATH.search(decode_percents(rest))
        if not match:
            return None
        target = match[1]
        if self.CODE.match(target) and re.fullmatch(r"(?:[/?#&].*)?", trim(target[19:])):
            return target[:19]
        # ADS also has a page for each arXiv id and DOI.
        target = self._TAB.sub("", trim(target.partition("?")[0]))
        return re.sub(r"(?i)^(?:arxiv|doi):", "", target)

    def implied(self, value: str) -> tuple[str, str] | None:
        match = self._OF_PREPRINT.fullmatch(value)
        if not match:
            return None
        if not match["archive"]:
            return _implied_arxiv_id(f"{match['month']}.{match['serial']}")
        archive = match["archive"].replace(".", "-")
        return _implied_arxiv_id(f"{archive}/{match['year']}{match['old']:0>5}")

    def parts(self, value: str) -> Parts:
        return Parts(year=int(value[:4]))


class _Doi(BuiltInScheme):
    """A DOI, such as `10.1086/300499`. One that arXiv gave is read as the arXiv id."""

    rank = 1
    label = r"(?:info:|urn:)?doi[\s:/=]*"
    advice = "cannot be a DOI: one looks like 10.1051/0004-6361/201118723"
    lookalike = r"(?s)10\..*"
    ignores_case = True
    alias_of = "arxiv"

    _DOI = re.compile(r"10\.\d{4,9}(?:\.\d+)*/\S+")
    _NEXT_DOI = re.compile(r"[,;]10\.\d{4,9}/")
    _PAGE_SUFFIX = re.compile(
        r"(?i)(?:/(?:full|fulltext(?:\.html)?|abstract|abs|e?pdf|meta|html|summary|references|"
        r"suppinfo)|\.pdf|\.html?|/)+$"
    )

    def find(self, text: str) -> tuple[str, int | None] | None:
        text = trim(text)
        is_one = self._DOI.fullmatch(text) and not self._NEXT_DOI.search(text)
        return (text, None) if is_one and text.isprintable() and not _is_from_arxiv(text) else None

    def in_link(self, host: str, rest: str) -> str | None:
        # A SICI DOI can end in "#", which is then no fragment.
        path, _, query = re.sub(r"(?<!;2-)#.*", "", rest).partition("?")
        if host.endswith("doi.org"):
            return re.sub(r"(?i)^/+(?:doi:)?", "", decode_percents(path)).rstrip("/")
        if host.endswith("nature.com") and (match := re.match(r"/articles/([\w.-]+)", path)):
            return "10.1038/" + self._PAGE_SUFFIX.sub("", trim(match[1]))
        for part in (path, *query.split("&")):
            if match := self._DOI.search(decode_percents(part)):
                return self._without_page_parts(host, trim(match[0]))
        return None

    def _without_page_parts(self, host: str, doi: str) -> str:
        if host.endswith("rxiv.org"):
            return re.sub(r"(?:v\d+)?(?:\.[a-z][a-z.+-]*)?$", "", doi)
        doi = self._PAGE_SUFFIX.sub("", doi.partition(";jsessionid")[0])
        if host.endswith(("academic.oup.com", "pubs.aip.org")):
            # These sites append their own article number, and sometimes a title.
            return re.sub(r"/\d{6,}(?:/[^/]*[A-Za-z][^/]*)?$", "", doi)
        return doi

    def implied(self, value: str) -> tuple[str, str] | None:
        return _implied_arxiv_id(value) if _is_from_arxiv(value) else None

    def objection(self, text: str) -> str | None:
        if len(self._DOI.findall(self._NEXT_DOI.sub(" 10.0000/", text))) > 1:
            return "holds several DOIs. Give them one by one"
        return None


def _is_from_arxiv(doi: str) -> bool:
    return "48550" in doi and doi.lower().startswith(_ARXIV_DOI_PREFIX)


# The pattern leaves ids from before 2015, which have more ways to be wrong, to `find`.
_ARXIV = _Arxiv(
    "arxiv",
    r"(?a:(?:1[5-9]|[2-9]\d)(?:0[1-9]|1[0-2])\.(?!00000)\d{5})",
    "https://arxiv.org/abs/{}",
)
_BIBCODE = _Bibcode(
    "bibcode", _Bibcode.CODE.pattern, "https://ui.adsabs.harvard.edu/abs/{}", provisional=r"\.tmp"
)
_DOI = _Doi("doi", r"(?a:10\.(?!48550/)\d{4,9}/[\w./-]*\w)", "https://doi.org/{}")

BUILT_IN: dict[str, BuiltInScheme] = {each.name: each for each in (_ARXIV, _BIBCODE, _DOI)}
"""In the order in which they are tried. DOIs come last, because any site's links may hold one."""
