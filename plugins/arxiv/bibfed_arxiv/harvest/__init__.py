"""Filling the library over OAI-PMH."""

from bibfed_arxiv.harvest.run import Harvest, harvest

__all__ = ["Harvest", "harvest"]
