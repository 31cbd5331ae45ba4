"""Where the labelled sets are, and how each is cut into a development and a held-out half."""

import hashlib
import os
from pathlib import Path
from typing import Any

CORPUS = Path(os.environ.get("BIBFED_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))

Row = dict[str, Any]


def is_held_out(name: str) -> bool:
    """Whether the work, key or text of this name falls in the held-out half."""
    return hashlib.sha256(name.encode()).digest()[0] % 2 == 1
