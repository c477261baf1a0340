"""The five algorithms that Dispatch descends from. docs/algorithms.md says what we chose."""
