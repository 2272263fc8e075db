from reconbench.studies.taxon_sampling import design as sampling_design

SAMPLING = config["taxon_sampling"]
SAMPLING_DIR = f"{RESULTS}/taxon_sampling"

with errors_as_one_line():
    sampling_design.check_section(SAMPLING)

TOOL_VERSIONS["taxon_sampling"] = lambda: aligner(SAMPLING) | tree_builder(SAMPLING)


rule taxon_sampling_simulate:
    """The species tree, then each family's true tree and sequences."""
    input:
        kernels=KERNELS,
    output:
        species_tree=f"{SAMPLING_DIR}/species_tree.nwk",
        simulated=directory(f"{SAMPLING_DIR}/simulated"),
    log:
        f"{LOGS}/taxon_sampling/simulate.log",
    benchmark:
        f"{USAGE}/taxon_sampling/simulate.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SAMPLING["families"] // 20,
    params:
        seed=SEED,
        species=SAMPLING["species"],
        families=SAMPLING["families"],
        simulation=SAMPLING["simulation"],
    script:
        "../../scripts/taxon_sampling/simulate.py"


rule taxon_sampling_sample:
    """Draw the nested samples, and deal the families into batches of about equal cost."""
    input:
        kernels=KERNELS,
        species_tree=rules.taxon_sampling_simulate.output.species_tree,
        simulated=rules.taxon_sampling_simulate.output.simulated,
    output:
        samples=f"{SAMPLING_DIR}/samples.tsv",
        focal_species_tree=f"{SAMPLING_DIR}/focal_species_tree.nwk",
        families=f"{SAMPLING_DIR}/families.tsv",
        batches=f"{SAMPLING_DIR}/batches.tsv",
    log:
        f"{LOGS}/taxon_sampling/sample.log",
    benchmark:
        f"{USAGE}/taxon_sampling/sample.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        seed=SEED,
        samples=sorted(SAMPLING["samples"]),
        families=SAMPLING["families"],
        batches=sampling_design.batch_names(SAMPLING),
    script:
        "../../scripts/taxon_sampling/sample.py"


rule taxon_sampling_align:
    input:
        simulated=rules.taxon_sampling_simulate.output.simulated,
        samples=rules.taxon_sampling_sample.output.samples,
        batches=rules.taxon_sampling_sample.output.batches,
    output:
        alignments=directory(f"{SAMPLING_DIR}/batches/{{batch}}/alignments"),
    log:
        f"{LOGS}/taxon_sampling/align.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/align.{{batch}}.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + 3 * SAMPLING["batch_size"],
    params:
        aligner=lambda wildcards: aligner(SAMPLING),
    script:
        "../../scripts/taxon_sampling/align.py"


rule taxon_sampling_infer:
    input:
        kernels=KERNELS,
        alignments=rules.taxon_sampling_align.output.alignments,
    output:
        inferred=directory(f"{SAMPLING_DIR}/batches/{{batch}}/inferred"),
    log:
        f"{LOGS}/taxon_sampling/infer.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/infer.{{batch}}.tsv"
    priority: 5
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + 3 * SAMPLING["batch_size"],
    params:
        tree_builder=lambda wildcards: tree_builder(SAMPLING),
    script:
        "../../scripts/taxon_sampling/infer.py"


rule taxon_sampling_label:
    """Root each inferred tree, then label and prune it in both orders."""
    input:
        kernels=KERNELS,
        species_tree=rules.taxon_sampling_simulate.output.species_tree,
        simulated=rules.taxon_sampling_simulate.output.simulated,
        samples=rules.taxon_sampling_sample.output.samples,
        batches=rules.taxon_sampling_sample.output.batches,
        inferred=rules.taxon_sampling_infer.output.inferred,
    output:
        trees=f"{SAMPLING_DIR}/batches/{{batch}}/trees.tsv",
    log:
        f"{LOGS}/taxon_sampling/label.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/label.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        seed=SEED,
        method=lambda wildcards: method_name(SAMPLING),
        rooting=SAMPLING["rooting"],
        labellings=SAMPLING["labellings"],
    script:
        "../../scripts/taxon_sampling/label.py"


rule taxon_sampling_score:
    input:
        kernels=KERNELS,
        trees=rules.taxon_sampling_label.output.trees,
        species_tree=rules.taxon_sampling_sample.output.focal_species_tree,
    output:
        distances=f"{SAMPLING_DIR}/batches/{{batch}}/distances.tsv",
    log:
        f"{LOGS}/taxon_sampling/score.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/score.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SAMPLING["batch_size"],
    params:
        metrics=SAMPLING["metrics"],
        parameters={"alpha": SAMPLING["alpha"], "lambda": SAMPLING["lambda"]},
    script:
        "../../scripts/taxon_sampling/score.py"


rule taxon_sampling_gather:
    input:
        parts=expand(
            f"{SAMPLING_DIR}/batches/{{batch}}/{{{{table}}}}.tsv",
            batch=sampling_design.batch_names(SAMPLING),
        ),
    output:
        table=f"{SAMPLING_DIR}/{{table,trees|distances}}.tsv",
    log:
        f"{LOGS}/taxon_sampling/gather.{{table}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/gather.{{table}}.tsv"
    threads: 1
    resources:
        mem_mb=500 + SAMPLING["families"] // 4,
        runtime=10,
    script:
        "../../scripts/taxon_sampling/gather.py"


rule taxon_sampling_summarize:
    input:
        distances=f"{SAMPLING_DIR}/distances.tsv",
        families=rules.taxon_sampling_sample.output.families,
    output:
        **final_outputs("taxon_sampling", "Taxon sampling", sampling_design.figure_names(SAMPLING)),
    log:
        f"{LOGS}/taxon_sampling/summarize.log",
    benchmark:
        f"{USAGE}/taxon_sampling/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000 + SAMPLING["families"] // 4,
        runtime=10,
    params:
        section=SAMPLING,
        method=lambda wildcards: method_name(SAMPLING),
    script:
        "../../scripts/taxon_sampling/summarize.py"


rule taxon_sampling:
    input:
        rules.taxon_sampling_summarize.output,
        f"{SAMPLING_DIR}/trees.tsv",
        f"{SAMPLING_DIR}/distances.tsv",
        rules.provenance.output,
