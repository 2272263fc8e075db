"""recPhyloXML: gene trees with the events of a reconciliation, and perhaps their species tree."""

from collections import Counter
from xml.etree.ElementTree import Element

from reconbench.errors import notice, some_of
from reconbench.formats.phyloxml import read_phylogeny
from reconbench.formats.xml import Clade, build_tree, clades_of, text_of
from reconbench.trees.tree import Tree

_EVENTS = {
    "speciation": "speciation",
    "speciationLoss": "speciation",
    "duplication": "duplication",
    **dict.fromkeys(
        ("branchingOut", "bifurcationOut", "speciationOut", "speciationOutLoss"), "transfer"
    ),
}
_OUTSIDE = {"UNSAMPLED", "-1"}  # lineages that no species tree has


def _clade(clade: Element) -> Clade:
    name = text_of(clade, "name")
    events = [event for event in clade.iterfind("eventsRec/*") if event.tag != "transferBack"]
    if not events:
        return Clade(name)
    own = events[-1]  # the others happened on the branch above
    if own.tag == "leaf":
        name = own.get("geneName", "").strip() or name
    elif name == "NULL":
        name = ""
    species = own.get("speciesLocation", "").strip()
    return Clade(name, _EVENTS.get(own.tag, ""), species, is_loss=own.tag == "loss")


def _gene_tree(phylogeny: Element, species_tree: Tree | None, source: str) -> Tree:
    clades, parent = clades_of(phylogeny)
    read = [_clade(clade) for clade in clades]
    outside = {clade.species for clade in read if clade.event} & _OUTSIDE
    if outside and species_tree is not None:
        outside.difference_update(species_tree.names)
    if outside:
        notice(
            f"{source}: nodes in {some_of(sorted(outside))} are outside the species tree, and "
            "were read as having no species."
        )
        read = [clade._replace(species="") if clade.species in outside else clade for clade in read]
    counts = Counter(event.tag for clade in clades for event in clade.iterfind("eventsRec/*"))
    tree = build_tree(
        clades,
        parent,
        read,
        source,
        name=text_of(phylogeny, "name"),
        format="recphyloxml",
        declared_rooted=phylogeny.get("rooted", "").lower() != "false",
        losses=counts["speciationLoss"] + counts["speciationOutLoss"],
        species_tree=species_tree,
    )
    return tree if tree.has_transfers else tree.replace(lost_transfers=counts["transferBack"])


def read_recphyloxml(root: Element, source: str) -> list[Tree]:
    """The gene trees; or the species tree, if the file has nothing else."""
    given = root.find(".//spTree/phylogeny[clade]")
    species_tree = None
    if given is not None:
        species_tree = read_phylogeny(given, f"{source} (its species tree)").replace(
            declared_rooted=True
        )
    trees = [
        _gene_tree(phylogeny, species_tree, source)
        for phylogeny in root.iter("phylogeny")
        if phylogeny is not given and phylogeny.find("clade") is not None
    ]
    return trees or ([species_tree] if species_tree else [])
