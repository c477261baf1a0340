"""From a standard instance to a verified solution."""
