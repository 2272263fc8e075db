"""Labelling the inner nodes of a gene tree with events."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from reconbench.advice import GIVE_SPECIES, GIVE_SPECIES_TREE, OptionAdvice
from reconbench.errors import InputError, notice, some_of
from reconbench.reconciliation.rooting import ROOTINGS, root_by
from reconbench.reconciliation.species import species_map, species_maps, unseparated
from reconbench.reconciliation.species_tree import SpeciesIndex, species_index
from reconbench.trees.columns import NO_ROUTES
from reconbench.trees.edit import names_without_events
from reconbench.trees.events import (
    DUPLICATION,
    EVENT_NAMES,
    NO_EVENT,
    SPECIATION,
    code_events,
    event_of_d_tag,
)
from reconbench.trees.lca import common_ancestors, lca_table
from reconbench.trees.names import Indices, Names
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

Trees = TypeVar("Trees", Tree, Stack)

_SOFT_POLYTOMIES = OptionAdvice(
    "{} labels them as speciations.",
    ("--soft-polytomies",),
    "`reconbench convert --soft-polytomies` labels them as speciations.",
    "soft_polytomies=True labels them as speciations.",
)
_KEEP_ROOT = OptionAdvice(
    "{} takes the root as written.",
    ("--rooted",),
    "To keep the root as written, first run `reconbench convert --rooted`.",
)


def without_events(tree: Tree) -> Tree:
    """With no trace of a reconciliation but the genes' species. It stays as rooted as it was."""
    return _relabelled(tree, None, tree.species.only(tree.is_leaf), declared_rooted=tree.rooted)


def _relabelled(trees: Trees, event: Indices | None, species: Names, **fields: Any) -> Trees:
    return trees.replace(
        event=event,
        event_names=EVENT_NAMES,
        species=species,
        names=names_without_events(trees),
        lost_transfers=0,
        optima=None,
        routes=NO_ROUTES if isinstance(trees, Stack) else None,
        partial=False,
        **fields,
    )


def _with_duplications(trees: Trees, duplications: np.ndarray, species: Names) -> Trees:
    event = np.full(len(trees.parent), SPECIATION, np.int32)
    event[trees.leaves] = NO_EVENT
    event[duplications] = DUPLICATION
    return _relabelled(trees, event, species, declared_rooted=True)


def _forced_by_polytomies(tree: Tree, index: SpeciesIndex, mapped: Indices) -> list[int]:
    """The nodes in a polytomy of the species tree whose children share none of its daughters."""
    parent, species = tree.parent.tolist(), mapped.tolist()
    daughters: dict[int, set[int]] = {}
    shared = set()
    for child, node in enumerate(parent[:-1]):
        if len(options := index.children[species[node]]) > 2:
            if species[child] == species[node]:
                own = daughters[child]
            else:
                own = {options[bisect_left(options, species[child])]}
            fewer, more = sorted((own, daughters.get(node, set())), key=len)
            if not fewer.isdisjoint(more):
                shared.add(node)
            more |= fewer
            daughters[node] = more
    return sorted(daughters.keys() - shared)


def label_by_reconciliation(
    tree: Tree, species_tree: Tree, *, soft_polytomies: bool = False
) -> Tree:
    """Map each node to the LCA of its leaves' species, and label it. The root is taken as written.

    A speciation sends each child into a different daughter lineage of its species; any other node
    is a duplication. For a binary node that is the usual rule: a duplication lies in the same
    species as one of its children. With `soft_polytomies`, a polytomy of the species tree stands
    for an unknown order of speciations, and a node in it is a duplication only if two of its
    children share a daughter.
    """
    return all_labelled_by_reconciliation(Stack([tree]), species_tree, soft_polytomies).trees[0]


def all_labelled_by_reconciliation(
    stack: Stack, species_tree: Tree, soft_polytomies: bool = False
) -> Stack:
    index = species_index(species_tree)
    mapped = species_maps(stack, species_tree, lca_only=True)
    duplications = unseparated(stack.subtree_start, mapped, index.arrays)
    if not index.is_binary:
        for at, tree in enumerate(stack.trees):
            forced = _forced_by_polytomies(tree, index, mapped[stack.nodes_of(at)])
            own = duplications[stack.nodes_of(at)]
            if soft_polytomies:
                own[forced] = False
            elif own[forced].any():
                notice(
                    "polytomy_duplications",
                    "some duplications come only from a polytomy of the species tree.",
                    _SOFT_POLYTOMIES,
                    place=tree.place,
                )
    labelled = _with_duplications(stack, duplications, index.names.take(mapped))
    if not any(stack.each("species_tree")):
        return labelled
    # Their species now bear this tree's names, not those of the ones in their files.
    own_trees = [own and species_tree for own in stack.each("species_tree")]
    return labelled.replace(by_tree={"species_tree": own_trees})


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
            f"species overlap needs each gene's species, and {some_of(bare)} have none.",
            GIVE_SPECIES,
            OptionAdvice("Or give {}.", ("--species-tree",)),
            place=tree.place,
        )
    _, codes = species.take(tree.leaves).codes()
    order = np.argsort(codes, kind="stable")
    genes = tree.leaves[order]
    # Children overlap exactly at the LCAs of consecutive genes of one species.
    pairs = np.flatnonzero(np.diff(codes[order]) == 0)
    overlaps = common_ancestors(tree.parent, lca_table(tree.parent), genes[pairs], genes[pairs + 1])
    return _with_duplications(tree, overlaps, species.only(tree.is_leaf))


def label_with(tree: Tree, labels: Iterable[str]) -> Tree:
    """Take one string a node as its event. A word that is no known event is a kind of its own."""
    event, event_names = code_events(labels, inner=set(tree.parent.tolist()))
    return tree.replace(event=event, event_names=event_names)


def _tag_values(tree: Tree, key: str) -> list[str]:
    values = [tree.tags(node).get(key, "") for node in range(len(tree.parent))]
    if len(values) > 1 and not any(values):
        raise InputError(
            f"no node has the tag {key!r}.", "Check its spelling and case.", place=tree.place
        )
    return list(map(event_of_d_tag, values)) if key == "D" else values


def rooted_for_events(tree: Tree, species_tree: Tree | None) -> Tree:
    """The tree itself if it is rooted, else rooted as well as can be, with a notice."""
    if tree.rooted:
        return tree
    method = "midpoint" if species_tree is None else "duplications"
    rooted = root_by(tree, method, species_tree)
    notice(
        f"rooted_by_{method}",
        f"unrooted trees were rooted {ROOTINGS[method]}.",
        _KEEP_ROOT,
        place=tree.place,
    )
    return rooted


def label_from(
    tree: Tree, source: str, species_tree: Tree | None = None, soft_polytomies: bool = False
) -> Tree:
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
            f"cannot label from {source!r}.",
            "Choose file, names, tag:KEY, overlap or reconciliation.",
        )
    if source == "reconciliation" and species_tree is None:
        raise InputError("labelling by reconciliation needs a species tree.", GIVE_SPECIES_TREE)
    tree = rooted_for_events(tree, species_tree)
    if species_tree is None or source == "overlap":
        return label_by_overlap(tree, species_tree)
    return label_by_reconciliation(tree, species_tree, soft_polytomies=soft_polytomies)
