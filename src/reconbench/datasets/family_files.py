"""The files of one family, in the folders that `simulate families` and `datasets get` write."""

from collections.abc import Mapping
from pathlib import Path

from reconbench.formats.recphyloxml_writing import recphyloxml_lines
from reconbench.trees.tree import Tree

# Where each kind of file goes, with {} for the family. Most keys are columns of the sheet.
PATHS = {
    "reference_tree": "truth/{}.xml",
    "true_gene_tree": "gene_trees/{}.nwk",
    "map": "maps/{}.tsv",
    "sequences": "sequences/{}.fasta",
    "alignment": "alignments/{}.fasta",
}


def truth_texts(tree: Tree, species_tree: Tree | None, gene_tree: Tree | None) -> dict[str, str]:
    """The text of a family's true trees and of its map, by their keys in `PATHS`."""
    xml_lines = recphyloxml_lines([tree], species_tree)
    texts = {"reference_tree": "".join(f"{line}\n" for line in xml_lines)}
    if gene_tree is not None:
        texts["true_gene_tree"] = gene_tree.replace(species=None).to_newick() + "\n"
    genes = sorted(zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True))
    texts["map"] = "".join(f"{gene}\t{species}\n" for gene, species in genes)
    return texts


def new_file(folder: Path, path: str) -> Path:
    """The path of a new file, whose folder is created if it is missing."""
    (folder / path).parent.mkdir(parents=True, exist_ok=True)
    return folder / path


def write_family(name: str, texts: Mapping[str, str], folder: Path) -> dict[str, str]:
    """Write each text to its place, and return the paths by the same keys."""
    paths = {key: PATHS[key].format(name) for key in texts}
    for key, path in paths.items():
        new_file(folder, path).write_text(texts[key], encoding="utf-8")
    return paths
