"""This package bounds a small problem's cost from below. Start at `proof.find_bound`.

It shares the kernel's arrays and rules, and nothing of the search. docs/proofs.md describes it.
"""
