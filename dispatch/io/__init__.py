"""Reading tables and writing plans."""
