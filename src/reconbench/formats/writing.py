"""Trees as the lines of a file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from reconbench.base.errors import notice
from reconbench.reconciliation.placing import with_portable_species
from reconbench.trees.tree import Tree, has_routed_branch

_FORMAT_OF_SUFFIX = {
    ".nwk": "newick",
    ".newick": "newick",
    ".xml": "phyloxml",
    ".phyloxml": "phyloxml",
    ".nex": "nexus",
    ".nexus": "nexus",
    ".nxs": "nexus",
    ".recphyloxml": "recphyloxml",
}


def format_of(path: str | None) -> str:
    name = Path(path or "").name.lower()
    if name.endswith((".recphylo.xml", ".rec.xml")):
        return "recphyloxml"
    return _FORMAT_OF_SUFFIX.get(Path(name).suffix, "nhx")


def tree_lines(
    trees: Sequence[Tree], file_format: str, species_tree: Tree | None, with_names: bool
) -> Iterable[str]:
    """The lines of a file in this format, with a notice of what the format cannot hold.

    NHX gets the trees' names only if `with_names` is set. NEXUS and XML always get them.
    """
    if file_format == "recphyloxml":
        from reconbench.formats.recphyloxml_writing import recphyloxml_lines

        return recphyloxml_lines(trees, species_tree)
    trees = list(map(with_portable_species, trees))
    if file_format == "nexus":
        from reconbench.formats.nexus import nexus_lines

        return nexus_lines(trees)
    if file_format == "nhx":
        return (tree.to_nhx(with_name=with_names) for tree in trees)
    if any(tree.stem for tree in trees):
        notice(
            "stems_not_written",
            f"{file_format} has no place for a family's origin; NHX and recPhyloXML keep that.",
        )
    if any(map(has_routed_branch, trees)):
        notice(
            "routes_not_written",
            f"{file_format} has no place for where transfers go; NHX and recPhyloXML keep that.",
        )
    if file_format == "phyloxml":
        from reconbench.formats.phyloxml import phyloxml_lines

        return phyloxml_lines(trees)
    if any(tree.species.given.any() for tree in trees):
        notice(
            "species_not_written",
            "plain Newick has no place for species; NHX and phyloXML keep them.",
        )
    if with_names and len(trees) > 1:
        text = (
            "plain Newick has no place for families' names or weights; the other formats keep them."
        )
        notice("names_not_written", text)
    return (tree.to_newick() for tree in trees)
