"""A text that cites several works, as one item of a physics paper's list often does."""

from dataclasses import dataclass

from bibfed.model.reference import Reference


@dataclass(frozen=True, slots=True)
class FirstOfSeveral(Reference):
    """The first reference of a text. `rest` is what follows it, unread."""

    rest: str = ""
