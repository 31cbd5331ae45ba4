"""Look-up: identifiers or references go to the sources in batches, and each gets one answer."""
