"""Random edits of a labelled tree, as in the LRF and ELRF papers."""

import numpy as np

from reconbench.errors import InputError
from reconbench.simulate.arguments import Seed, check_count, check_probability, generator
from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

MODELS = ("lrf", "elrf")


def random_edits(
    tree: Tree,
    edits: int,
    *,
    model: str = "lrf",
    relabel: float = 0.3,
    rooted: bool | None = None,
    seed: Seed = None,
) -> Tree:
    """The tree after that many random edits, one after another.

    With probability `relabel` an edit gives a random inner node another event. Otherwise it picks
    uniformly among the inner edges, to delete a node, and the nodes of degree above 3, to insert
    one; where there are neither, it relabels. Under `model="lrf"` a deletion keeps the event of
    either end and a new node has any event. Under `"elrf"` only an edge between equal events is
    contracted, and a new node has the event of the one that it splits.

    `rooted` overrides the tree's own rooting. Leaves keep their names and species. Branch lengths
    and the names and species of inner nodes would be wrong after an edit, and are dropped.
    """
    check_count("edits", edits, least=0)
    check_probability("relabel", relabel)
    if model not in MODELS:
        raise InputError(f"there is no edit model {model!r}.", f"Choose {' or '.join(MODELS)}.")
    rng = generator(seed)
    editor = _Editor(tree, tree.rooted if rooted is None else rooted, model == "elrf", rng)
    for _ in range(edits):
        if rng.random() < relabel or not editor.reshape():
            editor.relabel()
    return editor.tree()


class _Editor:
    """A tree under edit: its leaves, then a slot for each inner node that it could have.

    Free slots have no event, and like the root they have the parent -1.
    """

    def __init__(
        self, tree: Tree, rooted: bool, same_events: bool, rng: np.random.Generator
    ) -> None:
        if len(tree.leaves) < (2 if rooted else 3):
            raise InputError(f"{tree.place} has too few leaves to have an inner node to edit.")
        inner = np.flatnonzero(~tree.is_leaf)
        bare = inner[tree.event[inner] == NO_EVENT]
        drop_root = not rooted and tree.root_is_binary
        if len(bare) and not (drop_root and bare[0] == inner[-1]):
            raise InputError(
                f"edits need an event on every inner node, and {tree.describe(bare[0])} has none.",
                "`reconbench convert --label-from` adds them.",
                place=tree.place,
            )
        self.original, self.rooted, self.same_events, self.rng = tree, rooted, same_events, rng
        self.kinds = np.union1d(tree.event[tree.event != NO_EVENT], [SPECIATION, DUPLICATION])

        nodes = np.concatenate((tree.leaves, inner))
        slot_of = np.append(np.argsort(nodes), -1)
        free = (0, 2 * len(tree.leaves) - 1 - len(nodes))
        self.parent = np.pad(slot_of[tree.parent[nodes]], free, constant_values=-1)
        self.event = np.pad(tree.event[nodes], free)
        if drop_root:
            root = len(nodes) - 1
            inner_child = np.flatnonzero(self.parent == root)[-1]
            self._merge_into_parent(inner_child, self.event[inner_child])

    def relabel(self) -> None:
        node = self.rng.choice(np.flatnonzero(self.event))
        self.event[node] = self.rng.choice(self.kinds[self.kinds != self.event[node]])

    def reshape(self) -> bool:
        """Delete or insert a node, and say whether either was possible."""
        hangs = self.parent >= 0
        contractible = hangs & (self.event != NO_EVENT)
        if self.same_events:
            contractible &= self.event == self.event[self.parent]
        # The root of a rooted tree counts the edge above it.
        degree = np.bincount(self.parent[hangs], minlength=len(hangs)) + (hangs | self.rooted)
        edges, forks = np.flatnonzero(contractible), np.flatnonzero(degree > 3)
        if not len(edges) + len(forks):
            return False
        choice = self.rng.integers(len(edges) + len(forks))
        if choice < len(edges):
            node = edges[choice]
            self._merge_into_parent(node, self.rng.choice(self.event[[node, self.parent[node]]]))
        else:
            node = forks[choice - len(edges)]
            self._split(node, degree[node])
        return True

    def _merge_into_parent(self, node: int, event: int) -> None:
        above = self.parent[node]
        self.parent[self.parent == node] = above
        self.event[above] = event
        self.parent[node], self.event[node] = -1, NO_EVENT

    def _split(self, node: int, degree: int) -> None:
        """Divide the node's neighbours in two, all ways with two or more a side being alike."""
        children = np.flatnonzero(self.parent == node)
        moved = children[:0]
        while not 2 <= len(moved) <= degree - 2:
            moved = children[self.rng.random(len(children)) < 0.5]
        new = np.flatnonzero(self.event == NO_EVENT)[len(self.original.leaves)]
        self.parent[moved], self.parent[new], self.event[new] = new, node, self.event[node]
        if not self.same_events:
            self.event[self.rng.choice([node, new])] = self.rng.choice(self.kinds)

    def tree(self) -> Tree:
        leaves = self.original.leaves
        used = self.event != NO_EVENT
        used[: len(leaves)] = True
        node_of = np.append(np.cumsum(used) - 1, -1)

        def on_leaves(names: Names) -> Names:
            inner = (0, int(np.count_nonzero(self.event)))
            return Names(names.buffer, np.pad(names.spans[leaves], (inner, (0, 0))))

        return Tree.from_parents(
            node_of[self.parent[used]],
            on_leaves(self.original.names),
            event=self.event[used],
            event_names=self.original.event_names,
            species=on_leaves(self.original.species),
            declared_rooted=self.rooted,
        )
