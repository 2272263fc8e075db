"""Shows where the distance between two trees comes from."""
