"""The benchmark's simulated families as a folder, for methods that are run by hand."""

from pathlib import Path

from reconbench.errors import InputError
from reconbench.files import FORCE, is_forced
from reconbench.formats.fasta import to_fasta
from reconbench.formats.recphyloxml_writing import recphyloxml_lines
from reconbench.formats.rows import write_rows
from reconbench.output_folder import output_folder
from reconbench.pipeline.families import WRONG_SPECIES_TREE, family_names
from reconbench.progress import progress
from reconbench.scoring.rows import MIN_GENES
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.families import FamilyData, simulator
from reconbench.studies.benchmark.scenarios import scenarios
from reconbench.trees.tree import Tree

_FILES = {
    "reference_tree": "truth/{}.xml",
    "sequences": "sequences/{}.fasta",
    "true_alignment": "alignments/{}.fasta",
    "map": "maps/{}.tsv",
    "true_gene_tree": "gene_trees/{}.nwk",
}


def write_data_set(config: BenchmarkConfig, folder: Path) -> int:
    """Return the number of families written. The files appear only when all have been made."""
    if folder.exists() and any(folder.iterdir()) and not is_forced():
        raise InputError(f"{folder} is not empty.", "Name a new folder.", FORCE)
    with output_folder(folder) as staging:
        names = _write_families(config, staging)
        columns = ["reference_tree", "sequences", "map"]
        if config.simulation.coalescence_time:
            columns.append("true_gene_tree")
        rows = ([name, *(_FILES[column].format(name) for column in columns)] for name in names)
        write_rows(staging / "sheet.tsv", ["family", *columns], rows)
    return len(names)


def _texts(tree: Tree, family: FamilyData) -> dict[str, str]:
    """The content of a family's files, by the keys of `_FILES`."""
    genes = zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True)
    texts = {
        "reference_tree": "".join(
            f"{line}\n" for line in recphyloxml_lines([tree], family.species_tree)
        ),
        "sequences": to_fasta(family.sequences),
        "true_alignment": to_fasta(family.true_alignment),
        "map": "".join(f"{gene}\t{species}\n" for gene, species in sorted(genes)),
    }
    if family.gene_tree is not None:
        texts["true_gene_tree"] = family.gene_tree.replace(species=None).to_newick() + "\n"
    return texts


def _write_families(config: BenchmarkConfig, folder: Path) -> list[str]:
    make = simulator(next(scenarios(config)), config.seed)
    written = []
    names = family_names(config.families)
    with progress("Simulating", len(names)) as advance:
        for name in names:
            family = make(name)
            advance(1)
            if family.tree is None or len(family.tree.leaves) < MIN_GENES:
                continue
            for key, text in _texts(family.tree, family).items():
                path = folder / _FILES[key].format(name)
                path.parent.mkdir(exist_ok=True)
                path.write_text(text, encoding="utf-8")
            written.append(name)
    trees = {"species_tree.nwk": family.species_tree, WRONG_SPECIES_TREE: family.wrong_species_tree}
    for file, own in trees.items():
        if own is not None:
            (folder / file).write_text(own.to_newick() + "\n", encoding="utf-8")
    return written
