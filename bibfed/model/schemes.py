"""The rules of each identifier scheme."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bibfed.errors import IdentifierError

LEGACY_ARCHIVES = frozenset(
    "acc-phys adap-org alg-geom ao-sci astro-ph atom-ph bayes-an chao-dyn chem-ph cmp-lg "
    "comp-gas cond-mat cs dg-ga funct-an gr-qc hep-ex hep-lat hep-ph hep-th math math-ph mtrl-th "
    "nlin nucl-ex nucl-th patt-sol physics plasm-ph q-alg q-bio quant-ph solv-int supr-con".split()
)
_ARXIV = re.compile(
    r"(?:(?P<archive>[a-z-]+)(?:\.[a-z-]+)?/(?P<old>\d+)|(?P<month>\d{4})\.(?P<serial>\d+))"
    r"(?:v(?P<version>\d{1,4}))?",
    re.IGNORECASE | re.ASCII,
)
_ARXIV_DOI = "10.48550/arxiv."
_ARXIV_BIBCODE = re.compile(
    r"\d\d(?:\d\darXiv(?P<month>\d{4})\.?(?P<serial>\d{4,5})"
    r"|(?P<year>\d\d)(?P<archive>[a-z]+(?:\.[a-z]+)?)\.*(?P<old>\d{4,5}))\D"
)
DOI = re.compile(r"10\.\d{4,9}(?:\.\d+)*/\S+")
BIBCODE = re.compile(r"[12]\d{3}[A-Za-z][A-Za-z0-9.&+'-]{13}[A-Za-z0-9.:']")


@dataclass(frozen=True)
class Scheme:
    """An identifier scheme that a plugin adds.

    `pattern` must match the whole of an identifier as it is pasted. Its first group that took part,
    or the whole match, is the value. `name:` may stand before what it matches, and it must match
    `value` or `name:value`, the form in which files keep it. `url` has `{}` for the value.
    `provisional` is a pattern found in the values that will be replaced by final ones.
    """

    name: str
    pattern: str
    url: str | None = None
    normalize: Callable[[str], str] = str
    provisional: str | None = None

    def read(self, text: str) -> str | None:
        """The value that `text` holds, if it is of this scheme."""
        bare = re.sub(rf"(?i)^{re.escape(self.name)}:\s*", "", text)
        match = re.fullmatch(self.pattern, text) or re.fullmatch(self.pattern, bare)
        if not match:
            return None
        try:
            return self.normalize(next(filter(None, match.groups()), match[0]))
        except Exception as error:  # A plugin's fault, or its way to refuse a check digit.
            raise IdentifierError(f"{text!r} is not of the scheme {self.name}: {error}") from None


BUILT_IN = {
    scheme.name: scheme
    for scheme in (
        Scheme("arxiv", _ARXIV.pattern, "https://arxiv.org/abs/{}"),
        Scheme("doi", DOI.pattern, "https://doi.org/{}"),
        Scheme(
            "bibcode", BIBCODE.pattern, "https://ui.adsabs.harvard.edu/abs/{}", provisional=r"\.tmp"
        ),
    )
}

# The registry sits above the model, so the package hands its schemes down through this list.
providers: list[Callable[[], Iterable[Scheme]]] = []


def added() -> list[Scheme]:
    """The schemes that plugins have added."""
    return [scheme for provider in providers for scheme in provider()]


def named(name: str) -> Scheme | None:
    """The scheme of this name. Plugins are loaded only if it is not built in."""
    return BUILT_IN.get(name) or next((each for each in added() if each.name == name), None)


def read_arxiv_id(text: str) -> tuple[str, int | None] | None:
    """The canonical id and version; None for another shape; an error for an impossible id."""
    match = _ARXIV.fullmatch(text)
    if not match:
        return None
    if match["archive"]:
        archive = match["archive"].lower()
        value, reason = f"{archive}/{match['old']}", _legacy_fault(archive, match["old"])
    else:
        value = f"{match['month']}.{match['serial']}"
        reason = _modern_fault(match["month"], match["serial"])
    version = int(match["version"]) if match["version"] else None
    if version == 0:
        reason = "versions start at v1"
    if reason:
        raise IdentifierError(f"{text!r} cannot be an arXiv id: {reason}.")
    return value, version


def _modern_fault(month: str, serial: str) -> str | None:
    digits = 4 if month < "1501" else 5
    if fault := _month_or_serial_fault(month, serial):
        return fault
    if month < "0704":
        return "ids of this form began in April 2007; earlier ones look like hep-th/9711200"
    if len(serial) != digits:
        return f"ids of 20{month[:2]} have {digits} digits after the dot, not {len(serial)}"
    return None


def _legacy_fault(archive: str, digits: str) -> str | None:
    if archive not in LEGACY_ARCHIVES:
        return f"there was no archive {archive!r}"
    if len(digits) != 7:
        return f"the archive is followed by 7 digits, not {len(digits)}"
    if "0703" < digits[:4] < "9107":
        return "ids of this form ran from July 1991 to March 2007"
    return _month_or_serial_fault(digits[:4], digits[4:])


def _month_or_serial_fault(month: str, serial: str) -> str | None:
    if not "01" <= month[2:] <= "12":
        return f"there is no month {month[2:]}"
    return None if int(serial) else "serial numbers start at 1"


def arxiv_part_of_doi(doi: str) -> str | None:
    """What follows arXiv's own DOI prefix."""
    return doi[len(_ARXIV_DOI) :] if doi[: len(_ARXIV_DOI)].lower() == _ARXIV_DOI else None


def implied_arxiv_id(scheme: str, value: str) -> str | None:
    """The arXiv id inside an arXiv DOI or arXiv bibcode."""
    text = None
    if scheme == "doi":
        text = arxiv_part_of_doi(value)
    elif scheme == "bibcode" and (match := _ARXIV_BIBCODE.fullmatch(value)):
        if match["archive"]:
            archive = match["archive"].replace(".", "-")
            text = f"{archive}/{match['year']}{match['old']:0>5}"
        else:
            text = f"{match['month']}.{match['serial']}"
    try:
        found = read_arxiv_id(text) if text else None
    except IdentifierError:
        return None
    return found[0] if found else None
