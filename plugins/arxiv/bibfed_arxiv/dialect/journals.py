"""A venue among journal references, which are free text in several styles.

To arXiv, `Phys. Rev. D 76, 013009` has five words and `Phys.Rev.D76:013009,2007` has two:
`phys.rev.d76` and `013009,2007`. A search must reach both, and `Phys.Rev. D76` as well.
"""

import re

from bibfed.plugin import Text, Wider, fold, words
from bibfed_arxiv.dialect.syntax import STOP_WORDS, all_of, any_of, literal
from bibfed_arxiv.dialect.text import start_of

# References cut these to one letter, and nearly all other words to no fewer than three.
_CUT_TO_INITIAL = ("journal", "roy", "royal", "zeitschrift")
_LONGEST_NAME = 8


def venue_query(text: Text) -> Wider | None:
    """Native text for the references that name a venue, and its volume and page if given."""
    value = fold(text.value)
    if text.wildcard:
        head = re.split("[*?]", value)[0]
        return Wider(f"jr:{head}*") if head else None
    # A one-letter word such as the A of Phys. Rev. A is a series, and no article.
    found = words(re.split(r"\d", value)[0])
    name = [word for word in found if len(word) == 1 or word not in STOP_WORDS][:_LONGEST_NAME]
    if STOP_WORDS.issuperset(name):
        return None if STOP_WORDS.issuperset(words(value)) else Wider(_as_written(text.value))
    numbers = re.findall(r"([a-z]?)(\d+)", value)
    parts = [_journal(name, abbreviated=len(name) > 1 or value.endswith("."))]
    if numbers:
        volume = numbers[0][1]
        glued = [f"jr:{word[0]}*{volume}" for word in (name[0], name[-1])]
        parts.append(any_of([f"jr:{volume}", f"jr:{volume},*", *glued]))
    pages = ["".join(each) for each in numbers[1:] if not re.fullmatch(r"(19|20)\d\d", each[1])]
    parts += [any_of([f"jr:{page}", f"jr:{page},*"]) for page in pages[:1]]
    # The phrase as it was typed covers accents, and digits within a word.
    odd = not text.value.isascii() or re.search(r"\d[a-z]", value)
    return Wider(any_of([all_of(parts), _as_written(text.value)]) if odd else all_of(parts))


def _as_written(value: str) -> str:
    return f"jr:{literal(value)}"


def _journal(name: list[str], *, abbreviated: bool) -> str:
    if not abbreviated:
        return f"jr:{start_of(name[0]).rstrip('*')}*"
    starts = [word[0] if word in _CUT_TO_INITIAL else word[:3] for word in name]
    styles = []
    # Dots without blanks join the first word to none of the others, all but the last, or all.
    for joined in sorted({1, max(1, len(name) - 1), len(name)}):
        head = ".".join(f"{start}*" for start in starts[:joined])
        # A lone A is a stop word, which is not in the index.
        rest = [f"jr:{start}*" for start in starts[joined:] if start != "a"]
        styles.append(all_of([f"jr:{head}", *rest] if head != "a*" or not rest else rest))
    return any_of(styles)
