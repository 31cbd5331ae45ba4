"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO

from bibfed.errors import InputError


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` only if the block succeeds."""
    target = Path(path).expanduser()
    try:
        if target.exists() and not target.is_file():
            # A pipe or device such as /dev/stdout must be written to, not replaced.
            with target.open("wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Check that its folder exists, is writable and has room."
        ) from error


def back_up(path: str | os.PathLike[str]) -> Path:
    """Copy a file to NAME.bak, or to the first of NAME.bak1, NAME.bak2 ... that is free."""
    names = (Path(f"{path}.bak{number or ''}") for number in count())
    backup = next(name for name in names if not os.path.lexists(name))
    with atomic_file(backup) as stream:
        shutil.copymode(path, stream.name)
        stream.write(Path(path).read_bytes())
    return backup
