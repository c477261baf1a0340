"""Reads vehicles and outages, and gives the fleet as it stands on a date."""
