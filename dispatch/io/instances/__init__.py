"""The standard files of vehicle routing: instances in, solutions out."""
