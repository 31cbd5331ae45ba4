"""A loopback imitation of the ADS API, for tests and the sandbox."""

from bibfed_ads.standin.service import StandIn

__all__ = ["StandIn"]
