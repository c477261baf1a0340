"""Who may use the desk, and how they get in."""
