"""Finding the identifier in what people paste: prefixes, URLs, escapes, stray punctuation."""

import re
import unicodedata
from html import unescape
from urllib.parse import unquote

from bibfed.errors import IdentifierError
from bibfed.model import schemes

Found = tuple[str, str, int | None]

_MAX_LENGTH = 2000
_PLAIN_DOI = re.compile(r"10\.(?!48550/)\d{4,9}/[\w./-]*\w", re.ASCII)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff")
    | dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("‘’`", "'")
    | {"⁄": "/", "∕": "/"}
)
_WRAPPER = re.compile(r"\\(?:url|doi|href|eprint|arxiv)\{([^{}]*)\}.*|\[[^\]]*\]\((http\S+)\)\W*")
_TEX_SYMBOLS = {"textunderscore": "_", "textless": "<", "textgreater": ">"}
_TEX_ESCAPE = re.compile(r"\\+(?:([_&%#<>])|(textunderscore|textless|textgreater) ?)|\$([<>_])\$")
_URL = re.compile(r"(?i)(?:https?://)?((?:[a-z0-9-]+\.)+[a-z]{2,})(?::\d+)?(/.*)")
_PREFIX = re.compile(
    r"(?i)(?:(?P<arxiv>(?:oai:arxiv\.org:|arxiv(?:\.org)?|e-?prints?|preprint|corr|abs/|id\b)"
    r"[\s:.,/=-]*)+|(?P<doi>(?:(?:info:|urn:)?doi[\s:/=]*)+)|(?P<bibcode>(?:ads|bibcode)[\s:=]+)+)"
)
_ARXIV_HOST = re.compile(r"arxiv|ar5iv|alphaxiv|xxx\.lanl\.gov|huggingface\.co")
_ARXIV_PATH = re.compile(
    r"/(?:abs|pdf|html|src|e-print|format|ps|papers?|overview|tb)/(?:arxiv:)?"
    r"((?:[a-z.-]+/)?\d[\d.]*\d(?:v\d+)?)",
    re.IGNORECASE,
)
_ADS_HOST = re.compile(r"adsabs|scixplorer|ads\.nao\.ac\.jp|esoads|cdsads")
_ADS_PATH = re.compile(r"(?:[/#](?:abs|full|pdf|doi|link_gateway)/|bibcode=|query\?(?=\d))(.+)")
_ADS_TAB = re.compile(r"/(?:abstract|citations|references|exportcitation|metrics|graphics)/?$")
_PAGE_SUFFIX = re.compile(
    r"(?i)(?:/(?:full|fulltext(?:\.html)?|abstract|abs|e?pdf|meta|html|summary|references|"
    r"suppinfo)|\.pdf|\.html?|/)+$"
)
_NEXT_DOI = re.compile(r"[,;]10\.\d{4,9}/")
_CLOSERS = {")": "(", "]": "[", "}": "{", ">": "<"}


def read_pasted(original: str) -> Found:
    """The scheme, value and version in a text, or IdentifierError."""
    if len(original) > _MAX_LENGTH:
        raise IdentifierError(f"{original[:40]!r}... is too long to be an identifier.")
    if _PLAIN_DOI.fullmatch(original):
        return "doi", original, None
    text = _unescape(original)
    prefix = _PREFIX.match(text)
    if _URL.fullmatch(text) or not prefix:
        claimed = None
    else:
        claimed, text = prefix.lastgroup, text[prefix.end() :].lstrip("\"'<([ ")
    url = _URL.fullmatch(text)
    found = (url and _from_url(url[1].lower(), url[2])) or _from_bare(_decode(text))
    if found:
        return found
    for scheme in schemes.added():
        if value := scheme.read(_trim(text)):
            return scheme.name, value, None
    raise IdentifierError(_why_not(original.strip(), _trim(text), claimed))


def _unescape(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    text = text.strip()
    if "\\" in text or "$" in text:
        text = _TEX_ESCAPE.sub(lambda match: match[1] or match[3] or _TEX_SYMBOLS[match[2]], text)
    if wrapped := _WRAPPER.fullmatch(text.replace("{_}", "_").replace("{}", "")):
        text = wrapped[1] or wrapped[2] or ""
    if "&" in text:
        text = re.sub(r"&(?:amp|lt|gt|#\d+);", lambda match: unescape(match[0]), text)
    text = text.replace("{", "").replace("}", "").lstrip("\"'<([*•,;:- \t")
    return _decode(text) if re.match(r"(?i)(?:https?|doi|arxiv)%", text) else text


def _decode(text: str) -> str:
    # Twice, for links that passed through a mail filter or a redirector.
    return unquote(unquote(text)) if "%" in text else text


def _trim(text: str) -> str:
    """Drop the punctuation of the surrounding sentence, but not a DOI's own brackets."""
    while text:
        last = text[-1]
        unopened = last in _CLOSERS and text.count(last) > text.count(_CLOSERS[last])
        if last not in ".,;:!?\"'*。 \t\r\n" and not unopened:
            break
        text = text[:-1]
    return text


def _from_bare(text: str) -> Found | None:
    if bibcode := _bibcode(text):
        return bibcode
    text = _trim(text)
    if schemes.DOI.fullmatch(text) and text.isprintable() and not _NEXT_DOI.search(text):
        arxiv_part = schemes.arxiv_part_of_doi(text)
        return _arxiv(arxiv_part) if arxiv_part else ("doi", text, None)
    return _arxiv(re.sub(r"(?i)(?:\.pdf|\s*\[[\w.-]+\]|\s+\(\d{4}\))+$", "", text))


def _arxiv(text: str) -> Found | None:
    found = schemes.read_arxiv_id(text)
    return ("arxiv", *found) if found else None


def _bibcode(text: str) -> Found | None:
    # Only what follows the 19th character can be stray: a bibcode may end in dots.
    if schemes.BIBCODE.fullmatch(text[:19]) and not _trim(text[19:]):
        return "bibcode", text[:19], None
    return None


def _from_url(host: str, rest: str) -> Found | None:
    decoded = _decode(rest)
    if _ARXIV_HOST.search(host) and (match := _ARXIV_PATH.match(decoded)):
        return _arxiv(match[1])
    if _ADS_HOST.search(host) and (match := _ADS_PATH.search(decoded)):
        target = match[1]
        if re.fullmatch(r"(?:[/?#&].*)?", _trim(target[19:])) and (found := _bibcode(target[:19])):
            return found
        target = _ADS_TAB.sub("", _trim(target.partition("?")[0]))
        return _from_bare(re.sub(r"(?i)^(?:arxiv|doi):", "", target))
    # A SICI DOI can end in "#", which is then no fragment.
    path, _, query = re.sub(r"(?<!;2-)#.*", "", rest).partition("?")
    if host.endswith("doi.org"):
        return _from_bare(re.sub(r"(?i)^/+(?:doi:)?", "", _decode(path)).rstrip("/"))
    if host.endswith("nature.com") and (match := re.match(r"/articles/([\w.-]+)", path)):
        return "doi", "10.1038/" + _PAGE_SUFFIX.sub("", _trim(match[1])), None
    for part in (path, *query.split("&")):
        if match := schemes.DOI.search(_decode(part)):
            return _from_bare(_without_page_parts(host, _trim(match[0])))
    return None


def _without_page_parts(host: str, doi: str) -> str:
    if host.endswith("rxiv.org"):
        return re.sub(r"(?:v\d+)?(?:\.[a-z][a-z.+-]*)?$", "", doi)
    doi = _PAGE_SUFFIX.sub("", doi.partition(";jsessionid")[0])
    if host.endswith(("academic.oup.com", "pubs.aip.org")):
        # These sites append their own article number, and sometimes a title.
        return re.sub(r"/\d{6,}(?:/[^/]*[A-Za-z][^/]*)?$", "", doi)
    return doi


def _why_not(original: str, text: str, claimed: str | None) -> str:
    if not original:
        return "The identifier is empty."
    if len(schemes.DOI.findall(_NEXT_DOI.sub(" 10.0000/", text))) > 1:
        return f"{original!r} holds several DOIs. Give them one by one."
    if claimed == "doi" or text.startswith("10."):
        return f"{original!r} cannot be a DOI: one looks like 10.1051/0004-6361/201118723."
    if claimed == "arxiv":
        return f"{original!r} cannot be an arXiv id: one looks like 1204.4485 or hep-th/9711200."
    if claimed == "bibcode" or re.fullmatch(r"\d{4}[A-Za-z]\S*\.\S*", text):
        return f"{original!r} cannot be a bibcode: one has 19 characters, like 2012A&A...542A..16R."
    return f"{original!r} is not an arXiv id, a DOI or a bibcode, nor a link that holds one."
