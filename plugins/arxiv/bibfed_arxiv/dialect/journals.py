"""A venue among journal references, which are free text in several styles.

To arXiv, `Phys. Rev. D 76, 013009` has five words and `Phys.Rev.D76:013009,2007` has two:
`phys.rev.d76` and `013009,2007`. A search must reach both, and mixtures such as `Phys.Rev. D76`.
"""

import re

from bibfed.plugin import STOP_WORDS, Text, Wider, fold, words
from bibfed_arxiv.dialect.syntax import all_of, any_of, literal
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
    parts = [_journal(name)]
    if numbers:
        volume = numbers[0][1]
        glued = [f"jr:{word[0]}*{volume}" for word in (name[0], name[-1])]
        parts.append(any_of([f"jr:{volume}", f"jr:{volume},*", *glued]))
    pages = ["".join(each) for each in numbers[1:] if not re.fullmatch(r"(19|20)\d\d", each[1])]
    parts += [any_of([f"jr:{page}", f"jr:{page},*"]) for page in pages[:1]]
    # The phrase as it was typed covers accents, and numbers in other shapes.
    odd = numbers or not text.value.isascii()
    return Wider(any_of([all_of(parts), _as_written(text.value)]) if odd else all_of(parts))


def page_query(page: str) -> Wider | None:
    """Native text for the references that have a page, with or without its leading zeros."""
    if not page.isalnum():
        return None
    spellings = [page, page.lstrip("0") or page]
    if page.isdigit():
        # JHEP's and JCAP's article numbers have three digits, and the APS's have six.
        spellings += [f"{int(page):03}", *([f"{int(page):06}"] if int(page) > 9999 else [])]
    return Wider(any_of(f"jr:{each}{end}" for each in spellings for end in ("", ",*")))


def _as_written(value: str) -> str:
    return f"jr:{literal(value)}"


def _journal(name: list[str]) -> str:
    if len(name) == 1:
        return f"jr:{start_of(name[0]) if len(name[0]) > 2 else name[0] + '*'}"
    starts = [word[0] if word in _CUT_TO_INITIAL else word[:3] for word in name]
    patterns = [f"{start}*" for start in starts]
    # The words stand apart, or dots join them into one word or two.
    styles = [patterns]
    styles += [[".".join(patterns[:cut]), ".".join(patterns[cut:])] for cut in range(len(name))]
    # Standing apart, the A of Phys. Rev. A and the Not of Mon. Not. are stop words.
    unindexed = {"", *(f"{word}*" for word in STOP_WORDS)}
    sent = ([f"jr:{each}" for each in style if each not in unindexed] for style in styles)
    return any_of(all_of(terms) for terms in sent if terms)
