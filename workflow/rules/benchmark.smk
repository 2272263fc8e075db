from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark import design as benchmark_design

BENCHMARK = checked(benchmark_design.Design, config)
BENCHMARK_DIR = f"{RESULTS}/benchmark"

TOOL_VERSIONS["benchmark"] = BENCHMARK.tool_versions


rule benchmark_prepare:
    """Simulate a batch of families, or read those of the sample sheet."""
    input:
        kernels=KERNELS,
    output:
        prepared=directory(f"{BENCHMARK_DIR}/prepared/{{batch}}"),
    log:
        f"{LOGS}/benchmark/prepare.{{batch}}.log",
    benchmark:
        f"{USAGE}/benchmark/prepare.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + config["benchmark"]["batch_size"] // 20,
    params:
        code=code("benchmark", "programs" if BENCHMARK.files else "simulation"),
        content=lambda w: BENCHMARK.source_content(w.batch),
        seed=SEED,
        sources=lambda w: BENCHMARK.sources(w.batch),
    script:
        "../../scripts/benchmark/prepare.py"


rule benchmark_check:
    """Name every family with bad input at once, before any method runs."""
    input:
        prepared=expand(rules.benchmark_prepare.output.prepared, batch=list(BENCHMARK.batches)),
    output:
        table=f"{BENCHMARK_DIR}/families.tsv",
        families=directory(f"{BENCHMARK_DIR}/families"),
    log:
        f"{LOGS}/benchmark/check.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code("benchmark"),
        skip_bad=config["benchmark"]["skip_bad_families"],
    script:
        "../../scripts/benchmark/check.py"


rule benchmark_align:
    input:
        prepared=rules.benchmark_prepare.output.prepared,
        checked=rules.benchmark_check.output.table if BENCHMARK.files else [],
    output:
        alignments=directory(f"{BENCHMARK_DIR}/alignments/{{alignment}}/{{batch}}"),
    log:
        f"{LOGS}/benchmark/align.{{alignment}}.{{batch}}.log",
    threads: lambda w: BENCHMARK.methods[BENCHMARK.method_with(w.alignment)]["threads"]
    resources:
        mem_mb=lambda w: BENCHMARK.methods[BENCHMARK.method_with(w.alignment)]["mem_mb"],
        runtime=lambda w: BENCHMARK.minutes(BENCHMARK.method_with(w.alignment)),
    params:
        code=code("benchmark", "programs"),
        content=lambda w: checked(
            BENCHMARK.program_content, BENCHMARK.method_with(w.alignment), "aligner", w.batch
        ),
        seed=SEED,
        program=lambda w: BENCHMARK.program(BENCHMARK.method_with(w.alignment), "aligner"),
    script:
        "../../scripts/benchmark/align.py"


rule benchmark_build:
    input:
        prepared=rules.benchmark_prepare.output.prepared,
        alignments=lambda w: f"{BENCHMARK_DIR}/alignments/{BENCHMARK.alignment_of(w.method)}/{w.batch}",
    output:
        trees=directory(f"{BENCHMARK_DIR}/methods/{{method}}/{{batch}}"),
    log:
        f"{LOGS}/benchmark/build.{{method}}.{{batch}}.log",
    threads: lambda w: BENCHMARK.methods[w.method]["threads"]
    resources:
        mem_mb=lambda w: BENCHMARK.methods[w.method]["mem_mb"],
        runtime=lambda w: BENCHMARK.minutes(w.method),
    params:
        code=code("benchmark", "programs"),
        content=lambda w: checked(BENCHMARK.program_content, w.method, "tree_builder", w.batch),
        seed=SEED,
        program=lambda w: BENCHMARK.program(w.method, "tree_builder"),
        starter=lambda w: BENCHMARK.starter(w.method),
    script:
        "../../scripts/benchmark/build.py"


rule benchmark_score:
    input:
        kernels=KERNELS,
        prepared=rules.benchmark_prepare.output.prepared,
        built=expand(
            f"{BENCHMARK_DIR}/methods/{{method}}/{{{{batch}}}}", method=BENCHMARK.inferring
        ),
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
        code=code("benchmark", "distances"),
        content=lambda w: BENCHMARK.given_content(w.batch),
        methods=lambda w: BENCHMARK.to_score(w.batch),
        section={key: config["benchmark"][key] for key in benchmark_design.SCORING_KEYS},
    script:
        "../../scripts/benchmark/score.py"


rule benchmark_summarize:
    input:
        kernels=KERNELS,
        table=rules.benchmark_check.output.table,
        families=rules.benchmark_check.output.families,
        scores=expand(rules.benchmark_score.output.scores, batch=list(BENCHMARK.batches)),
    output:
        **final_outputs("benchmark", "Benchmark of methods", BENCHMARK.figures()),
        tables=expand(
            f"{BENCHMARK_DIR}/{{table}}.tsv",
            table=["differences", "species_trees", *OF_METHODS],
        ),
        markup=[f"{BENCHMARK_DIR}/leaderboard.{ending}" for ending in ("md", "tex")],
    log:
        f"{LOGS}/benchmark/summarize.log",
    benchmark:
        f"{USAGE}/benchmark/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1500 + len(BENCHMARK.families) // 4,
        runtime=20,
    params:
        code=code("benchmark", "figures"),
        seed=SEED,
        # Functions, so that Snakemake does not look for wildcards in users' text.
        section=lambda wildcards: config["benchmark"],
        notices=lambda wildcards: BENCHMARK.notices,
        methods=list(BENCHMARK.methods),
        controls=BENCHMARK.controls(),
        base={factor: BENCHMARK.base[factor] for factor in config["benchmark"]["sweep"]},
    script:
        "../../scripts/benchmark/summarize.py"


rule benchmark:
    input:
        rules.benchmark_summarize.output,
        provenance_of("benchmark"),
