"""Benchmarks beside peers. Run all with `python -m benchmarks`."""
