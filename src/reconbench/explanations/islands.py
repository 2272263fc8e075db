"""The islands on which two trees differ, and the shortest LRF edit script across them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from reconbench.metrics.distances.elrf import empty_islands, island_flips
from reconbench.metrics.forest import Forest
from reconbench.trees.edit import children_of
from reconbench.trees.tree import Tree


@dataclass(frozen=True)
class Island:
    """A region of A and its partner in B, bounded by edges that both trees have.

    Each is given as its inner nodes, with the top node last.
    """

    nodes_a: tuple[int, ...]
    nodes_b: tuple[int, ...]
    relabellings: int

    @property
    def cost(self) -> int:
        """The edges of both sides, plus the relabellings."""
        return len(self.nodes_a) - 1 + len(self.nodes_b) - 1 + self.relabellings


@dataclass(frozen=True)
class Edit:
    """One edit, at the LCA of `leaves` in the tree as the earlier edits left it.

    - `relabel` gives that node the `event`.
    - `delete` merges it with its parent; the merged node has the `event`.
    - `insert` gathers its children that hold the `leaves` under a new node with the `event`.
      If `event_above` is set, the upper of the two nodes is the new one and takes that event.

    In a script for ELRF, `delete` and `insert` never change an event.
    """

    action: Literal["relabel", "delete", "insert"]
    leaves: tuple[str, ...]
    event: str
    event_above: str | None = None


def _members(forest: Forest, row: int, twin: list[int]) -> dict[int, list[int]]:
    """Map the top of each island, as the layout numbers it, to the island's nodes in the Tree."""
    inner = forest.layout.inner[row]
    parent, node = forest.layout.parent[row].tolist(), forest.layout.node[row].tolist()
    top = list(range(inner))
    members: dict[int, list[int]] = {}
    for own in reversed(range(inner)):
        if twin[own] < 0:
            top[own] = top[parent[own]]
        members.setdefault(top[own], []).append(node[own])
    return members


def differing_islands(a: Tree, b: Tree, metric: str) -> list[Island]:
    """The island pairs that cost something under `lrf` or `elrf`, lower ones first."""
    forest = Forest([a, b], rooted=True)
    found = empty_islands(forest)
    island_flips(forest.layout, 0, 1, found)
    in_a = _members(forest, 0, found.twin_of_a.tolist())
    in_b = _members(forest, 1, found.twin_of_b.tolist())
    islands = []
    for top in sorted(in_b):
        nodes_a = tuple(reversed(in_a[found.twin_of_b[top]]))
        nodes_b = tuple(reversed(in_b[top]))
        if metric == "elrf":
            relabellings = int(found.flips[top])
        else:
            share_no_event = set(map(a.event_at, nodes_a)).isdisjoint(map(b.event_at, nodes_b))
            relabellings = 1 if share_no_event else 0
        islands.append(Island(nodes_a=nodes_a, nodes_b=nodes_b, relabellings=relabellings))
    return [island for island in islands if island.cost]


def edit_script(a: Tree, b: Tree, islands: list[Island]) -> Iterator[Edit]:
    """Shrink each island of A to one node that keeps an event of B's side, then grow B's side."""
    children = children_of(b)
    for island in islands:
        event = {node: a.event_at(node) for node in island.nodes_a}
        wanted = {b.event_at(node) for node in island.nodes_b}
        top = island.nodes_a[-1]
        for node in island.nodes_a[:-1]:
            above = int(a.parent[node])
            if event[above] not in wanted and event[node] in wanted:
                event[above] = event[node]
            yield Edit("delete", a.outer_leaves(node), event[above])
        final = b.event_at(island.nodes_b[-1])
        if island.relabellings:
            event[top] = final
            yield Edit("relabel", a.outer_leaves(top), final)
        for node in island.nodes_b[:-1]:
            leaves = tuple(b.outer_leaves(child)[0] for child in children[node])
            # If the top still has the wrong event, it passes that down to a node that needs it.
            hands_down = event[top] != final and event[top] == b.event_at(node)
            yield Edit("insert", leaves, b.event_at(node), final if hands_down else None)
            if hands_down:
                event[top] = final
