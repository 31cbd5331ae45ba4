"""For plugin authors: a loopback server, a catalogue to serve, and the conformance kit."""

from bibfed.testing.server import Request, Response, Server

__all__ = ["Request", "Response", "Server"]
