"""The JSON API for other programs. Its routes and their fields are a promise."""
