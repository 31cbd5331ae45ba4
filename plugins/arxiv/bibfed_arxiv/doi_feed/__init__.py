"""The feed in which publishers tell arXiv of DOIs and journal references."""

from bibfed_arxiv.doi_feed.reader import validate

__all__ = ["validate"]
