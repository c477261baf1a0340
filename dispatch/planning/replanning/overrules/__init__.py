"""What the dispatcher has decided or reported: moves, ready times, no-shows and drivers."""
