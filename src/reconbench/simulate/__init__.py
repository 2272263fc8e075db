"""Seeded generators of trees, edits, reconciliations and gene families."""
