"""Events that come in a table beside the tree, joined to it by the names of its inner nodes."""

import csv
import io
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.errors import InputError, collected_notices, notice, some_of
from reconbench.formats.nodes import with_implied_speciations
from reconbench.formats.programs import simphy
from reconbench.formats.rows import unmarked
from reconbench.formats.text import StrPath, read_text, source_name
from reconbench.trees.edit import prune, rename_leaves
from reconbench.trees.events import EVENT_WORDS, NO_EVENT, SPECIATION
from reconbench.trees.keys import clade_keys
from reconbench.trees.routes import Route
from reconbench.trees.tree import Tree

_ORTHOFINDER = {"orthogroup": "family", "gene tree node": "node", "species tree node": "species"}
_DLCPAR_COLUMNS, _NO_EVENT = ("node", "species", "event"), ("gene", "none", "leaf", "")
_HEADER_WITHIN = 10  # rows; a title may stand above it


class _Line(NamedTuple):
    number: int
    cells: list[str]


class _Row(NamedTuple):
    event: str = ""  # in lower case; "" is none
    species: str = ""
    recipient: str = ""
    genes: str = ""  # below the node, as OrthoFinder lists them
    line: int = 0


class EventTable:
    """The table of OrthoFinder, DLCpar, Zombi or SimPhy, or anyone's."""

    def __init__(self, path: StrPath) -> None:
        self._source, text = source_name(path), read_text(path)
        self._history: Tree | None = None
        self._rows: dict[str, dict[str, _Row]] = {}  # by family and node
        self.by_orthofinder = False
        for separator in "\t,; ":
            if self._take(_lines(text, separator)):
                # A table with no column of families has one, called "".
                self.families: Collection[str] = {""} if self._history else self._rows.keys()
                return
        raise InputError(
            "is no table of events.",
            "Give the columns node and event, and perhaps family, species and recipient; or the "
            "table of OrthoFinder, DLCpar, Zombi or SimPhy.",
            place=self._source,
        )

    def _take(self, lines: list[_Line]) -> bool:
        plain = [line for line in lines if not line.cells[0].startswith("#")]
        for at, (number, cells) in enumerate(plain[:_HEADER_WITHIN]):
            header = [_ORTHOFINDER.get(cell.lower(), cell.lower()) for cell in cells]
            self.by_orthofinder = "gene tree node" in map(str.lower, cells)
            if header[:3] in (["time", "event", "nodes"], ["lt_node", "lt_paralog", "lt_event"]):
                from reconbench.formats.programs import zombi

                read = zombi.history_in_table if header[0] == "time" else simphy.history_in_map
                with collected_notices():
                    self._history = read([line.cells for line in plain[at + 1 :]], self._source)
                return True
            if self.by_orthofinder or {"node", "event"} <= set(header):
                self._add(header, [line for line in lines if line.number > number])
                return True
        kinds = (*_NO_EVENT, "spec", "dup")
        if plain and all(len(cells) == 3 and cells[2] in kinds for _, cells in plain):
            self._add(_DLCPAR_COLUMNS, plain)
        return bool(self._rows)

    def _add(self, header: Sequence[str], lines: list[_Line]) -> None:
        family = ""
        has_families = "family" in header and any(
            "".join(cells[header.index("family") :][:1]) for _, cells in lines
        )
        for number, cells in lines:
            cell = dict(zip(header, cells, strict=False))
            event = "duplication" if self.by_orthofinder else cell.get("event", "").lower()
            if cells[0].startswith("#") and not (
                header[0] == "family" and event in EVENT_WORDS and "node" in cell
            ):
                continue
            family = cell.get("family") or family  # a spreadsheet leaves merged cells empty
            if has_families and not family:
                self._refuse_row(number, "this row has no family.", "Fill it in.")
            if event not in EVENT_WORDS and event not in _NO_EVENT:
                cause = f"the node {cell.get('node')!r} has the event {cell['event']!r}."
                self._refuse_row(number, cause, "Give speciation, duplication or transfer.")
            row = _Row(
                event if event in EVENT_WORDS else "",
                cell.get("species", ""),
                cell.get("recipient", ""),
                f"{cell.get('genes 1', '')},{cell.get('genes 2', '')}",
                number,
            )
            nodes = self._rows.setdefault(family, {})
            if not cell.get("node") or nodes.setdefault(cell["node"], row)[:-1] != row[:-1]:
                self._refuse_row(
                    number,
                    "this row names no node, or one that an earlier row has.",
                    "Give each node one row, and several trees a family column.",
                )

    def _refuse_row(self, line: int, cause: str, advice: str) -> None:
        raise InputError(cause, advice, place=f"{self._source}, line {line}")

    def applied(self, tree: Tree, family: str | None) -> Tree:
        """The tree with the events of one of the `families`, in place of its own.

        None is a family with no row. In OrthoFinder's table, that is one with no duplication.
        """
        if self._history is not None:
            return self._from_history(tree, self._history)
        if family is None and not self.by_orthofinder:
            notice("no_rows", "the table of events has no row for this family.", place=tree.place)
            return tree
        parent, rows = tree.parent.tolist(), {}
        if family is not None:
            names = list(tree.names)
            rows = self._by_node(tree, names, parent, self._rows[family])
            if self.by_orthofinder:
                rows = self._where_genes_meet(tree, names, parent, rows)
        event, routes = np.zeros(len(parent), np.int32), {}
        event[tree.parent[:-1]] = SPECIATION if self.by_orthofinder else NO_EVENT
        for node, row in rows.items():
            if row.event and _is_inner(node, parent):
                event[node] = EVENT_WORDS[row.event]
            if row.recipient and _is_inner(node, parent):
                routes[node] = Route(sends_to=row.recipient)
        species = {node: row.species for node, row in rows.items() if row.species}
        labelled = tree.replace(
            event=event,
            species=tree.species.with_some(species),
            routes=routes,
            partial=self.by_orthofinder,
            declared_rooted=True,
        )
        return labelled if self.by_orthofinder else with_implied_speciations(labelled)

    def _by_node(
        self, tree: Tree, names: list[str], parent: list[int], rows: dict[str, _Row]
    ) -> dict[int, _Row]:
        named = {node: name for node, name in enumerate(names) if name in rows}
        events = {name for name, row in rows.items() if row.event}
        known = [name for node, name in named.items() if name in events and _is_inner(node, parent)]
        if len(known) != len(events) or len(set(known)) < len(known):
            odd = sorted(events.difference(known)) or sorted(events)
            raise InputError(
                f"has not exactly one inner node for each of {some_of(odd)}, which "
                f"{self._source} names.",
                "Give the tree that this table belongs to.",
                place=tree.place,
            )
        return {node: rows[name] for node, name in named.items()}

    def _where_genes_meet(
        self, tree: Tree, names: list[str], parent: list[int], rows: dict[int, _Row]
    ) -> dict[int, _Row]:
        """A row names a node and lists its genes. Where the two disagree, the genes are right."""
        leaf_of, meeting = {names[leaf]: leaf for leaf in tree.leaves.tolist()}, {}
        for node, row in rows.items():
            genes = filter(None, map(str.strip, row.genes.split(",")))
            leaves = [leaf_of.get(gene, -1) for gene in genes]
            meeting[node] = node
            if len(set(leaves)) > 1 and min(leaves) >= 0:
                meeting[node], last = min(leaves), max(leaves)
                while meeting[node] < last:  # in postorder, their first ancestor after them all
                    meeting[node] = parent[meeting[node]]
        can_move = len(set(meeting.values())) == len(rows)
        for node in (node for node in rows if meeting[node] != node):
            done = "put where its genes meet" if can_move else "left at the node that it names"
            notice(
                f"row_{'moved' if can_move else 'doubted'}",
                f"a duplication's genes meet at another node than its row names. It was {done}.",
                example=f"Line {rows[node].line} of {self._source} names {tree.names[node]!r}, "
                f"and its genes meet at {tree.names[meeting[node]]!r}.",
                place=tree.place,
            )
        return {meeting[node]: row for node, row in rows.items()} if can_move else rows

    def _from_history(self, tree: Tree, history: Tree) -> Tree:
        """Such a table is the whole history, so it has the hops. The tree gives the lengths."""
        if tree.format == "simphy" and not set(tree.leaf_names) <= set(history.leaf_names):
            history = rename_leaves(history, {simphy.locus_of(g): g for g in tree.leaf_names})
        is_part = set(tree.leaf_names) <= set(history.leaf_names)
        pruned = prune(history, tree.leaf_names) if is_part else history
        node_of = {key: node for node, key in enumerate(clade_keys(tree).tolist())}
        keys = clade_keys(pruned).tolist()
        if set(keys) != node_of.keys():
            raise InputError(
                f"is not the tree whose events are in {self._source}.",
                "Give the simulator's own tree of this family; for SimPhy, the locus tree.",
                place=tree.place,
            )
        length = tree.length[[node_of[key] for key in keys]]
        return pruned.replace(length=length, source=tree.source, name=tree.name, format=tree.format)


def _is_inner(node: int, parent: list[int]) -> bool:
    return parent[node - 1] == node


def _lines(text: str, separator: str) -> list[_Line]:
    csv.field_size_limit(2**31 - 1)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        lines = [_Line(reader.line_num, list(map(str.strip, cells))) for cells in reader]
    except csv.Error:
        return []
    if "'" in text:
        lines = [_Line(number, list(map(unmarked, cells))) for number, cells in lines]
    return [line for line in lines if any(line.cells)]
