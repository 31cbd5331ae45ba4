"""A loopback imitation of the DataCite API, for tests and the sandbox."""

from bibfed_datacite.standin.service import StandIn

__all__ = ["StandIn"]
