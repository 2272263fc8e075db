"""The steps of `score`, which computes a ranking and then writes it."""
