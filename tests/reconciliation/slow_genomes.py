"""A family's table by species, straight from a record of its history that has every lineage."""

from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import XML

from histories import SPECIES


class Lineage(NamedTuple):
    """It ends in a "speciation", "duplication", "transfer", "gene" or "loss"."""

    event: str
    species: str
    arrived: bool
    children: list

    def has_genes(self):
        return self.event == "gene" or any(child.has_genes() for child in self.children)


def in_xml(text):
    def lineage(clade):
        *arrival, own = clade.find("eventsRec")
        event = {"branchingOut": "transfer", "leaf": "gene"}.get(own.tag, own.tag)
        children = list(map(lineage, clade.findall("clade")))
        return Lineage(event, own.get("speciesLocation"), bool(arrival), children)

    return lineage(XML(text).find("recGeneTree/phylogeny/clade"))


def first_node(lineage):
    living = [child for child in lineage.children if child.has_genes()]
    return first_node(living[0]) if len(living) == 1 else lineage


def counts(origin, daughters=SPECIES):
    """The value of each (species, column), for the lineages that leave genes."""
    found = Counter({(origin.species, "origins"): 1})

    def follow(lineage, is_single, prefix):
        event, species, _, children = lineage
        living = [child for child in children if child.has_genes()]
        if len(living) != 1:
            prefix = ""
        if event in ("speciation", "gene"):
            found[species, "copies"] += 1
            found[species, "singletons"] += is_single
            found[species, "presence"] = 1
            is_single = True
        if event == "duplication" and len(living) == 2:
            found[species, "duplications"] += 1
            is_single = False
        for child in children:
            if child.has_genes():
                if child.arrived:
                    found[species, f"{prefix}transfers_from"] += 1
                    found[child.species, f"{prefix}transfers_to"] += 1
                follow(child, is_single and not child.arrived, prefix)
            elif event != "duplication" and not child.arrived:
                found[child.species, f"{prefix}losses"] += 1

    follow(origin, True, "stem_")
    parent = {daughter: species for species, own in daughters.items() for daughter in own}
    for species in {*parent, *daughters}:
        change = found[species, "presence"] - found[parent.get(species), "presence"]
        found[species, "gained"], found[species, "lost"] = int(change > 0), int(change < 0)
    return +found


def recoverable_copies(text):
    """The copies in each ancestor, below the first node."""
    found = counts(first_node(in_xml(text)))
    return +Counter({species: found[species, "copies"] for species in SPECIES})
