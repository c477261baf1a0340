"""What really happened: who was told, and how each day was closed."""
