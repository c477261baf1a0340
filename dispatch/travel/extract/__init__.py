"""Builds roads, addresses and the map's streets from an OpenStreetMap extract, in the cache."""
