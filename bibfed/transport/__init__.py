"""HTTP with a cache, a shared pace and retries: the only code that opens a socket to a service."""
