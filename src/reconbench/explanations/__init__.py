"""Why two trees are as far apart as they are."""
