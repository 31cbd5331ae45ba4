"""Pausing the garbage collector while many records are built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Suspend Python's search for reference cycles, for a block that neither waits nor makes any.

    The search can take a third of the time of mapping a large page.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
