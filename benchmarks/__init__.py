"""Runs Dispatch and other open solvers on the benchmark sets. See docs/benchmarks.md."""
