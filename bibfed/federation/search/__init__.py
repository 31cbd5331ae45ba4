"""Search: a plan per source, its pages, the local filter, the resolver, the ranking."""
