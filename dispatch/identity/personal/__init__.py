"""Decides which personal data is to go, and gives records and plans without it. It does no I/O."""
