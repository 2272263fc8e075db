"""The rules by which the trees of particular programs are read."""

from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import notice
from reconbench.formats import tags
from reconbench.trees.edit import keep_leaves
from reconbench.trees.events import DUPLICATION, EVENT_WORDS, NO_EVENT, SPECIATION, TRANSFER
from reconbench.trees.names import Indices, Names
from reconbench.trees.tree import Tree

# Marks that call for `apply_dialect`. So do events without a speciation, and unary nodes.
UNUSUAL = (
    tags.ESCAPED_SPECIES
    | tags.OTHER_EVENT
    | tags.DUBIOUS
    | tags.TRANSFERRED
    | tags.LOSS
    | tags.NOTUNG
    | tags.DECIMALS
)


def apply_dialect(tree: Tree, marks: Indices, all_marks: int) -> Tree:
    """Turn a scanned tree, whose nodes are still those of the file, into a proper one."""
    notung = bool(all_marks & (tags.NOTUNG | tags.LOSS))
    if all_marks & tags.DECIMALS:
        notice(
            f"{tree.source}: text such as ':0,25' was read as a length and then a leaf. "
            "If the commas are decimal commas, replace them with points."
        )
    if all_marks & tags.DUBIOUS:
        notice(f"{tree.source}: dubious duplications (DD=Y) count as duplications.")
    if all_marks & tags.ESCAPED_SPECIES:
        tree = tree.replace(species=Names.of(map(unquote, tree.species)))
    if all_marks & tags.OTHER_EVENT:
        tree = _with_other_events(tree, np.flatnonzero(marks & tags.OTHER_EVENT))
    if all_marks & tags.TRANSFERRED:
        nodes = np.flatnonzero(marks & tags.TRANSFERRED)
        notung = notung or _marks_arrivals(tree, nodes, bool(all_marks & tags.NOT_TRANSFERRED))
        tree = _with_transfers(tree, nodes, notung)
    if not all_marks & tags.UNDECIDED:
        reconciled = notung and bool(tree.species.given[~tree.is_leaf].any())
        tree = with_implied_speciations(tree, reconciled)
    return without_losses(tree, (marks & tags.LOSS) > 0)


def with_implied_speciations(tree: Tree, reconciled: bool = False) -> Tree:
    """Take bare inner nodes as speciations, where the file marks only the other events."""
    bare = (tree.event == NO_EVENT) & ~tree.is_leaf
    kinds = set(np.unique(tree.event).tolist())
    implied = SPECIATION not in kinds and not kinds.isdisjoint((DUPLICATION, TRANSFER))
    if not (implied or reconciled) or not bare.any():
        return tree
    notice(f"{tree.source}: inner nodes with no event marked were read as speciations.")
    return tree.replace(event=np.where(bare, np.int32(SPECIATION), tree.event))


def without_losses(tree: Tree, lost: NDArray[np.bool_]) -> Tree:
    """Drop and count the loss tips in a mask over all nodes, and suppress unary nodes."""
    if count := int(np.count_nonzero(lost)):
        notice(f"{tree.source}: tips that stand for gene losses were dropped.")
        tree = tree.replace(losses=tree.losses + count)
    return keep_leaves(tree, ~lost)


def _with_other_events(tree: Tree, nodes: NDArray[np.intp]) -> Tree:
    kinds = {name: code for code, name in enumerate(tree.event_names)}
    event = tree.event.copy()
    for node in nodes:
        labels = (text for key, text in tree.tags(node).items() if key.lower() in tags.EVENT_KEYS)
        label = next(labels, "")
        # Version 2 of NHX: duplications>speciations>losses>type>...
        counts = label.split(">")[:2]
        if label.count(">") >= 3 and all(count.isdecimal() or not count for count in counts):
            duplicated, speciated = (bool(count.strip("0")) for count in counts)
            label = "duplication" if duplicated else "speciation" if speciated else ""
        event[node] = EVENT_WORDS.get(label.lower()) or kinds.setdefault(label, len(kinds))
    return tree.replace(event=event, event_names=tuple(kinds))


def _marks_arrivals(tree: Tree, nodes: NDArray[np.intp], says_no_elsewhere: bool) -> bool:
    """Whether H=Y is on the child that arrives (NOTUNG), not the node that branches (GeneRax)."""
    routes = [tree.tags(node).get("H", "").split("@")[1:] for node in nodes]
    ends = list(zip(tree.species.take(nodes), routes, strict=True))
    if nodes[-1] == len(tree.parent) - 1 or any(route[:1] == [own] for own, route in ends):
        return False
    if tree.is_leaf[nodes].any() or any(route[1:] == [own] for own, route in ends):
        return True
    if any(routes) and not says_no_elsewhere:
        notice(f"{tree.source}: H=Y was read as GeneRax writes it: that node is the transfer.")
    return False


def _with_transfers(tree: Tree, nodes: NDArray[np.intp], on_arrival: bool) -> Tree:
    if on_arrival:
        notice(f"{tree.source}: H=Y was read as NOTUNG writes it: the parent is the transfer.")
    donors = tree.parent[nodes] if on_arrival else nodes
    branching = (donors >= 0) & ~tree.is_leaf[donors]
    event = tree.event.copy()
    event[donors[branching]] = TRANSFER
    return tree.replace(event=event, lost_transfers=int(np.count_nonzero(~branching)))
