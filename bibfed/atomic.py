"""Writing a file whole or not at all, and keeping what it replaces."""

import errno
import filecmp
import io
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

from bibfed.errors import DiskError, InputError

_BACKUPS = 5
_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` only if the block succeeds.

    Raises:
        InputError: The file cannot be written. A closed pipe, and any other error that the block
            raises, passes unchanged.
    """
    with new_file(path, lambda new, old: old) as stream:
        yield stream


@contextmanager
def new_file(
    path: str | os.PathLike[str], destination: Callable[[Path, Path], Path | None]
) -> Iterator[BinaryIO]:
    """As `atomic_file`. But before a file with content is replaced, `destination(new, old)` says
    where the new one goes: to `old`, elsewhere, or nowhere."""
    target = Path(path).expanduser()
    with _naming_errors(path):
        # A pipe or device such as /dev/stdout must be written to, not replaced.
        is_device = target.exists() and not target.is_file()
        if is_device:
            file = _File(target, "w")
        else:
            target = target.resolve()
            temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
            file = _File(temporary, "x")
    stream = io.BufferedWriter(file)
    try:
        yield stream
    except OSError as error:
        if error is not file.write_error:
            raise
        with _naming_errors(path):
            raise
    else:
        with _naming_errors(path):
            if is_device:
                stream.close()
            else:
                stream.flush()
                os.fsync(stream.fileno())
                stream.close()
                if target.exists():
                    shutil.copymode(target, temporary)
                has_content = target.exists() and target.stat().st_size
                if chosen := destination(temporary, target) if has_content else target:
                    temporary.replace(chosen)
    finally:
        with suppress(OSError):  # Closing flushes, which must not hide the error under way.
            stream.close()
        if not is_device:
            temporary.unlink(missing_ok=True)


def differ(first: Path, second: Path) -> bool:
    """Whether two files have different content."""
    filecmp.clear_cache()
    return not filecmp.cmp(first, second, shallow=False)


def back_up(path: str | os.PathLike[str]) -> Path:
    """Copy a file to the first of NAME.bak, NAME.bak1 ... NAME.bak4 that is free.

    Once none is, NAME.bak stays, as the oldest may be the user's own work. The others move down,
    so that they are the latest four.
    """
    names = [Path(f"{path}.bak{number or ''}") for number in range(_BACKUPS)]
    free = next((name for name in names if not os.path.lexists(name)), None)

    def move_down(_new: Path, _old: Path) -> Path:
        for older, newer in pairwise(names[1:]):
            newer.replace(older)
        return names[-1]

    try:
        with Path(path).open("rb") as original, new_file(free or names[-1], move_down) as backup:
            shutil.copymode(path, backup.name)
            shutil.copyfileobj(original, backup)
    except OSError as error:
        raise InputError(
            f"Cannot back up {path}: {error.strerror or error}. Check that it is readable."
        ) from error
    return free or names[-1]


def is_closed_pipe(error: BaseException) -> bool:
    """Whether an error says that the reader of a pipe has gone, as after `| head`."""
    if isinstance(error, BrokenPipeError):
        return True
    # Windows says EINVAL. It says so for an illegal file name too, but then gives the name.
    return (
        sys.platform == "win32"
        and isinstance(error, OSError)
        and error.errno == errno.EINVAL
        and error.filename is None
    )


class _File(io.FileIO):
    """A file that remembers a failed write, to tell it from the caller's own OSErrors."""

    write_error: OSError | None = None

    def __init__(self, path: Path, mode: str) -> None:
        super().__init__(os.fspath(path), mode)

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.write_error = error
            raise


@contextmanager
def _naming_errors(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn an OSError, unless it is a closed pipe, into an InputError that names the file."""
    try:
        yield
    except OSError as error:
        if is_closed_pipe(error):
            raise
        message = f"Cannot write {path}: {error.strerror or error}."
        if error.errno in _DISK_ERRORS:
            raise DiskError(f"{message} Make room on its disk, or write elsewhere.") from error
        raise InputError(f"{message} Check that its folder exists and is writable.") from error
