"""HTTP with a cache, a rate limit and retries: the only code that opens a socket to a service."""
