"""A loopback imitation of the INSPIRE API, for tests and the sandbox."""

from bibfed_inspire.standin.service import StandIn

__all__ = ["StandIn"]
