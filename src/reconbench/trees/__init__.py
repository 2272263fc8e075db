"""The Tree type and what can be done to one tree."""
