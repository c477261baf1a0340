"""Sheets to a `Day`: headings give tables, and their rows give places, vehicles and requests."""
