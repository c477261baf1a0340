"""The rules of a party that span several cells of its row, or several rows."""
