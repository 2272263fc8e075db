from reconbench.families.stored.files import FILES as METHOD_FILES
from reconbench.studies.benchmark.design import SCORE_FILES
from reconbench.studies.benchmark.plan import Plan

PLAN = checked(Plan, config)
FIRST_DESIGN = next(iter(PLAN.designs.values()))
BENCHMARK_DIR = f"{RESULTS}/benchmark"
# With a list of data sets, the rules up to benchmark_summarize work in a folder for each.
DATA_PLACE = "benchmark/datasets/{benchmark_set}" if PLAN.is_list else "benchmark"
DATA_DIR = f"{RESULTS}/{DATA_PLACE}"

TOOL_VERSIONS["benchmark"] = PLAN.tool_versions


wildcard_constraints:
    benchmark_set="[^/]+",


rule benchmark_prepare:
    """Simulate a batch of families, or read those of the sample sheet."""
    input:
        kernels=KERNELS,
    output:
        prepared=directory(f"{DATA_DIR}/prepared/{{batch}}"),
    log:
        f"{LOGS}/{DATA_PLACE}/prepare.{{batch}}.log",
    benchmark:
        f"{USAGE}/{DATA_PLACE}/prepare.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda w: 10 + len(design(w).batches[w.batch]) // 20,
    params:
        code=code("benchmark", "simulation" if FIRST_DESIGN.config.is_simulated else "programs"),
        content=lambda w: design(w).batch_content(w.batch),
        seed=SEED,
        batch=lambda w: design(w).batch(w.batch),
    script:
        "../../scripts/benchmark/prepare.py"


rule benchmark_check:
    """Name every family with bad input at once, before any method runs."""
    input:
        prepared=of_each_batch("prepared"),
    output:
        table=f"{DATA_DIR}/families.tsv",
        families=directory(f"{DATA_DIR}/families"),
    log:
        f"{LOGS}/{DATA_PLACE}/check.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code("benchmark"),
        skip_bad=FIRST_DESIGN.config.skip_bad_families,
    script:
        "../../scripts/benchmark/check.py"


rule benchmark_align:
    input:
        prepared=rules.benchmark_prepare.output.prepared,
        checked=[] if FIRST_DESIGN.config.is_simulated else rules.benchmark_check.output.table,
    output:
        alignments=directory(f"{DATA_DIR}/alignments/{{alignment}}/{{batch}}"),
    log:
        f"{LOGS}/{DATA_PLACE}/align.{{alignment}}.{{batch}}.log",
    threads: lambda w: aligning(w).aligner.threads
    resources:
        mem_mb=lambda w: aligning(w).mem_mb,
        runtime=lambda w: aligning(w).minutes(len(design(w).batches[w.batch])),
    params:
        code=code("benchmark", "programs"),
        content=lambda w: checked(
            design(w).program_content, aligning(w), aligning(w).aligner, w.batch
        ),
        seed=SEED,
        aligner=lambda w: aligning(w).aligner,
    script:
        "../../scripts/benchmark/align.py"


rule benchmark_supply:
    """Make the starting trees, or the samples of trees, that one or more methods take."""
    input:
        prepared=rules.benchmark_prepare.output.prepared,
        alignments=lambda w: f"{data_folder(w)}/alignments/{supplying(w).alignment_folder}/{w.batch}",
    output:
        trees=directory(f"{DATA_DIR}/inputs/{{supplier}}/{{batch}}"),
    log:
        f"{LOGS}/{DATA_PLACE}/supply.{{supplier}}.{{batch}}.log",
    threads: lambda w: checked(getattr, supplier(w).program, "wanted_threads")
    resources:
        mem_mb=lambda w: supplying(w).mem_mb,
        runtime=lambda w: supplying(w).minutes(len(design(w).batches[w.batch])),
    params:
        code=code("benchmark", "programs"),
        content=lambda w: checked(
            design(w).program_content, supplying(w), supplier(w).program, w.batch
        ),
        seed=SEED,
        supplier=supplier,
    script:
        "../../scripts/benchmark/supply.py"


rule benchmark_build:
    """Run a tree builder on a batch, or on all the families of a species tree."""
    input:
        builder_inputs,
    output:
        trees=directory(f"{DATA_DIR}/methods/{{method}}/{{part}}"),
    log:
        f"{LOGS}/{DATA_PLACE}/build.{{method}}.{{part}}.log",
    wildcard_constraints:
        part=r"[^/]*(?:batch|all)\d*",  # The files of benchmark_export lie beside these folders.
    threads: lambda w: checked(getattr, building(w).builder, "wanted_threads")
    resources:
        mem_mb=lambda w: building(w).mem_mb,
        runtime=lambda w: building(w).minutes(len(design(w).part(w.part).families)),
    params:
        code=code("benchmark", "programs"),
        content=lambda w: checked(
            design(w).program_content, building(w), building(w).builder, w.part
        ),
        seed=SEED,
        method=building,
        batches=lambda w: design(w).part(w.part).batches,
        families=lambda w: design(w).part(w.part).families,
    script:
        "../../scripts/benchmark/build.py"


rule benchmark_score:
    input:
        kernels=KERNELS,
        prepared=rules.benchmark_prepare.output.prepared,
        built=built_trees,
    output:
        scores=directory(f"{DATA_DIR}/scores/{{batch}}"),
    log:
        f"{LOGS}/{DATA_PLACE}/score.{{batch}}.log",
    benchmark:
        f"{USAGE}/{DATA_PLACE}/score.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda w: 10 + len(design(w).batches[w.batch]),
    params:
        code=code("benchmark", "distances"),
        content=lambda w: checked(design(w).scoring_content, w.batch),
        entrants=lambda w: design(w).entrants(w.batch),
        comparison=lambda w: design(w).config.comparison,
        with_likelihoods=lambda w: design(w).with_likelihoods(),
    script:
        "../../scripts/benchmark/score.py"


# Data sets differ in their methods, and so in these outputs. Each gets a rule of its own.
for number, data_set in enumerate(PLAN.designs, 1):

    rule:
        """Write each method's results as a folder that other runs and the commands can read."""
        name:
            f"benchmark_export_{number}" if PLAN.is_list else "benchmark_export"
        input:
            **export_inputs(data_set),
            kernels=KERNELS,
        output:
            # They are kept while the job runs, since it writes only those that are out of date.
            [update(path) for path in exported_files(data_set)],
        log:
            f"{LOGS}/{DATA_PLACE}/export.log".replace("{benchmark_set}", data_set),
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10 + len(PLAN.designs[data_set].families) // 10,
        params:
            code=code("benchmark"),
            content=when_needed(PLAN.designs[data_set].export_content),
            exports=when_needed(PLAN.designs[data_set].exports),
        script:
            "../../scripts/benchmark/export.py"


rule benchmark_check_stored:
    """Refuse the stored results of a method if they were made on other families."""
    input:
        kernels=KERNELS,
        prepared=of_each_batch("prepared"),
    output:
        table=f"{DATA_DIR}/stored.tsv",
    log:
        f"{LOGS}/{DATA_PLACE}/check_stored.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda w: 10 + len(design(w).families) // 1000,
    params:
        code=code("benchmark"),
        content=lambda w: design(w).stored_content(),
        paths=lambda w: design(w).stored,
        references=lambda w: design(w).references(),
    script:
        "../../scripts/benchmark/check_stored.py"


rule benchmark_summarize:
    input:
        kernels=KERNELS,
        table=rules.benchmark_check.output.table,
        families=rules.benchmark_check.output.families,
        scores=of_each_batch("scores"),
        exported=lambda w: exported_files(w.get("benchmark_set", "")),
        stored=lambda w: f"{data_folder(w)}/stored.tsv" if design(w).stored else [],
    output:
        **summary_outputs(),
    log:
        f"{LOGS}/{DATA_PLACE}/summarize.log",
    benchmark:
        f"{USAGE}/{DATA_PLACE}/summarize.tsv"
    threads: 1
    resources:
        mem_mb=lambda w: 1500 + len(design(w).families) // 4,
        runtime=20,
    params:
        code=code("benchmark", "figures"),
        content=lambda w: design(w).summary_content(),
        # Functions, so that Snakemake does not look for wildcards in users' text.
        config=lambda w: design(w).config,
        notices=lambda w: design(w).notices,
        has_truth=lambda w: design(w).has_truth,
    script:
        "../../scripts/benchmark/summarize.py"


if PLAN.is_list:

    rule benchmark_join:
        """Put the data sets side by side. Each was ranked by itself."""
        input:
            expand(rules.benchmark_summarize.output, benchmark_set=list(PLAN.designs)),
        output:
            **final_outputs("benchmark", "Benchmark of methods", []),
            tables=[f"{BENCHMARK_DIR}/{name}" for name in PLAN.files()],
        log:
            f"{LOGS}/benchmark/join.log",
        benchmark:
            f"{USAGE}/benchmark/join.tsv"
        threads: 1
        resources:
            mem_mb=1000,
            runtime=20,
        params:
            code=code("benchmark", "figures"),
            content=[one.summary_content() for one in PLAN.designs.values()],
            configs=lambda w: [one.config for one in PLAN.designs.values()],
            have_truth=[one.has_truth for one in PLAN.designs.values()],
        script:
            "../../scripts/benchmark/join.py"


rule benchmark:
    input:
        (rules.benchmark_join if PLAN.is_list else rules.benchmark_summarize).output,
        provenance_of("benchmark"),
