"""Reading recPhyloXML: reconciled gene trees, and perhaps their species tree."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import notice, some_of
from reconbench.formats.nodes import all_annotated, ordered
from reconbench.formats.phyloxml import read_phylogeny
from reconbench.formats.programs import eccetera
from reconbench.formats.recphyloxml_clades import CLOSING, KNOWN_TAGS, OPENING, CladeList
from reconbench.formats.species_trees import shared_species_tree
from reconbench.formats.xml import (
    described,
    parse_xml,
    text_of,
)
from reconbench.trees.tree import Tree

PARTIAL = "partial"  # the type of a phylogeny whose lineages may jump

_WITH_LOSS = ("speciationLoss", "speciationOutLoss")
_SPECIES_END, _STAND_IN = b"</spTree>", b'<clade stand-in=""/>'
_NOT_PLAIN = (b"<!", b"<?", b"xml")  # comments, instructions and namespaces


class _Species(NamedTuple):
    tree: Tree | None = None
    added: frozenset[str] = frozenset()  # the names that ecceTERA added to it


def _fields_of(phylogeny: Element, source: str) -> dict[str, Any]:
    return {
        "name": text_of(phylogeny, "name"),
        "source": source,
        "declared_rooted": phylogeny.get("rooted", "").lower() != "false",
        "partial": phylogeny.get("type") == PARTIAL,
        "weight": None,
        "optima": None,
    } | described(phylogeny, source)


def _gene_trees(read: CladeList, fields: Sequence[dict[str, Any]], species: _Species) -> list[Tree]:
    """`fields` are those of each tree."""
    number_of = {clade: number for number, clade in enumerate(dict.fromkeys(read.clades))}
    raw, order = ordered(read.parent, read.lengths)
    numbers = np.fromiter(map(number_of.__getitem__, read.clades), np.intp, len(order))[order]
    nodes = [clade.node for clade in number_of] + [clade.node_below_transfer for clade in number_of]
    is_transfer = np.array([clade.node.event == "transfer" for clade in number_of])
    below_transfer = is_transfer[numbers[raw.above]] & (raw.above >= 0)
    used, of_node = np.unique(numbers + len(number_of) * below_transfer, return_inverse=True)
    nodes = [nodes[number] for number in used.tolist()]
    if species.added:
        nodes = [eccetera.as_outside(node, species.added) for node in nodes]

    tags = {tag for clade in number_of for tag in clade.tags}
    if unknown := sorted(tags - KNOWN_TAGS):
        notice(
            "unknown_elements",
            "events that recPhyloXML does not define were not read.",
            example=f"They are {some_of(unknown)}.",
            place=fields[0]["source"],
        )

    def count_by_tree(tag: str) -> NDArray[np.int64]:
        counts = np.array([clade.tags.count(tag) for clade in number_of])
        return np.add.reduceat(counts[numbers], raw.start[:-1])

    by_tree = {key: [own[key] for own in fields] for key in fields[0]}
    if not tags.isdisjoint(_WITH_LOSS):
        by_tree["losses"] = np.add(*map(count_by_tree, _WITH_LOSS)).tolist()
    raw = raw.replace(by_tree=by_tree, format="recphyloxml", species_tree=species.tree)
    return [
        tree.replace(lost_transfers=arrivals) if arrivals and not tree.has_transfers else tree
        for tree, arrivals in zip(
            all_annotated(raw, nodes, of_node), count_by_tree("transferBack").tolist(), strict=True
        )
    ]


def _species_of(root: Element, source: str) -> tuple[_Species, Element | None]:
    """With its element."""
    phylogeny = root.find(".//spTree/phylogeny[clade]")
    if phylogeny is None:
        return _Species(), None

    def read(place: str) -> _Species:
        tree = read_phylogeny(phylogeny, place).replace(declared_rooted=True)
        tree, added = eccetera.without_unsampled(tree)
        return _Species(tree, frozenset(added))

    content = [(one.tag, one.text, one.attrib, len(one)) for one in phylogeny.iter()]
    return shared_species_tree(content, source, read), phylogeny


def _phylogenies(root: Element, but: Element | None) -> list[Element]:
    return [e for e in root.iter("phylogeny") if e is not but and e.find("clade") is not None]


def read_recphyloxml(root: Element, source: str) -> list[Tree]:
    """The gene trees; or the species tree, if the file has nothing else."""
    species, given = _species_of(root, source)
    clades, phylogenies = CladeList(), _phylogenies(root, but=given)
    if not phylogenies:
        return [species.tree] if species.tree else []
    for phylogeny in phylogenies:
        clades.add_phylogeny(phylogeny, source)
    return _gene_trees(clades, [_fields_of(one, source) for one in phylogenies], species)


def read_sample(texts: Mapping[str, bytes]) -> list[Tree] | None:
    """The tree of each file, by the file's name, if they differ in nothing but their clades.

    That is how AleRax and GeneRax write a sample, and the rest is then parsed only once. For any
    other files the result is None.
    """
    clades, frames = CladeList(), set()
    for text in texts.values():
        start = text.find(OPENING, max(text.find(_SPECIES_END), 0))
        end = text.rfind(CLOSING) + len(CLOSING)
        frames.add((text[:start], text[end:]))
        body = text[start:end]
        is_plain = start >= 0 and len(frames) == 1 and not any(map(body.__contains__, _NOT_PLAIN))
        if not (is_plain and body and clades.add_text(body)):
            return None
    ((before, after),), source = frames, next(iter(texts))
    root, *others = parse_xml(before + _STAND_IN + after, source)
    species, given = _species_of(root, source)
    phylogenies = _phylogenies(root, but=given)
    if others or root.tag != "recPhylo" or b"<!" in before or len(phylogenies) != 1:
        return None
    if ["stand-in" in clade.attrib for clade in phylogenies[0].iter("clade")] != [True]:
        return None
    fields = _fields_of(phylogenies[0], source)
    return _gene_trees(clades, [fields | {"source": own} for own in texts], species)
