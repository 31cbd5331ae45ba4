"""A loopback imitation of the Crossref API, for tests and the sandbox."""

from bibfed_crossref.standin.service import StandIn

__all__ = ["StandIn"]
