from pathlib import Path

from reconbench.studies import ALL_STUDIES, workflow_root
from reconbench.studies.config import load_config
from reconbench.studies.jobs import errors_as_one_line, lock_folder

ROOT = workflow_root(near=workflow.snakefile)

with errors_as_one_line():
    config.update(load_config(config, files=workflow.overwrite_configfiles, root=ROOT))

SEED = config["seed"]
STUDIES = [study for study in ALL_STUDIES if study in config["studies"]]

RESULTS = f"results/{config['name']}"
LOGS = f"{RESULTS}/logs"
USAGE = f"{RESULTS}/usage"

# An input of every job that handles trees. Compiling again changes no result, hence ancient().
KERNELS = ancient(f"{RESULTS}/.kernels_compiled")

# For the provenance: study -> function that gives {name: version} of the programs that it runs.
TOOL_VERSIONS = {}


def tool_versions(wildcards):
    with errors_as_one_line():
        return {
            name: version
            for study in STUDIES
            for name, version in TOOL_VERSIONS.get(study, dict)().items()
        }


onstart:
    with errors_as_one_line():
        lock_folder(RESULTS)
