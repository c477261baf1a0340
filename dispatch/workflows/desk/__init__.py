"""What the desk asks for: a date at a glance, and what staff and drivers see and send in."""
