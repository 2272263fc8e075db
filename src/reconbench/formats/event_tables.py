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
from reconbench.trees.names import Names
from reconbench.trees.routes import Route
from reconbench.trees.tree import Tree

_ORTHOFINDER = {"orthogroup": "family", "gene tree node": "node", "species tree node": "species"}
_DLCPAR_COLUMNS, _NO_EVENT = ("node", "species", "event"), ("gene", "none", "leaf", "")
_HEADER_WITHIN = 10  # rows; a title may stand above it


class _Line(NamedTuple):
    number: int
    cells: list[str]


class _Row(NamedTuple):
    event: str = ""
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
            cell, place = dict(zip(header, cells, strict=False)), f"{self._source}, line {number}"
            event = "duplication" if self.by_orthofinder else cell.get("event", "")
            is_family = header[0] == "family" and event.lower() in EVENT_WORDS and "node" in cell
            if cells[0].startswith("#") and not is_family:
                continue
            family = cell.get("family") or family  # a spreadsheet leaves merged cells empty
            if has_families and not family:
                raise InputError("this row has no family.", "Fill it in.", place=place)
            if event.lower() not in (*EVENT_WORDS, *_NO_EVENT):
                raise InputError(
                    f"the node {cell.get('node')!r} has the event {event!r}.",
                    "Give speciation, duplication or transfer.",
                    place=place,
                )
            genes = f"{cell.get('genes 1', '')},{cell.get('genes 2', '')}"
            row = _Row(event, cell.get("species", ""), cell.get("recipient", ""), genes, number)
            nodes = self._rows.setdefault(family, {})
            if not cell.get("node") or nodes.setdefault(cell["node"], row)[:-1] != row[:-1]:
                raise InputError(
                    "this row names no node, or one that an earlier row has.",
                    "Give each node one row, and several trees a family column.",
                    place=place,
                )

    def applied(self, tree: Tree, family: str | None) -> Tree:
        """The tree with the events of one of the `families`, in place of its own.

        None is a family with no row. In OrthoFinder's table, that is one with no duplication.
        """
        if self._history is not None:
            return self._from_history(tree, self._history)
        if family is None and not self.by_orthofinder:
            notice("no_rows", "the table of events has no row for this family.", place=tree.place)
            return tree
        rows = self._by_node(tree, {} if family is None else self._rows[family])
        if self.by_orthofinder:
            rows = self._where_genes_meet(tree, rows)
        event = np.zeros(len(tree.parent), np.int32)
        event[tree.parent[:-1]] = SPECIATION if self.by_orthofinder else NO_EVENT
        species, routes = list(tree.species) if rows else [], {}
        for node, row in rows.items():
            species[node] = row.species or species[node]
            if row.event.lower() not in _NO_EVENT and not tree.is_leaf[node]:
                event[node] = EVENT_WORDS[row.event.lower()]
            if row.recipient and not tree.is_leaf[node]:
                routes[node] = Route(sends_to=row.recipient)
        labelled = tree.replace(
            event=event,
            species=Names.of(species) if rows else tree.species,
            routes=routes,
            partial=self.by_orthofinder,
            declared_rooted=True,
        )
        return labelled if self.by_orthofinder else with_implied_speciations(labelled)

    def _by_node(self, tree: Tree, rows: dict[str, _Row]) -> dict[int, _Row]:
        if not rows:
            return {}
        named = {node: name for node, name in enumerate(tree.names) if name in rows}
        events = {name for name, row in rows.items() if row.event.lower() not in _NO_EVENT}
        known = [name for node, name in named.items() if name in events and not tree.is_leaf[node]]
        if len(known) != len(events) or len(set(known)) < len(known):
            odd = sorted(events.difference(known)) or sorted(events)
            raise InputError(
                f"has not exactly one inner node for each of {some_of(odd)}, which "
                f"{self._source} names.",
                "Give the tree that this table belongs to.",
                place=tree.place,
            )
        return {node: rows[name] for node, name in named.items()}

    def _where_genes_meet(self, tree: Tree, rows: dict[int, _Row]) -> dict[int, _Row]:
        """A row names a node and lists its genes. Where the two disagree, the genes are right."""
        if not rows:
            return rows
        leaf_of = dict(zip(tree.leaf_names, tree.leaves.tolist(), strict=True))
        parent, meeting = tree.parent.tolist(), {}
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


def _lines(text: str, separator: str) -> list[_Line]:
    csv.field_size_limit(2**31 - 1)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        lines = [_Line(reader.line_num, [unmarked(c.strip()) for c in cells]) for cells in reader]
    except csv.Error:
        return []
    return [line for line in lines if any(line.cells)]
