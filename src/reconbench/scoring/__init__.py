"""From families and methods to tables and a leaderboard. Nothing here knows Snakemake."""
