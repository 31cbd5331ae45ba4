"""The classes of arXiv's taxonomy: categories and archives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Category:
    """A category. `str()` gives its id, so it can stand wherever the id can."""

    id: str
    name: str
    successor: str | None = None
    """For a legacy category, what replaced it; `astro-ph.*` means that it was split."""
    alias_of: str | None = None

    @property
    def is_legacy(self) -> bool:
        """Whether the category takes no new papers."""
        return self.successor is not None

    @property
    def archive_id(self) -> str:
        """The id of its archive: `cs` for cs.AI."""
        return self.id.partition(".")[0]

    @property
    def archive(self) -> Archive | SoleCategory:
        """The archive that it belongs to."""
        from bibfed_arxiv.taxonomy import ARCHIVES

        return ARCHIVES[self.archive_id]

    @property
    def group_name(self) -> str:
        """The name of its archive's group, such as Physics."""
        return self.archive.group

    def __str__(self) -> str:
        return self.id

    def __repr__(self) -> str:
        return f"<Category {self.id}: {self.name}>"


@dataclass(frozen=True, repr=False)
class SoleCategory(Category):
    """A category such as hep-th that is an archive too."""

    group: str = "Physics"

    def __iter__(self) -> Iterator[Category]:
        yield self

    def __len__(self) -> int:
        return 1


@dataclass(frozen=True, repr=False)
class Archive:
    """An archive. Its categories are its attributes, and iterating gives them."""

    id: str
    name: str
    group: str

    def __iter__(self) -> Iterator[Category]:
        return (each for each in vars(type(self)).values() if isinstance(each, Category))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __str__(self) -> str:
        return self.id

    def __repr__(self) -> str:
        return f"<Archive {self.id}: {self.name}>"
