"""Other open solvers, each given the same `Problem` as Dispatch."""
