"""Turning TeX into readable text. Formulae between dollars stay as they are.

pylatexenc supplies the meaning of each macro. Its parser is not used: it is slow, ends a value at
a bare `%` and drops macros that it does not know.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from bibfed.formats.tex.journals import JOURNALS
from bibfed.model.markup import SUBSCRIPTS, SUPERSCRIPTS
from bibfed.model.text import ACCENTS, clean_text, split_math

SCRIPTS = {"textsuperscript": SUPERSCRIPTS, "textsubscript": SUBSCRIPTS}

_SILENT = (
    "- / @ ! rm it bf sc sf tt sl em cal relax protect xspace normalfont itshape bfseries scshape "
    "upshape rmfamily sffamily ttfamily tiny scriptsize footnotesize small normalsize large Large "
    "allowbreak nobreak unskip ignorespaces boldmath selectfont emph textit textbf textsc textrm "
    "textsf texttt textsl textup textnormal text mbox hbox mathrm mathit mathbf mkbibemph "
    "mkbibitalic mkbibbold"
)
_SPACES = ", ; : \\ nbsp space quad qquad thinspace enspace newline par linebreak nobreakspace"
_SYMBOLS = {
    **dict.fromkeys(_SILENT.split(), ""),
    **dict.fromkeys([*_SPACES.split(), " "], " "),
    **{char: char for char in "&%$#_{}"},
    **{name: name for name in ("TeX", "LaTeX", "BibTeX")},
    **dict(
        pair.split("=")
        for pair in (
            "textbackslash=\\ textbraceleft={ textbraceright=} textasciitilde=~ textasciicircum=^ "
            'textunderscore=_ textless=< textgreater=> textbar=| textdollar=$ textquotedbl=" '
            "textquotesingle=' textasciigrave=` slash=/ hyphen=- lt=< gt=> textminus=− textmu=µ "
            "sun=☉ earth=⊕ degr=° arcdeg=° arcmin=′ arcsec=″ micron=μm la=≲ ga=≳ prime=′ "
            "ldots=… dots=… textellipsis=… cdot=⋅ star=⋆ langle=⟨ rangle=⟩ surd=√ hbar=ℏ "
            "ell=ℓ textperthousand=‰ texteuro=€ textdegree=° textsterling=£ bullet=∙ "
            "guillemotleft=« guillemotright=» quotedblbase=„ quotesinglbase=‚ dh=ð DH=Ð th=þ "
            "TH=Þ dj=đ DJ=Đ ng=ŋ NG=Ŋ epsilon=ϵ varepsilon=ε phi=ϕ varphi=φ "
            "degree=° fdg=.° farcm=.′ farcs=.″ fd=.ᵈ fh=.ʰ fm=.ᵐ fs=.ˢ fp=.ᵖ sq=□ nodata=… "
            "onehalf=½ onethird=⅓ twothirds=⅔ onequarter=¼ threequarters=¾ diameter=⌀ "
            "lsim=≲ gsim=≳ lid=≦ gid=≧ angstrom=Å Angstrom=Å Sun=☉ Earth=⊕ astrosun=☉"
        ).split()
    ),
    **{
        spelling: quantity + sign
        for body, sign in (("sun", "☉"), ("sol", "☉"), ("solar", "☉"), ("earth", "⊕"))
        for quantity in "MLRZ"
        for spelling in (quantity + body, quantity.lower() + body, quantity + body.title())
    },
    "etal": "et al.",
    "kms": "km s⁻¹",
}
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "{": "", "}": ""}
# These macros take an argument that is not part of the text.
_HIDING = frozenset(
    "href noopsort noop sortname sorthelp raisebox hspace vspace phantom vphantom hphantom "
    "textcolor color fontencoding foreignlanguage selectlanguage".split()
)
_VERBATIM = frozenset({"url", "path", "nolinkurl", "doi", "unicodetext"})
_QUOTING = frozenset({"enquote", "mkbibquote"})
_TAKES_GROUP = _HIDING | _VERBATIM | _QUOTING | {"ensuremath", *SCRIPTS}

_SPECIAL = re.compile(r"[\\{}~]|--|``|''")
_MARKUP = re.compile(r"<[/A-Za-z]|&#?\w+;")
_TOKEN = re.compile(
    r"""(?P<formula>\$\$[^$]+\$\$|\$(?:\\.|[^$\\])+\$|\\\(.{1,2000}?\\\))
    |\\(?P<alone>[~^])\{\}
    |\\ion\ ?\{(?P<element>[^{}]+)\}\ ?(?:\{(?:\\(?:sc|rm)\ )?(?P<stage>[^{}]+)\}|(?P<digit>\d))
    |(?:\\textsc\{|\{\\sc(?:shape)?\ )(?P<numeral>[ivx]+)\}
    |\\(?:(?P<word>[A-Za-z]+)\ ?|(?P<sign>.))
    |(?P<ligature>---?|``|''|[~{}])
    |[^\\${}~`'-]+|.""",
    re.VERBOSE | re.DOTALL,
)
_BRACE = re.compile(r"\\.|[{}]")
_OPTION = re.compile(r"\[[^\]]{0,200}\]")
_WRAPPED_IN_FORMULA = re.compile(
    r"\\texname\{(?P<name>[A-Za-z]+)\}|\{\\ensuremath\{\\[A-Za-z]+\}\}"
    r"|\{\\mbox\{\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})+\}\}\}"
)
_PROTECTED_CAPITALS = re.compile(r"^\{.*\}\.?$|(?<![_^])\{[a-z]*[A-Z][^{},]*\}|\{\\|\.~[A-Z]")
_MACRO = re.compile(r"\\([A-Za-z]+|.)")


def from_tex(tex: str | None) -> str | None:
    """One readable line from the value of a BibTeX field."""
    if not tex:
        return None
    if _MARKUP.search(tex):  # Publishers leave HTML in their BibTeX.
        tex = clean_text(tex) or ""
    if _SPECIAL.search(tex):
        tex = _decode(" ".join(tex.split()))
    return one_line(tex)


def from_export(text: str | None) -> str | None:
    """One readable line from a value that may hold HTML, or TeX copied from a BibTeX file."""
    if text and ("\\" in text or "{" in text):
        prose = "$".join(split_math(text.strip())[::2])
        if _PROTECTED_CAPITALS.search(prose) or any(map(is_known, _MACRO.findall(prose))):
            return from_tex(text)
    return one_line(clean_text(text))


def venue_name(text: str | None, *, is_tex: bool = False) -> str | None:
    """The name of a journal, spelt out if it was a macro."""
    if text in JOURNALS and text != "arxiv":  # A macro that has lost its backslash.
        return JOURNALS[text]
    if text and "\\aa" in text:  # Outside a venue, \aa is the letter å.
        text = re.sub(r"^\{?\\aa\}?(?=$|,)", r"\\aap", text)
    return from_tex(text) if is_tex or (text or "").startswith("\\") else from_export(text)


def one_line(text: str | None) -> str | None:
    """Text with single spaces, composed accents and no control characters."""
    if not text:
        return None
    if not text.isprintable():
        text = re.sub("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\ud800-\udfff\ufeff]", "", text)
    return unicodedata.normalize("NFC", " ".join(text.split())) or None


def is_known(name: str) -> bool:
    """Whether a macro has a meaning in text."""
    return name in ACCENTS or name in _TAKES_GROUP or name == "ion" or symbol(name) is not None


def takes_no_text(name: str) -> bool:
    """Whether a macro's argument is hidden, or copied as it stands."""
    return name in _HIDING or name in _VERBATIM


@lru_cache(maxsize=4096)
def symbol(name: str) -> str | None:
    """The text of a macro that takes no argument, if it is known."""
    if name in _SYMBOLS or name in JOURNALS:
        return _SYMBOLS.get(name, JOURNALS.get(name))
    text = getattr(_macros().get_macro_spec(name), "simplify_repl", None)
    return text if isinstance(text, str) and text and "%" not in text else None


@cache
def _macros() -> Any:
    from pylatexenc.latex2text import get_default_latex_context_db

    return get_default_latex_context_db()


def _decode(tex: str, depth: int = 0) -> str:
    pieces = []
    marks = ""  # Accents that wait for their letter.
    position = 0
    while token := _TOKEN.match(tex, position):
        position = token.end()
        name = token["word"] or token["sign"]
        if name in ACCENTS:
            marks = ACCENTS[name] + marks
            position += tex.startswith(" ", position)
            continue
        if token["element"]:
            text = _ion(_decode(token["element"], 20), token["stage"] or token["digit"])
        elif token["numeral"]:  # A numeral in small capitals, as in H I.
            text = token["numeral"].upper()
        elif name in _TAKES_GROUP and depth < 20 and (group := group_at(tex, position)):
            text, position = _apply(name, group[0], depth + 1), group[1]
        elif name:
            text = _macro(name, token[0], tex[position : position + 2])
        elif token["formula"]:
            text = _WRAPPED_IN_FORMULA.sub(_unwrap, token[0]) if depth < 20 else token[0]
        else:
            text = token["alone"] or _LIGATURES.get(token[0], token[0])
        if marks and text:
            base = {"ı": "i", "ȷ": "j"}.get(text[0], text[0])
            # `z\~2` is a tilde that was meant to stand alone.
            text = "~" + text if marks == "\u0303" and base.isdigit() else base + marks + text[1:]
        if text or token[0] == "}":
            marks = ""
        pieces.append(text)
    return "".join(pieces)


def _ion(element: str, stage: str) -> str:
    """A name such as `O III`, from a number (AASTeX) or a small numeral (A&A, MNRAS)."""
    stage = stage.strip()
    if re.fullmatch("[0-3]?[0-9]", stage):
        tens, units = divmod(int(stage), 10)
        stage = "X" * tens + ("", *"I II III IV V VI VII VIII IX".split())[units]
    return f"{element.strip()} {stage.upper() if stage.isalpha() else stage}"


def _macro(name: str, written: str, following: str) -> str:
    """The text of a macro that is read without an argument."""
    text = symbol(name)
    if text is None:
        # An unknown macro is read as its argument, or else as its name.
        return "" if following[:1] == "{" and following != "{}" else written[1:]
    # TeX drops the space after any macro, but authors intend that only after a letter like \ss.
    is_letter = len(name) <= 2 and name not in JOURNALS and not "\u0370" < text < "\u0400"
    keeps_space = text and written.endswith(" ") and not is_letter and not name.startswith("text")
    return text + " " if keeps_space else text


def group_at(tex: str, position: int) -> tuple[str, int] | None:
    """The content of the braces at `position`, and where they end."""
    if option := _OPTION.match(tex, position):
        position = option.end()
    if not tex.startswith("{", position):
        return None
    depth = 0
    for brace in _BRACE.finditer(tex, position):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return tex[position + 1 : brace.start()], brace.end()
    return None


def _apply(name: str, argument: str, depth: int) -> str:
    """The text of a macro with its argument."""
    if name in _HIDING:
        return ""
    if name in _VERBATIM:
        return re.sub(r"\\([_%&#])", r"\1", argument)
    if name in _QUOTING:
        return f"“{_decode(argument, depth)}”"
    if name == "ensuremath":
        macro = _MACRO.fullmatch(argument.strip())
        text = symbol(macro[1]) if macro else None
        return text or (f"${argument}$" if re.search(r"[\\^_]", argument) else argument)
    text, glyphs = _decode(argument, depth), SCRIPTS[name]
    return "".join(map(glyphs.__getitem__, text)) if set(text) <= glyphs.keys() else text


def _unwrap(match: re.Match[str]) -> str:
    """Undo what makes a character or an unknown macro printable inside a formula."""
    if match["name"]:
        return "\\" + match["name"]
    text = _decode(match[0], 19)
    return text if len(text) == 1 and not text.isascii() else match[0]
