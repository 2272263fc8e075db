"""Labelling the inner nodes of a gene tree with events."""

from collections.abc import Iterable

import numpy as np

from reconbench.errors import InputError, notice, some_of
from reconbench.kernels import kernel
from reconbench.reconciliation.rooting import ROOTINGS, root_by
from reconbench.reconciliation.species import species_index, species_map
from reconbench.trees.events import (
    DUPLICATION,
    EVENT_NAMES,
    EVENT_WORDS,
    NO_EVENT,
    SPECIATION,
    code_events,
    event_of_d_tag,
)
from reconbench.trees.lca import lca, lca_table
from reconbench.trees.names import Indices, Names
from reconbench.trees.tree import Tree


def _with_duplications(tree: Tree, duplications: np.ndarray, species: Names) -> Tree:
    event = np.where(tree.is_leaf, NO_EVENT, SPECIATION).astype(np.int32)
    event[duplications] = DUPLICATION
    names, codes = tree.names.codes()
    names_an_event = np.array([name.lower() in EVENT_WORDS for name in names])[codes]
    return tree.replace(
        event=event,
        event_names=EVENT_NAMES,
        species=species,
        names=tree.names.only(tree.is_leaf | ~names_an_event),
        declared_rooted=True,
        lost_transfers=0,
    )


@kernel
def _common_ancestors(parent: Indices, table: Indices, lows: Indices, highs: Indices) -> Indices:
    found = np.empty(len(lows), np.int32)
    for index in range(len(lows)):
        found[index] = lca(parent, table, lows[index], highs[index])
    return found


def label_by_reconciliation(tree: Tree, species_tree: Tree) -> Tree:
    """Map each node to the LCA of its leaves' species, and label it. The root is taken as written.

    A speciation sends each child into a different daughter lineage of its species; any other node
    is a duplication. For a binary node that is the usual rule: a duplication lies in the same
    species as one of its children.
    """
    index = species_index(species_tree)
    mapped = species_map(tree, species_tree, lca_only=True)
    children = np.lexsort((mapped[:-1], tree.parent[:-1]))
    node, species = tree.parent[children], mapped[children]
    # In species order, siblings that share a daughter lineage are neighbours.
    pairs = np.flatnonzero(node[:-1] == node[1:])
    meeting = _common_ancestors(index.parent, index.table, species[pairs], species[pairs + 1])
    duplicated = (meeting != mapped[node[pairs]]) | (meeting == species[pairs + 1])
    return _with_duplications(tree, node[pairs][duplicated], index.names.take(mapped))


def label_by_overlap(tree: Tree, species_tree: Tree | None = None) -> Tree:
    """Label a node a duplication if two of its children share a species, else a speciation.

    The root is taken as written. A species tree serves only to find species in the genes' names.
    """
    species = tree.species
    if species_tree is not None and not species.given[tree.leaves].all():
        mapped = species_map(tree, species_tree, lca_only=True)
        species = species_index(species_tree).names.take(mapped)
    if bare := list(tree.names.take(tree.leaves[~species.given[tree.leaves]])):
        raise InputError(
            f"{tree.place}: species overlap needs each gene's species, and {some_of(bare)} have "
            "none. Give --map, --species-regex or --species-tree."
        )
    _, codes = species.take(tree.leaves).codes()
    order = np.argsort(codes, kind="stable")
    genes = tree.leaves[order]
    # Children overlap exactly at the LCAs of consecutive genes of one species.
    pairs = np.flatnonzero(np.diff(codes[order]) == 0)
    overlaps = _common_ancestors(
        tree.parent, lca_table(tree.parent), genes[pairs], genes[pairs + 1]
    )
    return _with_duplications(tree, overlaps, species.only(tree.is_leaf))


def label_with(tree: Tree, labels: Iterable[str]) -> Tree:
    """Take one string a node as its event. A word that is no known event is a kind of its own."""
    event, event_names = code_events(labels, inner=set(tree.parent.tolist()))
    return tree.replace(event=event, event_names=event_names)


def _tag_values(tree: Tree, key: str) -> list[str]:
    values = [tree.tags(node).get(key, "") for node in range(len(tree.parent))]
    if len(values) > 1 and not any(values):
        raise InputError(f"{tree.place}: no node has the tag {key!r}. Check its spelling and case.")
    return list(map(event_of_d_tag, values)) if key == "D" else values


def rooted_for_events(tree: Tree, species_tree: Tree | None, advice: str = "") -> Tree:
    """The tree itself if it is rooted, else rooted as well as can be, with a notice."""
    if tree.rooted:
        return tree
    method = "midpoint" if species_tree is None else "duplications"
    rooted = root_by(tree, method, species_tree)
    notice(f"{tree.source or tree.place}: unrooted trees were rooted {ROOTINGS[method]}.{advice}")
    return rooted


def label_from(tree: Tree, source: str, species_tree: Tree | None = None) -> Tree:
    """Take events from the `file`, inner `names`, `tag:KEY`, `overlap` or `reconciliation`.

    For the last two an unrooted tree is first rooted, with a notice.
    """
    species_tree = species_tree or tree.species_tree
    if source == "file":
        return tree
    if source == "names":
        return label_with(tree, tree.names)
    if source.startswith("tag:"):
        return label_with(tree, _tag_values(tree, source.removeprefix("tag:")))
    if source not in ("overlap", "reconciliation"):
        raise InputError(
            f"cannot label from {source!r}. Choose file, names, tag:KEY, overlap or reconciliation."
        )
    if source == "reconciliation" and species_tree is None:
        raise InputError("labelling by reconciliation needs a species tree. Give --species-tree.")
    tree = rooted_for_events(tree, species_tree, " --rooted takes the root as written.")
    if species_tree is None or source == "overlap":
        return label_by_overlap(tree, species_tree)
    return label_by_reconciliation(tree, species_tree)


def rooted_and_labelled(
    tree: Tree, species_tree: Tree | None, rooting: str = "auto", labelling: str = "auto"
) -> Tree:
    """As a benchmark's method asks. `auto` keeps the tree's own root and events.

    What it lacks comes from the species tree; without one, from the midpoint and species overlap.
    """
    if rooting != "auto" or (species_tree and not tree.rooted):
        tree = root_by(tree.replace(event=None), rooting, species_tree)
    if labelling != "auto":
        return label_from(tree, labelling, species_tree)
    bare = ~tree.is_leaf & (tree.event == NO_EVENT)
    if not bare.any():
        return tree
    source = "overlap" if species_tree is None else "reconciliation"
    labelled = label_from(tree, source, species_tree)
    if tree.has_events or species_tree is None:
        notice(f"{tree.source or tree.place}: nodes with no event were labelled by {source}.")
    if tree.has_events and tree.rooted:
        return tree.replace(event=np.where(bare, labelled.event, tree.event))
    return labelled
