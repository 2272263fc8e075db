from reconbench.studies.resolution import design as resolution_design
from reconbench.studies.resolution.config import ResolutionConfig

RESOLUTION = ResolutionConfig(**config["resolution"])
RESOLUTION_DIR = f"{RESULTS}/resolution"
RESOLUTION_BATCHES = resolution_design.batches(RESOLUTION)


rule resolution_count:
    input:
        kernels=KERNELS,
    output:
        values_table=f"{RESOLUTION_DIR}/batches/{{batch}}/resolution.tsv",
        triplets=f"{RESOLUTION_DIR}/batches/{{batch}}/triplets.tsv",
    log:
        f"{LOGS}/resolution/count.{{batch}}.log",
    benchmark:
        f"{USAGE}/resolution/count.{{batch}}.tsv"
    priority: 2  # these jobs are long, so they should not start last
    threads: 1
    resources:
        mem_mb=700 + RESOLUTION.pairs * max(RESOLUTION.random_leaves) // 2000,
        runtime=30,
    params:
        code=code("resolution", "tables"),
        seed=SEED,
        pairs=RESOLUTION.pairs,
        samples=lambda w: [sample._asdict() for sample in RESOLUTION_BATCHES[int(w.batch)]],
    script:
        "../../scripts/resolution/count.py"


rule resolution_summarize:
    input:
        values_tables=expand(
            rules.resolution_count.output.values_table, batch=range(len(RESOLUTION_BATCHES))
        ),
        triplets=expand(
            rules.resolution_count.output.triplets, batch=range(len(RESOLUTION_BATCHES))
        ),
    output:
        **final_outputs("resolution", "Resolution", resolution_design.FIGURES),
        resolution=f"{RESOLUTION_DIR}/resolution.tsv",
        triplets=f"{RESOLUTION_DIR}/triplets.tsv",
    log:
        f"{LOGS}/resolution/summarize.log",
    benchmark:
        f"{USAGE}/resolution/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("resolution", "figures"),
        section=config["resolution"],
    script:
        "../../scripts/resolution/summarize.py"


rule resolution:
    input:
        rules.resolution_summarize.output,
        provenance_of("resolution"),
