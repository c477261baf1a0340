"""The pages, by subject. Each module has a `router`, which says who may use its routes."""
