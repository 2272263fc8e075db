"""A module for each distance. `metrics.table` names them."""
