"""Running a program on a family: one runner, the built-in tools and the store of results."""
