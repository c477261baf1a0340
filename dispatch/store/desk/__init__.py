"""What only the desk keeps or asks of the store."""
