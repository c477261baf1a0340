"""Encodes a workload for the optimizer, and searches for each duty's order of stops."""
