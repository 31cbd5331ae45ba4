"""From a reference as it was typed, TeX included, to its identifiers and its plain text."""

import re
import unicodedata

from bibfed.formats.tex.decode import from_tex, group_at, is_known
from bibfed.model.identifier import Identifier

# What is kept of each end of a longer text. The middle of a real one is a list of authors.
_END = 1500
_ARGUMENT = r"\s*\{[^{}]{0,300}\}"
_ESCAPED = re.compile(r"\{\\?_\}|\\textunderscore ?|\\_")
_IDENTIFIER = re.compile(
    r"""(?:https?://|www\.)[^\s{}"]+
    |(?<![\w.])10\.\d{1,9}/(?:[^\s{}"\\]|\\[&%\#])+
    |(?<![\w./-])(?:
        (?:abs/)?(?:\d{4}\.\d{4,5}|[a-z]{2,8}(?:-[a-z]{2,4})?(?:\.[A-Z]{2})?/\d{7})(?:v\d+)?(?!\d)
        |[12]\d{3}[A-Za-z](?=[A-Za-z\\&]{0,5}(?:\.\.|\.?\d{3}))(?:[A-Za-z\d.&+]|\\&){9,20}
    )""",
    re.VERBOSE,
)
# What the usual .bst files wrap around the text, and what stands in its place.
_COMMANDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\mn@doi\s*(?:\[([^\]]{0,300})\])?", r"\1"),
        (rf"\\(?:mn@eprint|href@noop|[Ee]print|BibitemShut|natexlab|doarXiv){_ARGUMENT}", ""),
        (
            r"\\(?:BibitemOpen|EOS|makeatother|doibase|urlprefix|showDOI|showURL|doi|url)\b|\\penalty-?\d+",
            "",
        ),
        (r"\\bibinfo\s*\{title\}|\\(?:showarticletitle|textquote|atitle)\b", r"\\enquote"),
        (r"\\bibinfo\s*\{volume\}", " vol. "),
        (rf"\\bib(?:info|field){_ARGUMENT}\s*", ""),
        (r"\\bysame\b|\\rule\s*(?:\[[^\]]{0,20}\])?\{[^{}]{0,20}\}\{[^{}]{0,20}\}", "---"),
        (rf"\\newblock\b|\\(?:begin|end|APACinsertmetastar){_ARGUMENT}", " "),
        (r"\\(?:BBA|harvardand)\b", r"\\&"),
        (r"\\BCB[LT]\b|\\BDBL\b", ","),
        (r"\\B[PH]BI\b", ". "),
        (r"\\BOthers(?:Period)?\b", " et al"),
        (rf"\\APACrefYear(?:MonthDay)?({_ARGUMENT})(?:{_ARGUMENT}){{0,2}}", r"(\1)."),
        (r"\\BBOQ\b", "“"),
        (r"\\BBCQ\b", "”"),
        (r"\\APACjournalVolNumPages" + r"\s*\{([^{}]{0,300})\}" * 4, r"\1, \2(\3), \4"),
        (r"\\Journal" + r"\s*\{([^{}]{0,300})\}" * 4, r"\1 \2, \3 (\4)"),
        (r"\\harvardyearleft\s*", "("),
        (r"\\harvardyearright\b", ")"),
        (r"\\aa\b(?=\}?\s*,\s*\d)", r"\\aap"),
    )
]
# An unknown macro is read as its name, which suits a journal's but not a style's own.
_LONG_NAME = re.compile(r"\\([A-Za-z]{10,})")
_QUOTATION = re.compile(r"\\enquote\s*")
# Labels whose identifier has been taken out, and numbers that do not place a work.
_NOISE = re.compile(
    r"""\b(?:doi|url|e-?print|arxiv|ads|bibcode)\s?[:>]\s*(?![\w])|\b(?:doi|URL)\b[:>]?
    |\[(?:[a-z]{2,8}(?:-[a-z]{2,4})?(?:\.[\w-]{2,9})?|online|internet|crossref|pubmed)\]
    |\b(?:is[sb]n|pmid|pmcid|ascl):?\ ?(?:pmc)?\d[\dx.–-]*
    |\b(?:epub|accessed|retrieved|cited|last\ visited)\b:?(?:\ on)?
        (?:[ ,./-]+(?:\d+|[a-z]{3,9}(?=\.?,?\ \d))){1,3}
    |\(\d+\ ?pp\.?\)|\b\d+\ ?pp\.?\W*$""",
    re.VERBOSE | re.IGNORECASE,
)
_EMPTY_BRACKETS = re.compile(r"[(\[][\s,;:.]{0,9}[)\]]")


def split_identifiers(text: str) -> tuple[list[Identifier], str]:
    """The identifiers in a reference, and the rest of it as plain text."""
    if len(text) > 2 * _END:
        text = f"{text[:_END].rpartition(',')[0]}, {text[-_END:].partition(',')[2]}"
    identifiers = []

    def take(match: re.Match[str]) -> str:
        if identifier := Identifier.try_parse(match[0]):
            identifiers.append(identifier)
        return " "

    text = _IDENTIFIER.sub(take, _ESCAPED.sub("_", " ".join(text.split())))
    return identifiers, _plain(text)


def _plain(text: str) -> str:
    if "\\" in text:
        for command, replacement in _COMMANDS:
            text = command.sub(replacement, text)
        text = _LONG_NAME.sub(lambda macro: macro[0] if is_known(macro[1]) else " ", text)
        text = _with_quotation_marks(text)
    text = unicodedata.normalize("NFKC", from_tex(text) or "")
    text = _EMPTY_BRACKETS.sub(" ", _NOISE.sub(" ", text))
    return re.sub(r" (?=[,;.](?: |$))", "", " ".join(text.split()))


def _with_quotation_marks(tex: str) -> str:
    """The text with the first title that a command marks in quotation marks."""
    command = _QUOTATION.search(tex)
    if not command or not (group := group_at(tex, command.end())):
        return tex
    return f"{tex[: command.start()]}“{group[0]}”{tex[group[1] :]}"
