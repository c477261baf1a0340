"""Finds typed addresses and named places, in an extract or at the office's own server."""
