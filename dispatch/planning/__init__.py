"""From a day's requests to a timed and verified plan."""
