from reconbench.studies.random_edits.config import RandomEditsConfig

EDITS_DIR = f"{RESULTS}/random_edits"
EDITS_DOWNLOADS = f"{EDITS_DIR}/downloads"
EDITS = checked(RandomEditsConfig.of, config["random_edits"], EDITS_DOWNLOADS)

EDITS_FILES = [source.path for source in EDITS.trees if source.url]
EDITS_OWN_FILES = [source.path for source in EDITS.trees if source.path and not source.url]
EDITS_URLS = {Path(source.path).name: source.url for source in EDITS.trees if source.url}


localrules:
    random_edits_download,  # compute nodes often have no network


rule random_edits_download:
    output:
        tree=f"{EDITS_DOWNLOADS}/{{sha256}}",
    log:
        f"{LOGS}/random_edits/download.{{sha256}}.log",
    benchmark:
        f"{USAGE}/random_edits/download.{{sha256}}.tsv"
    threads: 1
    resources:
        mem_mb=300,
        runtime=10,
    params:
        url=lambda wildcards: EDITS_URLS[wildcards.sha256],
    script:
        "../../scripts/random_edits/download.py"


rule random_edits_measure:
    input:
        kernels=KERNELS,
        trees=EDITS_FILES,
    output:
        distances=f"{EDITS_DIR}/distances.tsv",
        heuristic=f"{EDITS_DIR}/heuristic.tsv",
    log:
        f"{LOGS}/random_edits/measure.log",
    benchmark:
        f"{USAGE}/random_edits/measure.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code("random_edits", "tables"),
        content=lambda wildcards: list(map(file_hash, EDITS_OWN_FILES)),
        seed=SEED,
        section=config["random_edits"],
        downloads=EDITS_DOWNLOADS,
    script:
        "../../scripts/random_edits/measure.py"


rule random_edits_summarize:
    input:
        trees=EDITS_FILES,
        tables=rules.random_edits_measure.output,
    output:
        **final_outputs("random_edits", "Random edits", ["distances", "excess", "heuristic"]),
    log:
        f"{LOGS}/random_edits/summarize.log",
    benchmark:
        f"{USAGE}/random_edits/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("random_edits", "figures"),
        seed=SEED,
        section=config["random_edits"],
        downloads=EDITS_DOWNLOADS,
    script:
        "../../scripts/random_edits/summarize.py"


rule random_edits:
    input:
        rules.random_edits_summarize.output,
        rules.random_edits_measure.output,
        provenance_of("random_edits"),
