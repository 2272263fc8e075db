rule compile_kernels:
    """Fill Numba's cache once, so that parallel jobs do not each compile the same code."""
    output:
        touch(f"{RESULTS}/.kernels_compiled"),
    log:
        f"{LOGS}/compile_kernels.log",
    priority: 100
    threads: 1
    resources:
        mem_mb=1500,
        runtime=20,
    script:
        "../../scripts/compile_kernels.py"


rule provenance:
    output:
        json=f"{RESULTS}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    params:
        # A function, so that Snakemake does not take a command's placeholders for wildcards.
        config=lambda wildcards: config,
        tools=tool_versions,
    script:
        "../../scripts/provenance.py"
