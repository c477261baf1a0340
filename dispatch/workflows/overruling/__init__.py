"""Checks what a dispatcher reports or decides of single parties and drivers."""
