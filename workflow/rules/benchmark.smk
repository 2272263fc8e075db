from reconbench.studies.benchmark import design as benchmark_design

BENCHMARK = checked(benchmark_design.Design, config)
BENCHMARK_DIR = f"{RESULTS}/benchmark"
RUN_METHODS = [name for name, method in BENCHMARK.methods.items() if "column" not in method]

TOOL_VERSIONS["benchmark"] = lambda: checked(BENCHMARK.tool_versions)


rule benchmark_prepare:
    """Simulate the families, or read and check those of the sample sheet."""
    input:
        kernels=KERNELS,
        files=BENCHMARK.source_files(),
    output:
        species_tree=f"{BENCHMARK_DIR}/species_tree.nwk",
        table=f"{BENCHMARK_DIR}/families.tsv",
        families=directory(f"{BENCHMARK_DIR}/families"),
    log:
        f"{LOGS}/benchmark/prepare.log",
    benchmark:
        f"{USAGE}/benchmark/prepare.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + len(BENCHMARK.families) // 20,
    params:
        seed=SEED,
        # A function, so that Snakemake does not look for wildcards in users' names.
        sources=lambda wildcards: BENCHMARK.sources(),
    script:
        "../../scripts/benchmark/prepare.py"


rule benchmark_align:
    input:
        table=rules.benchmark_prepare.output.table,
        families=rules.benchmark_prepare.output.families,
        scripts=lambda w: BENCHMARK.scripts(BENCHMARK.method_with(w.alignment), "aligner"),
    output:
        alignments=directory(f"{BENCHMARK_DIR}/alignments/{{alignment}}/{{batch}}"),
    log:
        f"{LOGS}/benchmark/align.{{alignment}}.{{batch}}.log",
    threads: lambda w: BENCHMARK.method_with(w.alignment)["threads"]
    resources:
        mem_mb=lambda w: BENCHMARK.method_with(w.alignment)["mem_mb"],
        runtime=lambda w: BENCHMARK.minutes(BENCHMARK.method_with(w.alignment)),
    params:
        seed=SEED,
        batch=lambda w: BENCHMARK.batches[w.batch],
        step=lambda w: checked(BENCHMARK.step, BENCHMARK.method_with(w.alignment), "aligner"),
    script:
        "../../scripts/benchmark/align.py"


rule benchmark_build:
    input:
        table=rules.benchmark_prepare.output.table,
        alignments=lambda w: f"{BENCHMARK_DIR}/alignments/{BENCHMARK.alignment_of(w.method)}/{w.batch}",
        scripts=lambda w: BENCHMARK.scripts(BENCHMARK.methods[w.method], "tree_builder"),
    output:
        trees=directory(f"{BENCHMARK_DIR}/methods/{{method}}/{{batch}}"),
    log:
        f"{LOGS}/benchmark/build.{{method}}.{{batch}}.log",
    threads: lambda w: BENCHMARK.methods[w.method]["threads"]
    resources:
        mem_mb=lambda w: BENCHMARK.methods[w.method]["mem_mb"],
        runtime=lambda w: BENCHMARK.minutes(BENCHMARK.methods[w.method]),
    params:
        seed=SEED,
        batch=lambda w: BENCHMARK.batches[w.batch],
        step=lambda w: checked(BENCHMARK.step, BENCHMARK.methods[w.method], "tree_builder"),
    script:
        "../../scripts/benchmark/build.py"


rule benchmark_score:
    input:
        kernels=KERNELS,
        table=rules.benchmark_prepare.output.table,
        built=expand(f"{BENCHMARK_DIR}/methods/{{method}}/{{{{batch}}}}", method=RUN_METHODS),
        given=lambda w: BENCHMARK.given_files(w.batch),
    output:
        scores=directory(f"{BENCHMARK_DIR}/scores/{{batch}}"),
    log:
        f"{LOGS}/benchmark/score.{{batch}}.log",
    benchmark:
        f"{USAGE}/benchmark/score.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + config["benchmark"]["batch_size"],
    params:
        batch=lambda w: BENCHMARK.batches[w.batch],
        methods=lambda w: BENCHMARK.to_score(w.batch),
        metrics=config["benchmark"]["metrics"],
        parameters={key: config["benchmark"][key] for key in ("alpha", "lambda")},
        unrooted=config["benchmark"]["unrooted"],
    script:
        "../../scripts/benchmark/score.py"


rule benchmark_summarize:
    input:
        kernels=KERNELS,
        table=rules.benchmark_prepare.output.table,
        scores=expand(rules.benchmark_score.output.scores, batch=list(BENCHMARK.batches)),
    output:
        **final_outputs("benchmark", "Benchmark of methods", benchmark_design.FIGURES),
        tables=expand(
            f"{BENCHMARK_DIR}/{{table}}.tsv",
            table=["differences", "distances", "outcomes", "trees", "usage"],
        ),
    log:
        f"{LOGS}/benchmark/summarize.log",
    benchmark:
        f"{USAGE}/benchmark/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1500 + len(BENCHMARK.families) // 4,
        runtime=20,
    params:
        seed=SEED,
        section=lambda wildcards: config["benchmark"],
        unused_columns=lambda wildcards: BENCHMARK.unused_columns,
    script:
        "../../scripts/benchmark/summarize.py"


rule benchmark:
    input:
        rules.benchmark_summarize.output,
        rules.provenance.output,
