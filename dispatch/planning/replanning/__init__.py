"""Changes to a plan whose day is under way."""
