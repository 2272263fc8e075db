from pathlib import Path

from reconbench.methods.tools import find_aligner, find_tree_builder
from reconbench.pipeline import ALL_STUDIES, workflow_root
from reconbench.pipeline.config import load_config
from reconbench.pipeline.jobs import errors_as_one_line, lock_folder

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


def for_report(study, title, figure):
    path = f"{RESULTS}/{study}/figures/{figure}.png"
    return report(path, caption=f"../report/{study}/{figure}.rst", category=title)


def final_outputs(study, title, figures):
    """The files with which a study ends, and from which the reports are made."""
    folder = f"{RESULTS}/{study}"
    return {
        "summary": f"{folder}/summary.tsv",
        "claims": f"{folder}/claims.tsv",
        "section": f"{folder}/section.json",
        "png": [for_report(study, title, name) for name in figures],
        "pdf": [f"{folder}/figures/{name}.pdf" for name in figures],
    }


def tool_versions(wildcards):
    return {
        name: version
        for study in STUDIES
        for name, version in TOOL_VERSIONS.get(study, dict)().items()
    }


def checked(function, *arguments):
    """For a rule's params, which are worked out only if one of its jobs is wanted."""
    with errors_as_one_line():
        return function(*arguments)


def installed(find, choice):
    """{name: version} of a tool. In a rule's params, it makes another tool redo the jobs."""
    tool = checked(find, choice)
    return {tool.name: tool.version}


def aligner(section):
    return installed(find_aligner, section["aligner"])


def tree_builder(section):
    return installed(find_tree_builder, section["tree_builder"])


def method_name(section):
    return "+".join(aligner(section) | tree_builder(section))


onstart:
    with errors_as_one_line():
        lock_folder(RESULTS)


onsuccess:
    logger.info(f"The results are in {Path(RESULTS).resolve()}")
