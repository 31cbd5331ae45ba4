"""For plugin authors: a loopback server, a catalogue to serve, and the conformance kit."""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports
from bibfed.testing.catalogue import catalogue
from bibfed.testing.matching import Index, Phrase, spellings, unaccented
from bibfed.transport.loopback import Request, Response, Server

if TYPE_CHECKING:
    from bibfed.testing.kit import BackendTests
else:
    # The kit needs pytest, which the sandbox must do without.
    __getattr__ = lazy_exports(__name__, {"bibfed.testing.kit": "BackendTests"})

__all__ = [
    "BackendTests",
    "Index",
    "Phrase",
    "Request",
    "Response",
    "Server",
    "catalogue",
    "spellings",
    "unaccented",
]
