"""Many trees end to end, so that one call of a kernel serves them all."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reconbench.trees.events import EVENT_NAMES
from reconbench.trees.names import Indices, Names, frozen
from reconbench.trees.tree import Tree, cached_property


class Stack:
    """Tree `i` has the nodes from `start[i]` up to `start[i + 1]`. Parents are counted per tree."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.trees = trees
        parents, events = [tree.parent for tree in trees], [tree.event for tree in trees]
        self.start = np.zeros(len(trees) + 1, np.int64)
        np.add.accumulate(list(map(len, parents)), out=self.start[1:])
        self.event_names: tuple[str, ...] = EVENT_NAMES
        if max([len(tree.event_names) for tree in trees]) > len(EVENT_NAMES):
            events = list(map(self._shared_events, trees))
        self.parent: Indices = frozen(np.concatenate(parents))
        self.event: Indices = frozen(np.concatenate(events))
        self.memo: dict[Hashable, Any] = {}  # for what a metric works out once for all the trees

    def _shared_events(self, tree: Tree) -> Indices:
        codes = {name: code for code, name in enumerate(self.event_names)}
        shared = [codes.setdefault(name, len(codes)) for name in tree.event_names]
        self.event_names = tuple(codes)
        return np.array(shared, np.int32)[tree.event]

    @property
    def rooted(self) -> NDArray[np.bool_]:
        """Most trees declare nothing and have events, and need not be asked one by one."""
        rooted = np.maximum.reduceat(self.event, self.start[:-1]) > 0
        rooted &= np.array([tree.declared_rooted is None for tree in self.trees])
        others = np.flatnonzero(~rooted)
        rooted[others] = [self.trees[tree].rooted for tree in others.tolist()]
        return rooted

    @cached_property
    def names(self) -> Names:
        return Names.joined([tree.names for tree in self.trees])

    @cached_property
    def species(self) -> Names:
        return Names.joined([tree.species for tree in self.trees])

    @cached_property
    def length(self) -> NDArray[np.float64]:
        texts = [text for tree in self.trees if isinstance(text := tree._length, Names)]
        if len(texts) == len(self.trees):
            return Names.joined(texts).numbers()
        return np.concatenate([tree.length for tree in self.trees])
