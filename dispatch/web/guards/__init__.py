"""What keeps strangers, other sites and slips of the finger out."""
