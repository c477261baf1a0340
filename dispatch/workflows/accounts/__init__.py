"""Closing each day, and accounting for a period."""
