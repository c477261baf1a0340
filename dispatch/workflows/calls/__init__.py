"""Who has yet to be told of a change: listing them, ticking them off, and mailing them."""
