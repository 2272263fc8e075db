localrules:
    provenance,
    study_provenance,


rule compile_kernels:
    """Fill Numba's cache once, so that parallel jobs do not each compile the same code."""
    input:
        RECORDS,
    output:
        touch(KERNELS),
    log:
        f"{LOGS}/compile_kernels.log",
    priority: 100
    threads: whole_machine
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        code=code(""),
    script:
        "../../scripts/compile_kernels.py"


rule provenance:
    """The latest run: its whole config, and all that was installed."""
    input:
        RECORDS,
    output:
        json=f"{RESULTS}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    params:
        code=code(""),
        # A function, so that Snakemake does not take a command's placeholders for wildcards.
        config=lambda wildcards: config,
        tools=lambda wildcards: tool_versions(STUDIES),
        packages=lambda wildcards: installed_versions(),
    script:
        "../../scripts/provenance.py"


rule study_provenance:
    """What made one study's results. A later run of other studies leaves it as it is."""
    input:
        f"{RESULTS}/{{study}}/summary.tsv",
    output:
        json=f"{RESULTS}/{{study,{'|'.join(ALL_STUDIES)}}}/provenance.json",
    log:
        f"{LOGS}/{{study}}/provenance.log",
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    params:
        code=code(""),
        config=lambda w: {key: config[key] for key in ("seed", w.study)},
        tools=lambda w: tool_versions([w.study]),
        packages=lambda w: CODE_VERSIONS[w.study],
    script:
        "../../scripts/provenance.py"
