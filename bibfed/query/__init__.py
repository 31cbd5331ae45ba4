"""Queries: the tree, two ways to write it, its meaning on a Record, and plans for sources."""
