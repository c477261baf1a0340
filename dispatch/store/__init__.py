"""The SQLite or Postgres store: its tables, and the queries on them."""
