"""Finds personal data in the store, and removes it."""
