"""The places that records name: those of the tables, and those that are looked up."""
