"""The conformance kit: pytest checks of what a backend declares."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from bibfed import Record
from bibfed.plugin import Backend
from bibfed.testing.kit.abilities import AbilityChecks
from bibfed.testing.kit.errors import ErrorChecks
from bibfed.testing.kit.queries import QueryChecks
from bibfed.testing.kit.rig import Rig, fail, isolate
from bibfed.testing.kit.searching import SearchChecks
from bibfed.testing.kit.works import made_up_works


class BackendTests(SearchChecks, QueryChecks, AbilityChecks, ErrorChecks):
    """Inherit from this in a class named `Test...`, and implement `make_backend`.

    Made-up works are served by the backend's `stand_in` and fetched through a real Client.
    Checks of what the backend does not declare are skipped.
    """

    settings: Mapping[str, Any] = {}
    """Settings that the source needs, as in its table of the settings file."""
    secrets: Collection[str] = ("token",)
    """The names of its secret settings. The kit gives them a value, and watches where it goes."""

    def make_backend(self) -> Backend:
        """A new instance of the backend."""
        fail(f"Implement make_backend in {type(self).__name__}: return a new backend.")

    def load(self, records: Sequence[Record], tmp_path: Path) -> Mapping[str, Any] | None:
        """For a source without a `url`: store `records` where it will find them.

        Return any settings that it needs for that. BIBFED_DATA_DIR is already below `tmp_path`.
        """
        fail(
            "The backend has no url, so the kit cannot serve it records. Set its url, or "
            f"implement load(self, records, tmp_path) in {type(self).__name__}."
        )

    def works(self) -> list[Record]:
        """What the source is to hold. Override it to add to each work what the source needs,
        such as an identifier of its own. The kit knows the works by their titles."""
        return list(made_up_works())

    @pytest.fixture
    def rig(self, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Rig]:
        """The backend under test, kept apart from the user's settings and files."""
        isolate(tmp_path, monkeypatch)
        with closing(Rig(self, tmp_path)) as rig:
            yield rig
