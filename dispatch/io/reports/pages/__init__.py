"""The drivers' own pages, and the run sheets that they share with the map."""
