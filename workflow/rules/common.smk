from collections import defaultdict
from pathlib import Path

from reconbench.base.files import file_hash
from reconbench.methods.store import Store
from reconbench.base.bundle import workflow_root
from reconbench.parallel.snakemake_jobs import drop_default_rate_limit
from reconbench.parallel.snakemake_jobs import own_the_jobs
from reconbench.parallel.snakemake_jobs import stop_jobs_on_signal
from reconbench.pipeline import ALL_STUDIES
from reconbench.pipeline.config import load_config
from reconbench.pipeline.jobs import errors_as_one_line
from reconbench.pipeline.results_folder import lock_folder
from reconbench.pipeline.results_folder import require_writable
from reconbench.pipeline.upgrade import adopt_results
from reconbench.pipeline.versions import code_versions
from reconbench.pipeline.versions import installed_versions
from reconbench.pipeline.versions import records_marker

ROOT = workflow_root(near=workflow.snakefile)

with errors_as_one_line():
    config.update(
        load_config(
            config, files=[*workflow.configfiles, *workflow.overwrite_configfiles], root=ROOT
        )
    )
    RESULTS = f"results/{config['name']}"
    require_writable(RESULTS)
    RECORDS = records_marker(config["name"])

own_the_jobs()

# Each rule file turns its study's section into a record. Snakemake sees no change in a record,
# so a rule's params hold plain values, and its script builds the record again.
SEED = config["seed"]
STUDIES = [study for study in ALL_STUDIES if study in config["studies"]]

LOGS = f"{RESULTS}/logs"
USAGE = f"{RESULTS}/usage"

# Every job that handles trees takes this file as an input. Do not mark it ancient(): while such a
# file is due to be made, Snakemake ignores changes in the params of the jobs that take it.
KERNELS = f"{RESULTS}/.kernels_compiled"

# For each study, a function that returns the name and version of each program that it runs.
TOOL_VERSIONS = defaultdict(lambda: dict)
# For each study, the name and version of each package that its rules use.
CODE_VERSIONS = defaultdict(dict)


def code(study, *work):
    """Make a rule's `params.code`, so that an upgrade redoes the jobs that it can affect."""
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
    """Call a function. If it refuses its input, stop with one line and no traceback."""
    with errors_as_one_line():
        return function(*arguments)


def whole_machine(wildcards):
    """Threads for a job that must run alone. On a cluster, the scheduler sees to that."""
    return workflow.cores if workflow.local_exec and not workflow.remote_exec else 1


# Helpers for taxon_sampling.smk. Snakemake's linter wants functions here, and not among the rules.


def sampling_seed(wildcards):
    replicate = wildcards.get("replicate") or SAMPLING_BATCHES[wildcards.batch].replicate
    return sampling_design.replicate_seed(SEED, int(replicate))


def of_replicate(file):
    return lambda w: f"{SAMPLING_DIR}/replicates/{SAMPLING_BATCHES[w.batch].replicate}/{file}"


# Helpers for benchmark.smk.


def design(wildcards):
    return PLAN.designs[wildcards.get("benchmark_set", "")]


def data_folder(wildcards):
    return DATA_DIR.replace("{benchmark_set}", wildcards.get("benchmark_set", ""))


def of_each_batch(folder):
    return lambda w: [f"{data_folder(w)}/{folder}/{batch}" for batch in design(w).batches]


def summary_outputs():
    """The data sets of a list differ in their figures and tables, so only some are named."""
    if PLAN.is_list:
        files = ["summary.tsv", "claims.tsv", "section.json", *SCORE_FILES]
        return {"tables": [f"{DATA_DIR}/{name}" for name in files]}
    return {
        **final_outputs("benchmark", "Benchmark of methods", FIRST_DESIGN.figures()),
        "tables": [f"{DATA_DIR}/{name}" for name in FIRST_DESIGN.files()],
    }


def aligning(wildcards):
    return design(wildcards).aligning[wildcards.alignment]


def supplying(wildcards):
    return design(wildcards).supplying[wildcards.supplier].method


def supplier(wildcards):
    return design(wildcards).supplying[wildcards.supplier].supplier


def building(wildcards):
    return design(wildcards).methods[wildcards.method]


def builder_inputs(wildcards):
    method = building(wildcards)
    folders = ["prepared", f"alignments/{method.alignment_folder}"]
    folders += [f"inputs/{own.folder}" for own in method.suppliers]
    batches = design(wildcards).part(wildcards.part).batches
    top = data_folder(wildcards)
    return [f"{top}/{folder}/{batch}" for folder in folders for batch in batches]


def built_trees(wildcards):
    return [
        f"{data_folder(wildcards)}/methods/{method.name}/{part}"
        for method in design(wildcards).inferring
        for part in design(wildcards).parts_of(method, wildcards.batch)
    ]


def export_inputs(data_set):
    own, top = PLAN.designs[data_set], data_folder({"benchmark_set": data_set})
    built = (
        f"{top}/methods/{method.name}/{part}"
        for method in own.inferring
        for batch in own.batches
        for part in own.parts_of(method, batch)
    )
    prepared = [f"{top}/prepared/{batch}" for batch in own.batches]
    return {"prepared": prepared, "built": list(dict.fromkeys(built))}


def exported_files(data_set):
    top = data_folder({"benchmark_set": data_set})
    methods = PLAN.designs[data_set].exported
    return [f"{top}/methods/{method.name}/{file}" for method in methods for file in METHOD_FILES]


def when_needed(function):
    """For a param that looks for programs, which only a run of its study may require."""
    return lambda wildcards: checked(function)


# What happens as a run starts and ends.


def is_forced(*names):
    settings = workflow.dag_settings
    return settings.forceall or not set(names).isdisjoint(map(str, settings.forcerun))


def take_the_folder():
    with errors_as_one_line():
        lock_folder(RESULTS)
        stop_jobs_on_signal()
        adopt_results(Path(RESULTS), Store(config["store"]))


# Snakemake ignores the onstart of a workflow that is used as a module.
if not workflow.modifier.is_main_snakefile():
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        take_the_folder()


onstart:
    take_the_folder()
    drop_default_rate_limit(workflow)
    if is_forced("benchmark_align", "benchmark_supply", "benchmark_build"):
        Store(config["store"]).forget_failures()


onsuccess:
    logger.info(f"The results are in {Path(RESULTS).resolve()}")
