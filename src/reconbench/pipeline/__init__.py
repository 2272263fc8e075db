"""What every rule of the workflow shares. The Snakefile imports this, so it has to stay light."""

from pathlib import Path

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
PRESETS = {"paper": "config.yaml", "quick": "quick.yaml", "smoke": "smoke.yaml"}


def workflow_root(near: str | Path = __file__) -> Path:
    """The folder that holds workflow/, config/, scripts/, profiles/ and resources/.

    That is the wheel's bundle or the checkout that `near` lies in, else this package's own.
    """
    for folder in (*Path(near).parents, *Path(__file__).parents):
        for root in (folder / "bundled", folder):
            if (root / "workflow" / "rules" / "taxon_sampling.smk").is_file():
                return root
    raise FileNotFoundError("reconbench was installed without its workflow; install it again")
