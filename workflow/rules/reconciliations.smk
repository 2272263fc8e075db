from reconbench.studies.reconciliations import design as reconciliations_design
from reconbench.studies.reconciliations.config import ReconciliationsConfig

RECONCILIATIONS = ReconciliationsConfig.of(config["reconciliations"])
RECONCILIATIONS_DIR = f"{RESULTS}/reconciliations"


rule reconciliations_simulate:
    input:
        kernels=KERNELS,
    output:
        trees=directory(f"{RECONCILIATIONS_DIR}/trees"),
    log:
        f"{LOGS}/reconciliations/simulate.log",
    benchmark:
        f"{USAGE}/reconciliations/simulate.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code("reconciliations"),
        seed=SEED,
        section={key: value for key, value in config["reconciliations"].items() if key != "alpha"},
    script:
        "../../scripts/reconciliations/simulate.py"


rule reconciliations_score:
    input:
        kernels=KERNELS,
        trees=rules.reconciliations_simulate.output.trees,
    output:
        distances=f"{RECONCILIATIONS_DIR}/distances.tsv",
        illustrations=f"{RECONCILIATIONS_DIR}/illustrations.tsv",
    log:
        f"{LOGS}/reconciliations/score.log",
    benchmark:
        f"{USAGE}/reconciliations/score.tsv"
    threads: 1
    resources:
        mem_mb=1000 + RECONCILIATIONS.datasets.trees**2 // 30,
        runtime=30,
    params:
        code=code("reconciliations", "tables"),
        section=config["reconciliations"],
    script:
        "../../scripts/reconciliations/score.py"


rule reconciliations_summarize:
    input:
        trees=rules.reconciliations_simulate.output.trees,
        tables=rules.reconciliations_score.output,
    output:
        **final_outputs("reconciliations", "Random reconciliations", reconciliations_design.FIGURES),
    log:
        f"{LOGS}/reconciliations/summarize.log",
    benchmark:
        f"{USAGE}/reconciliations/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000 + RECONCILIATIONS.datasets.trees**2 // 30,
        runtime=10,
    params:
        code=code("reconciliations", "figures"),
        section=config["reconciliations"],
    script:
        "../../scripts/reconciliations/summarize.py"


rule reconciliations:
    input:
        rules.reconciliations_summarize.output,
        rules.reconciliations_score.output,
        provenance_of("reconciliations"),
