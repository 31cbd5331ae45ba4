"""Asking several sources as one: paging, ranking, the crosswalk and the reports."""
