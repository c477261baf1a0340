"""Bounds a day's cost from below, to say how near a plan is to the best. Start at `prover`."""
