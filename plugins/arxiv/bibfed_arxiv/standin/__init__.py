"""A loopback imitation of arXiv's query API and downloads, for tests and the sandbox."""

from bibfed_arxiv.standin.service import StandIn

__all__ = ["StandIn"]
