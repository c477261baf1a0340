"""Planning every night, unattended."""
