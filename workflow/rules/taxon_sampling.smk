from reconbench.methods.programs import Program
from reconbench.studies.taxon_sampling import design as sampling_design

SAMPLING = checked(sampling_design.check_section, config["taxon_sampling"])
SAMPLING_DIR = f"{RESULTS}/taxon_sampling"
SAMPLING_BATCHES = sampling_design.batches(
    replicates=SAMPLING.replicates, families=SAMPLING.families, batch_size=SAMPLING.batch_size
)

TOOL_VERSIONS["taxon_sampling"] = lambda: sampling_design.tool_versions(SAMPLING)


rule taxon_sampling_sample:
    """Simulate one replicate's species tree, and draw nested samples of its species."""
    input:
        kernels=KERNELS,
    output:
        species_tree=f"{SAMPLING_DIR}/replicates/{{replicate}}/species_tree.nwk",
        samples=f"{SAMPLING_DIR}/replicates/{{replicate}}/samples.tsv",
        focal_species_tree=f"{SAMPLING_DIR}/replicates/{{replicate}}/focal_species_tree.nwk",
    log:
        f"{LOGS}/taxon_sampling/sample.{{replicate}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/sample.{{replicate}}.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("taxon_sampling", "simulation"),
        seed=sampling_seed,
        species=SAMPLING.species,
        simulation=config["taxon_sampling"]["simulation"],
        samples=SAMPLING.samples,
    script:
        "../../scripts/taxon_sampling/sample.py"


rule taxon_sampling_simulate:
    """Simulate each family's true tree and sequences."""
    input:
        kernels=KERNELS,
    output:
        simulated=directory(f"{SAMPLING_DIR}/batches/{{batch}}/simulated"),
    log:
        f"{LOGS}/taxon_sampling/simulate.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/simulate.{{batch}}.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SAMPLING.batch_size // 20,
    params:
        code=code("taxon_sampling", "simulation"),
        seed=sampling_seed,
        species=SAMPLING.species,
        families=lambda w: SAMPLING_BATCHES[w.batch].families,
        simulation=config["taxon_sampling"]["simulation"],
    script:
        "../../scripts/taxon_sampling/simulate.py"


rule taxon_sampling_align:
    input:
        simulated=rules.taxon_sampling_simulate.output.simulated,
        samples=of_replicate("samples.tsv"),
    output:
        families=f"{SAMPLING_DIR}/batches/{{batch}}/families.tsv",
        alignments=directory(f"{SAMPLING_DIR}/batches/{{batch}}/alignments"),
    log:
        f"{LOGS}/taxon_sampling/align.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/align.{{batch}}.tsv"
    priority: 10
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + 3 * SAMPLING.batch_size,
    params:
        code=code("taxon_sampling", "programs"),
        content=lambda wildcards: checked(Program("aligner", SAMPLING.aligner).identity),
        aligner=SAMPLING.aligner,
        families=lambda w: SAMPLING_BATCHES[w.batch].families,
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
        runtime=10 + 3 * SAMPLING.batch_size,
    params:
        code=code("taxon_sampling", "programs"),
        content=lambda w: checked(Program("tree_builder", SAMPLING.tree_builder).identity),
        tree_builder=SAMPLING.tree_builder,
    script:
        "../../scripts/taxon_sampling/infer.py"


rule taxon_sampling_label:
    """Root each inferred tree, then label and prune it in both orders."""
    input:
        kernels=KERNELS,
        species_tree=of_replicate("species_tree.nwk"),
        samples=of_replicate("samples.tsv"),
        simulated=rules.taxon_sampling_simulate.output.simulated,
        families=rules.taxon_sampling_align.output.families,
        inferred=rules.taxon_sampling_infer.output.inferred,
    output:
        trees=f"{SAMPLING_DIR}/batches/{{batch}}/trees.tsv",
    log:
        f"{LOGS}/taxon_sampling/label.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/label.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SAMPLING.batch_size,
    params:
        code=(
            code("taxon_sampling", "ete3")
            if SAMPLING.labeller == "ete3"
            else code("taxon_sampling")
        ),
        seed=sampling_seed,
        method=lambda wildcards: "+".join(tool_versions(["taxon_sampling"])),
        rooting=SAMPLING.rooting,
        labellings=SAMPLING.labellings,
        labeller=SAMPLING.labeller,
    script:
        "../../scripts/taxon_sampling/label.py"


rule taxon_sampling_score:
    input:
        kernels=KERNELS,
        trees=rules.taxon_sampling_label.output.trees,
        species_tree=of_replicate("focal_species_tree.nwk"),
    output:
        distances=f"{SAMPLING_DIR}/batches/{{batch}}/distances.tsv",
    log:
        f"{LOGS}/taxon_sampling/score.{{batch}}.log",
    benchmark:
        f"{USAGE}/taxon_sampling/score.{{batch}}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SAMPLING.batch_size,
    params:
        code=code("taxon_sampling", "distances"),
        metrics=SAMPLING.metrics,
        parameters={"alpha": SAMPLING.alpha, "lambda": SAMPLING.lam},
    script:
        "../../scripts/taxon_sampling/score.py"


rule taxon_sampling_gather:
    input:
        expand(
            f"{SAMPLING_DIR}/batches/{{batch}}/{{file}}",
            batch=list(SAMPLING_BATCHES),
            file=["simulated", "families.tsv", "trees.tsv", "distances.tsv"],
        ),
        expand(rules.taxon_sampling_sample.output, replicate=range(1, SAMPLING.replicates + 1)),
    output:
        multiext(f"{SAMPLING_DIR}/", "trees.tsv", "samples.tsv", "batches.tsv"),
        multiext(f"{SAMPLING_DIR}/", "species_tree.nwk", "focal_species_tree.nwk"),
        directory(f"{SAMPLING_DIR}/simulated"),
        distances=f"{SAMPLING_DIR}/distances.tsv",
        families=f"{SAMPLING_DIR}/families.tsv",
    log:
        f"{LOGS}/taxon_sampling/gather.log",
    benchmark:
        f"{USAGE}/taxon_sampling/gather.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code("taxon_sampling"),
        replicates=SAMPLING.replicates,
        families=SAMPLING.families,
        batch_size=SAMPLING.batch_size,
    script:
        "../../scripts/taxon_sampling/gather.py"


rule taxon_sampling_summarize:
    input:
        distances=rules.taxon_sampling_gather.output.distances,
        families=rules.taxon_sampling_gather.output.families,
    output:
        **final_outputs("taxon_sampling", "Taxon sampling", sampling_design.figure_names(SAMPLING)),
    log:
        f"{LOGS}/taxon_sampling/summarize.log",
    benchmark:
        f"{USAGE}/taxon_sampling/summarize.tsv"
    threads: 1
    resources:
        mem_mb=1000 + SAMPLING.replicates * SAMPLING.families // 4,
        runtime=10,
    params:
        code=code("taxon_sampling", "figures"),
        section=config["taxon_sampling"],
        method=lambda wildcards: "+".join(tool_versions(["taxon_sampling"])),
    script:
        "../../scripts/taxon_sampling/summarize.py"


rule taxon_sampling:
    input:
        rules.taxon_sampling_summarize.output,
        rules.taxon_sampling_gather.output,
        provenance_of("taxon_sampling"),
