from collections import defaultdict
from pathlib import Path

from reconbench.files import file_hash
from reconbench.methods.store import Store
from reconbench.bundle import workflow_root
from reconbench.pipeline import ALL_STUDIES, processes
from reconbench.pipeline.config import load_config
from reconbench.pipeline.jobs import errors_as_one_line
from reconbench.pipeline.upgrade import adopt_results
from reconbench.pipeline.versions import code_versions, installed_versions, records_marker

ROOT = workflow_root(near=workflow.snakefile)

with errors_as_one_line():
    config.update(
        load_config(
            config, files=[*workflow.configfiles, *workflow.overwrite_configfiles], root=ROOT
        )
    )
    RESULTS = f"results/{config['name']}"
    processes.require_writable(RESULTS)
    RECORDS = records_marker(config["name"])

processes.own_the_jobs()

SEED = config["seed"]
STUDIES = [study for study in ALL_STUDIES if study in config["studies"]]

LOGS = f"{RESULTS}/logs"
USAGE = f"{RESULTS}/usage"

# An input of every job that handles trees. No input is ancient(): while the job that makes such a
# file is due, Snakemake does not look at the params of those that take it, and they stay stale.
KERNELS = f"{RESULTS}/.kernels_compiled"

# For the provenance: study -> function that gives {name: version} of the programs that it runs.
TOOL_VERSIONS = defaultdict(lambda: dict)
# Study -> {name: version} of the code that its rules run.
CODE_VERSIONS = defaultdict(dict)


def code(study, *work):
    """Every rule's `params.code`, so that an upgrade redoes what it can change."""
    versions = code_versions(ROOT, study, *work)
    CODE_VERSIONS[study] |= versions
    return versions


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


def provenance_of(study):
    return [f"{RESULTS}/provenance.json", f"{RESULTS}/{study}/provenance.json"]


def tool_versions(studies):
    versions = (checked(TOOL_VERSIONS[study]) for study in studies)
    return {name: version for tools in versions for name, version in tools.items()}


def checked(function, *arguments):
    """For a rule's params, which are worked out only if one of its jobs is wanted."""
    with errors_as_one_line():
        return function(*arguments)


def whole_machine(wildcards):
    """Threads for a job that must run alone. On a cluster, the scheduler sees to that."""
    return workflow.cores if workflow.local_exec and not workflow.remote_exec else 1


def sampling_seed(wildcards):
    replicate = wildcards.get("replicate") or SAMPLING_BATCHES[wildcards.batch].replicate
    return sampling_design.replicate_seed(SEED, int(replicate))


def of_replicate(file):
    return lambda w: f"{SAMPLING_DIR}/replicates/{SAMPLING_BATCHES[w.batch].replicate}/{file}"


def aligning(wildcards):
    return BENCHMARK.aligning[wildcards.alignment]


def supplying(wildcards):
    return BENCHMARK.supplying[wildcards.supplier][0]


def supplier(wildcards):
    return BENCHMARK.supplying[wildcards.supplier][1]


def building(wildcards):
    return BENCHMARK.methods[wildcards.method]


def builder_inputs(wildcards):
    method = building(wildcards)
    folders = ["prepared", f"alignments/{method.alignment_folder}"]
    folders += [f"inputs/{own.folder}" for own in method.suppliers]
    batches = BENCHMARK.part(wildcards.part).batches
    return [f"{BENCHMARK_DIR}/{folder}/{batch}" for folder in folders for batch in batches]


def built_trees(wildcards):
    return [
        f"{BENCHMARK_DIR}/methods/{method.name}/{part}"
        for method in BENCHMARK.inferring
        for part in BENCHMARK.parts_of(method, wildcards.batch)
    ]


def is_forced(*names):
    settings = workflow.dag_settings
    return settings.forceall or not set(names).isdisjoint(map(str, settings.forcerun))


def take_the_folder():
    with errors_as_one_line():
        processes.lock_folder(RESULTS)
        processes.stop_jobs_on_signal()
        adopt_results(Path(RESULTS), Store(config["store"]))


# Snakemake ignores the onstart of a workflow that is used as a module.
if not workflow.modifier.is_main_snakefile():
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        take_the_folder()


onstart:
    take_the_folder()
    if is_forced("benchmark_align", "benchmark_supply", "benchmark_build"):
        Store(config["store"]).forget_failures()


onsuccess:
    logger.info(f"The results are in {Path(RESULTS).resolve()}")
