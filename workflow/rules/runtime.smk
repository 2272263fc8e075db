from reconbench.studies.runtime.config import RuntimeConfig

RUNTIME = RuntimeConfig(**config["runtime"])


rule runtime_measure:
    """The job uses one core, but claims them all so that no other job disturbs the times."""
    input:
        kernels=KERNELS,
    output:
        times=f"{RESULTS}/runtime/times.tsv",
    log:
        f"{LOGS}/runtime/measure.log",
    benchmark:
        f"{USAGE}/runtime/measure.tsv"
    priority: 50
    threads: whole_machine
    resources:
        mem_mb=700 + RUNTIME.pairs * sum(RUNTIME.leaves) // 4000,
        runtime=30,
    params:
        code=code("runtime", "tables"),
        seed=SEED,
        section=config["runtime"],
    script:
        "../../scripts/runtime/measure.py"


rule runtime_summarize:
    input:
        times=rules.runtime_measure.output.times,
    output:
        **final_outputs("runtime", "Run time", ["time_per_pair"]),
    log:
        f"{LOGS}/runtime/summarize.log",
    benchmark:
        f"{USAGE}/runtime/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("runtime", "figures"),
    script:
        "../../scripts/runtime/summarize.py"


rule runtime:
    input:
        rules.runtime_summarize.output,
        rules.runtime_measure.output,
        provenance_of("runtime"),
