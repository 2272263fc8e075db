"""An explanation as text for a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence

from reconbench.explanations.explanation import Explanation
from reconbench.explanations.islands import Edit
from reconbench.trees.tree import Tree


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    cells = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _lca(leaves: Sequence[str]) -> str:
    return f"({', '.join(leaves)})"


def _events(tree: Tree, nodes: Sequence[int]) -> str:
    counts = Counter(map(tree.event_at, nodes))
    return ", ".join(f"{count} {event}" for event, count in sorted(counts.items()))


def _islands(found: Explanation) -> Iterator[str]:
    a, b = found.a, found.b
    rows = [
        (
            number,
            island.cost,
            len(island.nodes_a) - 1,
            len(island.nodes_b) - 1,
            island.relabellings,
            _lca(a.outer_leaves(island.nodes_a[-1])),
            _events(a, island.nodes_a),
            _events(b, island.nodes_b),
        )
        for number, island in enumerate(found.islands, 1)
    ]
    header = ("island", "cost", "edges only in A", "only in B", "relabellings", "top node in A")
    return _table((*header, "events in A", "events in B"), rows)


def _edit(edit: Edit) -> str:
    node = _lca(edit.leaves)
    if edit.action == "relabel":
        return f"relabel {node} as {edit.event}"
    if edit.action == "delete":
        return f"delete {node}, merging it with its parent into a {edit.event}"
    inserted = f"insert a {edit.event} that joins the subtrees of {', '.join(edit.leaves)}"
    return (
        f"{inserted}; the node above becomes a {edit.event_above}" if edit.event_above else inserted
    )


def _shares(found: Explanation) -> Iterator[str]:
    rows = []
    for share in sorted(found.shares, key=lambda share: -share.cost):
        own, other = (found.a, found.b) if share.tree == "A" else (found.b, found.a)
        rows.append(
            (
                share.tree,
                f"{share.cost:.6g}",
                share.path,
                share.label,
                _lca(own.outer_leaves(share.node)),
                f"{own.event_at(share.node)} in {share.species}",
                _lca(other.outer_leaves(share.match)),
                f"{other.event_at(share.match)} in {share.match_species}",
            )
        )
    return _table(("tree", "share", "path", "label", "node", "is a", "its match", "is a"), rows)


def explanation_lines(found: Explanation, titles: Sequence[str]) -> Iterator[str]:
    yield f"A: {titles[0]}"
    yield f"B: {titles[1]}"
    rooting = "rooted" if found.rooted else "unrooted"
    yield f"{found.metric} = {found.value:.15g} ({len(found.a.leaves)} leaves, {rooting})"
    if not found.value:
        return
    yield "A node is written (x, y), for the last common ancestor of those leaves."
    if not found.rooted:
        yield "Both trees hang from the node next to one leaf, as --figure shows."
    yield ""
    yield from _shares(found) if found.shares else _islands(found)
    if found.edits:
        yield ""
        yield "A shortest edit script from A to B:"
        yield from (f"{step:>4}. {_edit(edit)}" for step, edit in enumerate(found.edits, 1))
