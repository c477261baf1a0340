"""The one way through, for the command line, the scheduler and Python: read, plan, publish."""
