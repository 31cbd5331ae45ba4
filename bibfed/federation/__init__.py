"""Asking several sources as one.

`search` and `lookup` are the two pipelines. Both take their sources from `sources.py`, call a
backend only under a `ReportBuilder`, and leave it to the resolver which records are one work.
"""
