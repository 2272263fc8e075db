"""Reading recPhyloXML: reconciled gene trees, and perhaps their species tree."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import notice, some_of
from reconbench.formats.nodes import all_annotated, ordered
from reconbench.formats.phyloxml import read_phylogeny
from reconbench.formats.programs import eccetera
from reconbench.formats.recphyloxml_clades import CLOSING, KNOWN_TAGS, OPENING, CladeList
from reconbench.formats.species_trees import shared_species_tree
from reconbench.formats.xml import described, parse_xml, text_of
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

PARTIAL = "partial"  # the type of a phylogeny whose lineages may jump

_WITH_LOSS = ("speciationLoss", "speciationOutLoss")
_SPECIES_END = b"</spTree>"
_STAND_IN = b'<clade stand-in=""/>'  # takes the place of the gene tree while the rest is parsed
_NOT_PLAIN = (b"<!", b"<?", b"xml")  # comments, instructions and namespaces
# Other programs declare more in their root element, and indent the elements below it.
_OUR_OPENING = re.compile(
    rb'<recPhylo xmlns="http://www.recg.org">\r?\n<(spTree|recGeneTree)><phylogeny rooted="true"'
)
_HEAD = 200


class _Species(NamedTuple):
    tree: Tree | None = None
    added: frozenset[str] = frozenset()  # the names that ecceTERA added to it


def _fields_of(phylogeny: Element, source: str) -> dict[str, Any]:
    """The fields of a Tree that a <phylogeny> gives besides its clades."""
    return {
        "name": text_of(phylogeny, "name"),
        "source": source,
        "declared_rooted": phylogeny.get("rooted", "").lower() != "false",
        "partial": phylogeny.get("type") == PARTIAL,
        "weight": None,
        "optima": None,
    } | described(phylogeny, source)


def _gene_trees(read: CladeList, fields: Sequence[dict[str, Any]], species: _Species) -> list[Tree]:
    """Build the trees together, reading each distinct clade once. `fields[i]` is for tree i."""
    readings = read.readings()
    if species.added:
        readings = eccetera.without_false_arrivals(readings, read.parent)
    clades = list(dict.fromkeys(readings))
    number_of = {clade: number for number, clade in enumerate(clades)}
    raw, order = ordered(read.parent, read.lengths)
    clade_of = np.fromiter(map(number_of.__getitem__, readings), np.intp, len(order))[order]
    nodes = [clade.node for clade in clades]
    if species.added:
        nodes = [eccetera.as_outside(node, species.added) for node in nodes]

    tags = {tag for clade in clades for tag in clade.tags}
    if unknown := sorted(tags - KNOWN_TAGS):
        notice(
            "unknown_elements",
            "events that recPhyloXML does not define were not read.",
            example=f"They are {some_of(unknown)}.",
            place=fields[0]["source"],
        )

    def count_by_tree(tag: str) -> NDArray[np.int64]:
        counts = np.array([clade.tags.count(tag) for clade in clades])
        return np.add.reduceat(counts[clade_of], raw.start[:-1])

    by_tree = {key: [own[key] for own in fields] for key in fields[0]}
    if not tags.isdisjoint(_WITH_LOSS):
        by_tree["losses"] = np.sum([count_by_tree(tag) for tag in _WITH_LOSS], axis=0).tolist()
    raw = raw.replace(by_tree=by_tree, format="recphyloxml", species_tree=species.tree)
    trees = all_annotated(raw, nodes, clade_of, names=Names.of(read.names).take(order))
    # A tree may have arrivals and yet no transfer, once its loss tips are gone.
    if "transferBack" in tags and not all(tree.has_transfers for tree in trees):
        for at, arrivals in enumerate(count_by_tree("transferBack").tolist()):
            if arrivals and not trees[at].has_transfers:
                trees[at] = trees[at].replace(lost_transfers=arrivals)
    return trees


def _species_of(root: Element, source: str) -> tuple[_Species, Element | None]:
    """The document's species tree, and the <phylogeny> that holds it."""
    phylogeny = root.find(".//spTree/phylogeny[clade]")
    if phylogeny is None:
        return _Species(), None

    def read(place: str) -> _Species:
        tree = read_phylogeny(phylogeny, place).replace(declared_rooted=True)
        tree, added = eccetera.without_unsampled(tree)
        return _Species(tree, frozenset(added))

    content = [(one.tag, one.text, one.items(), len(one)) for one in phylogeny.iter()]
    return shared_species_tree(content, source, read), phylogeny


def _phylogenies(root: Element, but: Element | None) -> list[Element]:
    return [e for e in root.iter("phylogeny") if e is not but and e.find("clade") is not None]


def _is_ours(data: bytes) -> bool:
    """Whether some release of reconbench wrote this file."""
    return bool(_OUR_OPENING.search(data, 0, _HEAD))


def read_recphyloxml(root: Element, data: bytes, source: str) -> list[Tree]:
    """The gene trees, or the species tree if the file has nothing else."""
    species, given = _species_of(root, source)
    phylogenies = _phylogenies(root, but=given)
    if not phylogenies:
        return [] if species.tree is None else [species.tree]
    clades = CladeList(_is_ours(data))
    for phylogeny in phylogenies:
        clades.add_phylogeny(phylogeny, source)
    return _gene_trees(clades, [_fields_of(one, source) for one in phylogenies], species)


def read_sample(texts: Mapping[str, bytes]) -> list[Tree] | None:
    """A fast way to read files that differ only in the clades of their one gene tree.

    AleRax and GeneRax write a sample in that way. The frame, which is the text before and after
    the clades, is then parsed only once. `texts` is keyed by file name. The result has a tree for
    each file, or is None if the files need the general reader.

    This second way of parsing exists because users would wait without it. A file of 23 genes takes
    0.15 ms here, and 0.5 ms if it is parsed as XML and only the trees are built together. For
    1,000 families with 100 samples each, that is 15 seconds against 50.
    """
    clades = CladeList(_is_ours(next(iter(texts.values()))))
    frames = set()
    for text in texts.values():
        start = text.find(OPENING, max(text.find(_SPECIES_END), 0))
        end = text.rfind(CLOSING) + len(CLOSING)
        frames.add((text[:start], text[end:]))
        if start < 0 or len(frames) > 1:
            return None
        body = text[start:end]
        if not body or any(mark in body for mark in _NOT_PLAIN) or not clades.add_text(body):
            return None
    before, after = frames.pop()
    source = next(iter(texts))
    root, *others = parse_xml(before + _STAND_IN + after, source)
    species, given = _species_of(root, source)
    phylogenies = _phylogenies(root, but=given)
    if others or root.tag != "recPhylo" or b"<!" in before or len(phylogenies) != 1:
        return None
    # The text that was cut out must have been the whole gene tree.
    first, *further = phylogenies[0].iter("clade")
    if further or "stand-in" not in first.attrib:
        return None
    fields = _fields_of(phylogenies[0], source)
    return _gene_trees(clades, [fields | {"source": name} for name in texts], species)
