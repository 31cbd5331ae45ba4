"""For plugin authors: a loopback server, a catalogue to serve, and the conformance kit."""

from bibfed.testing.catalogue import catalogue
from bibfed.testing.matching import Index, Phrase, spellings, unaccented
from bibfed.testing.server import Request, Response, Server

__all__ = [
    "Index",
    "Phrase",
    "Request",
    "Response",
    "Server",
    "catalogue",
    "spellings",
    "unaccented",
]
