"""Writing recPhyloXML: reconciled gene trees, with their species tree."""

import math
from collections.abc import Iterator, Sequence

from reconbench.formats.recphyloxml import PARTIAL
from reconbench.formats.recphyloxml_clades import NO_NAME
from reconbench.formats.xml import escaped, heading, nested_lines
from reconbench.reconciliation import tracing
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.reconciliation.event_list import History
from reconbench.reconciliation.species_tree import species_index
from reconbench.trees.routes import OUTSIDE
from reconbench.trees.supports import looks_like_support
from reconbench.trees.tree import Tree

_ELEMENTS = {"speciation": "speciation", "duplication": "duplication", "transfer": "branchingOut"}


def _clade(name: str, length: float = math.nan, events: str = "", support: str = "") -> str:
    """The start of a clade, up to where its children go."""
    text = f"<clade><name>{name}</name>"
    if not math.isnan(length):
        text += f"<branch_length>{length!r}</branch_length>"
    if support:
        text += f'<confidence type="support">{support}</confidence>'
    if events:
        text += f"<eventsRec>{events}</eventsRec>"
    return text


def _gene_lines(found: History) -> Iterator[str]:
    """A branch is a chain of clades: one for each step, with its losses, and then the node's.

    The stem is written as the root's branch.
    """
    tree = found.tree
    closings = [1] * len(found.species)  # how many clades each node's chain opens

    def at(element: str, species: int, extra: str = "") -> str:
        place = f' speciesLocation="{escaped(found.label(species), tree)}"' if species >= 0 else ""
        return f"<{element}{place}{extra}/>"

    def arriving(species: str) -> str:
        return f'<transferBack destinationSpecies="{escaped(species, tree)}"/>'

    def opening(node: int) -> str:
        sent_out = tree.arrival(node) == OUTSIDE and tree.event_at(tree.parent[node]) == "transfer"
        parts = []
        arrival = arriving(OUTSIDE) if sent_out else ""  # goes before the next event
        for kind, species, to in found.steps[node] if tree.parent[node] >= 0 else found.stem_steps:
            if kind in (tracing.DESCENDS, tracing.HOPS, tracing.LEAVES):
                if kind == tracing.DESCENDS:
                    event = at("speciation", species)
                    lost = sorted(set(found.index.children[species]) - {to})
                else:
                    event = at("branchingOut", species)
                    lost = [species]
                parts.append(_clade(NO_NAME, events=arrival + event))
                parts += [_clade("loss", events=at("loss", one)) + "</clade>" for one in lost]
                closings[node] += 1
                arrival = ""
            if kind in (tracing.ARRIVES, tracing.HOPS, tracing.LEAVES):
                arrival = arriving(OUTSIDE if kind == tracing.LEAVES else found.label(to))
        name = escaped(tree.names[node], tree)
        support = ""
        if tree.is_leaf[node]:
            event = at("leaf", found.species[node], f' geneName="{name}"')
        else:
            event = at(_ELEMENTS[tree.event_at(node)], found.species[node])
            support = name if looks_like_support(name) else ""
        parts.append(_clade(name or NO_NAME, float(tree.length[node]), arrival + event, support))
        return "".join(parts)

    jumps = any(step.kind == tracing.JUMPS for steps in found.steps for step in steps)
    kind = f' type="{PARTIAL}"' if jumps else ""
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
        yield from _gene_lines(History(tree, species))
    yield "</recPhylo>"
