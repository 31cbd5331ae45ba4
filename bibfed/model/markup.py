"""HTML, JATS and MathML reduced to text.

An HTML parser will not do: abstracts are full of `M<10` and `<v>` that are not tags.
"""

import re
from dataclasses import dataclass, field

_TAG = re.compile(
    r"""<(?P<close>/)?(?:(?P<prefix>[A-Za-z]+):)?(?P<name>[A-Za-z][A-Za-z0-9-]*)
    (?P<attributes>(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*)\s*(?P<empty>/)?>""",
    re.VERBOSE,
)
_BLOCKS = frozenset({"p", "br", "div", "li", "sec", "title", "list-item", "tr", "td", "hr"})
_HIDDEN = frozenset({"annotation", "annotation-xml", "mphantom"})
SUPERSCRIPTS = dict(zip("0123456789+-=()n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿ", strict=True))
SUBSCRIPTS = dict(zip("0123456789+-=()", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎", strict=True))
_MARKS = {"msub": "_", "munder": "_", "msup": "^", "msubsup": "_^", "munderover": "_^"}
_TEX_BODY = re.compile(r"\\begin\{document\}(.*)\\end\{document\}", re.DOTALL)


@dataclass
class _Element:
    """An open tag, with the text of its children so far and the TeX of a `tex-math` child."""

    name: str
    in_math: bool = False
    children: list[str] = field(default_factory=list)
    tex: str | None = None


def strip_markup(text: str) -> str:
    """Remove tags, keeping sub- and superscripts and formulae. Entities stay encoded."""
    text = text.replace("<![CDATA[", "").replace("]]>", "") if "<![CDATA[" in text else text
    tags = list(_TAG.finditer(text))
    if not tags:
        return text
    closed = {tag["name"].lower() for tag in tags if tag["close"]}
    stack = [_Element("")]
    position = 0
    for tag in tags:
        name = tag["name"].lower()
        # A bare tag that is never closed, such as <v>, is the author's text.
        if not (name in closed or name == "br" or any(tag.group("prefix", "attributes", "empty"))):
            continue
        _add_text(stack[-1], text[position : tag.start()])
        position = tag.end()
        if tag["close"]:
            depths = [depth for depth, element in enumerate(stack) if element.name == name]
            while depths and len(stack) > depths[-1]:
                _close(stack)
        else:
            stack.append(_Element(name, stack[-1].in_math or name == "math"))
            if tag["empty"] or name not in closed:
                _close(stack)
    _add_text(stack[-1], text[position:])
    while len(stack) > 1:
        _close(stack)
    return "".join(stack[0].children)


def _add_text(element: _Element, text: str) -> None:
    if element.in_math and element.name != "mtext":
        text = text.strip()
    if text:
        element.children.append(text)


def _close(stack: list[_Element]) -> None:
    element = stack.pop()
    text = _render(element)
    if element.name == "tex-math":
        stack[-1].tex = text
    stack[-1].children.append(text)


def _render(element: _Element) -> str:
    """The text that stands for a closed element."""
    name, children = element.name, element.children
    text = "".join(children)
    if name in _HIDDEN:
        return ""
    if name in _BLOCKS:
        return f" {text} "
    if name == "tex-math":
        body = _TEX_BODY.search(text)
        formula = (body[1] if body else text).strip().strip("$")
        return f"${formula}$" if formula else ""
    if element.tex and name in ("alternatives", "inline-formula", "disp-formula"):
        return element.tex
    if name in ("sub", "inf", "sup"):
        return _script("^" if name == "sup" else "_", text)
    if name in _MARKS and len(children) == len(_MARKS[name]) + 1:
        return children[0] + "".join(map(_script, _MARKS[name], children[1:]))
    if name == "mmultiscripts" and len(children) == 4 and children[1] == "":
        return _script("_", children[2]) + _script("^", children[3]) + children[0]
    if name == "mmultiscripts" and len(children) == 3:
        return children[0] + "".join(map(_script, "_^", children[1:]))
    if name == "mfrac" and len(children) == 2:
        return "/".join(map(_grouped, children))
    if name == "msqrt":
        return "√" + _grouped(text)
    return text


def _grouped(text: str) -> str:
    return text if text.isalnum() else f"({text})"


def _script(mark: str, text: str) -> str:
    """A superscript (`^`) or subscript (`_`): in Unicode if it has the glyphs, else in TeX."""
    text = text.strip()
    glyphs, plain = SUPERSCRIPTS if mark == "^" else SUBSCRIPTS, text.replace("−", "-")
    if all(char in glyphs for char in plain):
        return "".join(glyphs[char] for char in plain)
    return f"${mark}{{{text.replace('$', '')}}}$"
