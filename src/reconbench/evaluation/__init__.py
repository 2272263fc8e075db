"""`score` and `diagnose` from start to end: their inputs, and the folders that they write."""
