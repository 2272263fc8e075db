"""The distances: one module each, a table of them, and the driver that runs them on pairs."""
