"""What every rule of the workflow shares. The Snakefile imports this, so it has to stay light."""

# In the report's order. Each has a rule file, a schema and a config section of the same name.
ALL_STUDIES = (
    "taxon_sampling",
    "random_edits",
    "reconciliations",
    "resolution",
    "runtime",
    "benchmark",
)

# The shipped configs, in config/.
PRESETS = {
    "paper": "config.yaml",
    "quick": "quick.yaml",
    "smoke": "smoke.yaml",
    "standard": "standard.yaml",
}
