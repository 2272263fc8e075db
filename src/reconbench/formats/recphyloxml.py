"""recPhyloXML, read and written: reconciled gene trees, and perhaps their species tree."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from reconbench.errors import notice, some_of
from reconbench.formats.nodes import Node
from reconbench.formats.phyloxml import read_phylogeny
from reconbench.formats.programs import eccetera
from reconbench.formats.xml import (
    build_tree,
    clades_of,
    described,
    escaped,
    heading,
    nested_lines,
    text_of,
)
from reconbench.reconciliation import history
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.routes import OUTSIDE, STAYS, Hop, Route
from reconbench.trees.tree import Tree

_EVENTS = {
    "speciation": "speciation",
    "speciationLoss": "speciation",
    "duplication": "duplication",
    **dict.fromkeys(
        ("branchingOut", "bifurcationOut", "speciationOut", "speciationOutLoss"), "transfer"
    ),
}
_KNOWN = {*_EVENTS, "transferBack", "leaf", "loss"}
_ELEMENTS = {"speciation": "speciation", "duplication": "duplication", "transfer": "branchingOut"}
_NO_NAME, _PARTIAL = "NULL", "partial"

_last: tuple[object, Tree, set[str]] | None = None


def _species(event: Element, attribute: str = "speciesLocation") -> str:
    name = event.get(attribute, "").strip()
    return OUTSIDE if name == "-1" or event.tag == "bifurcationOut" else name


def _node(clade: Element, events: list[Element], parent_event: str) -> Node:
    name, route = text_of(clade, "name"), STAYS
    own = None
    for event in events:
        own = own if event.tag == "transferBack" else event
    for event in events:  # the others happened on the branch above
        if event is own:
            continue
        if event.tag == "transferBack":
            recipient = _species(event, "destinationSpecies")
            arrives = route == STAYS and parent_event == "transfer"
            route = Route(recipient) if arrives else route.then(Hop("", recipient))
        elif event.tag == "speciationOutLoss":
            route = route.then(Hop(_species(event), OUTSIDE))
    if own is None:
        return Node(name, route=route)
    if own.tag == "leaf":
        name = own.get("geneName", "").strip() or name
    elif name == _NO_NAME:
        name = ""
    return Node(name, _EVENTS.get(own.tag, ""), _species(own), own.tag == "loss", route)


def _gene_tree(phylogeny: Element, species_tree: Tree | None, added: set[str], source: str) -> Tree:
    clades, parent = clades_of(phylogeny)
    nodes: list[Node] = []
    seen: list[Element] = []
    for clade, above in zip(clades, parent, strict=True):
        events: list[Element] = []
        for record in clade.findall("eventsRec"):
            events += record[:]
        node = _node(clade, events, nodes[above].event if above >= 0 else "")
        nodes.append(eccetera.as_outside(node, added) if added else node)
        seen += events
    counts = Counter([event.tag for event in seen])
    if unknown := sorted(counts.keys() - _KNOWN):
        notice(
            "unknown_elements",
            "events that recPhyloXML does not define were not read.",
            example=f"They are {some_of(unknown)}.",
            place=source,
        )
    tree = build_tree(
        clades,
        parent,
        nodes,
        source,
        name=text_of(phylogeny, "name"),
        **described(phylogeny, source),
        format="recphyloxml",
        declared_rooted=phylogeny.get("rooted", "").lower() != "false",
        losses=counts["speciationLoss"] + counts["speciationOutLoss"],
        species_tree=species_tree,
        partial=phylogeny.get("type") == _PARTIAL,
    )
    return tree if tree.has_transfers else tree.replace(lost_transfers=counts["transferBack"])


def _species_tree(phylogeny: Element, source: str) -> tuple[Tree, set[str]]:
    """With the names that ecceTERA added. A program's files all repeat it, so the last is kept."""
    global _last
    content, last = [(e.tag, e.text, e.attrib, len(e)) for e in phylogeny.iter()], _last
    if last is None or last[0] != content:
        tree = read_phylogeny(phylogeny, source).replace(declared_rooted=True)
        last = _last = content, *eccetera.without_unsampled(tree)
    return last[1].replace(source=source), last[2]


def read_recphyloxml(root: Element, source: str) -> list[Tree]:
    """The gene trees; or the species tree, if the file has nothing else."""
    given = root.find(".//spTree/phylogeny[clade]")
    species_tree, added = None, set[str]()
    if given is not None:
        species_tree, added = _species_tree(given, f"{source} (its species tree)")
    trees = [
        _gene_tree(phylogeny, species_tree, added, source)
        for phylogeny in root.iter("phylogeny")
        if phylogeny is not given and phylogeny.find("clade") is not None
    ]
    return trees or ([species_tree] if species_tree else [])


def _clade(name: str, length: float = math.nan, events: str = "") -> str:
    shown = "" if math.isnan(length) else f"<branch_length>{length!r}</branch_length>"
    return f"<clade><name>{name}</name>{shown}" + (events and f"<eventsRec>{events}</eventsRec>")


def _gene_lines(found: history.History) -> Iterator[str]:
    """A branch is a chain of clades: one for each step, with its losses, and then the node's."""
    tree, closings = found.tree, [1] * len(found.species)

    def at(element: str, species: int, extra: str = "") -> str:
        place = f' speciesLocation="{escaped(found.label(species), tree)}"' if species >= 0 else ""
        return f"<{element}{place}{extra}/>"

    def arriving(species: str) -> str:
        return f'<transferBack destinationSpecies="{escaped(species, tree)}"/>'

    def opening(node: int) -> str:
        sent_out = tree.arrival(node) == OUTSIDE and tree.event_at(tree.parent[node]) == "transfer"
        parts, arrival = [], arriving(OUTSIDE) if sent_out else ""
        for kind, species, to in found.steps[node]:
            if kind in (history.DESCENDS, history.HOPS, history.LEAVES):
                descends = kind == history.DESCENDS
                event = at("speciation" if descends else "branchingOut", species)
                lost = {*found.index.children[species]} - {to} if descends else {species}
                parts.append(_clade(_NO_NAME, events=arrival + event))
                parts += [f"{_clade('loss', events=at('loss', s))}</clade>" for s in sorted(lost)]
                closings[node], arrival = closings[node] + 1, ""
            if kind in (history.ARRIVES, history.HOPS, history.LEAVES):
                arrival = arriving(OUTSIDE if kind == history.LEAVES else found.label(to))
        name = escaped(tree.names[node], tree)
        if tree.is_leaf[node]:
            event = at("leaf", found.species[node], f' geneName="{name}"')
        else:
            event = at(_ELEMENTS[tree.event_at(node)], found.species[node])
        return "".join(parts) + _clade(name or _NO_NAME, float(tree.length[node]), arrival + event)

    jumps = any(step.kind == history.JUMPS for steps in found.steps for step in steps)
    kind = f' type="{_PARTIAL}"' if jumps else ""
    yield f'<recGeneTree><phylogeny rooted="true"{kind}>{heading(tree)}'
    yield from nested_lines(tree, opening, lambda node: "</clade>" * closings[node])
    yield "</phylogeny></recGeneTree>"


def recphyloxml_lines(trees: Sequence[Tree], species_tree: Tree | None = None) -> Iterator[str]:
    """One document, with the species tree and a loss tip for every loss."""
    species = species_tree or embedded_species_tree(trees, "recPhyloXML")
    labels = species_index(species).labels
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<recPhylo xmlns="http://www.recg.org">'
    yield '<spTree><phylogeny rooted="true">'
    yield from nested_lines(
        species, lambda node: _clade(escaped(labels[node], species), float(species.length[node]))
    )
    yield "</phylogeny></spTree>"
    for tree in trees:
        yield from _gene_lines(history.History(tree, species))
    yield "</recPhylo>"
