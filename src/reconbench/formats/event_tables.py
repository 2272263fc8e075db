"""Events that come in a table beside the tree, joined to it by the names of its inner nodes."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from reconbench.errors import InputError, collected_notices, some_of
from reconbench.formats.nodes import with_implied_speciations
from reconbench.formats.rows import unmarked
from reconbench.formats.text import StrPath, read_text, source_name
from reconbench.trees.edit import prune
from reconbench.trees.events import EVENT_WORDS, code_events
from reconbench.trees.names import Names
from reconbench.trees.routes import Route
from reconbench.trees.tree import Tree

_ORTHOFINDER = {"orthogroup": "family", "gene tree node": "node", "species tree node": "species"}
_DLCPAR_COLUMNS, _NO_EVENT = ("node", "species", "event"), ("gene", "none", "leaf", "")
_ORTHOGROUP = re.compile(r"OG\d{7}")
_HEADER_WITHIN = 10  # rows; a title may stand above it

_Row = dict[str, str]


class EventTable:
    """OrthoFinder's Duplications.tsv, DLCpar's .recon, Zombi's _events.tsv, or anyone's."""

    def __init__(self, path: StrPath) -> None:
        self._source, text = source_name(path), read_text(path)
        self._history: Tree | None = None
        self._families: dict[str, dict[str, _Row]] = {}
        self._by_orthofinder = False
        for separator in "\t,; ":
            if self._take(_cells(text, separator)):
                return
        raise InputError(
            "is no table of events.",
            "Give the columns node and event, and perhaps family, species and recipient; or the "
            "table of OrthoFinder, DLCpar or Zombi.",
            place=self._source,
        )

    def _take(self, rows: list[list[str]]) -> bool:
        for at, cells in enumerate(rows[:_HEADER_WITHIN]):
            header = [_ORTHOFINDER.get(cell.lower(), cell.lower()) for cell in cells]
            self._by_orthofinder = "gene tree node" in map(str.lower, cells)
            if header[:3] == ["time", "event", "nodes"]:
                from reconbench.formats.programs import zombi

                with collected_notices():
                    self._history = zombi.history_in_table(rows[at + 1 :], self._source)
                return True
            if self._by_orthofinder or {"node", "event"} <= set(header):
                self._add(header, rows[at + 1 :])
                return True
        if rows and all(len(row) == 3 and row[2] in (*_NO_EVENT, "spec", "dup") for row in rows):
            self._add(_DLCPAR_COLUMNS, rows)
        return bool(self._families)

    def _add(self, header: Sequence[str], rows: list[list[str]]) -> None:
        for cells in rows:
            row = {"event": "duplication" if self._by_orthofinder else ""}
            row |= zip(header, cells, strict=False)
            nodes = self._families.setdefault(row.get("family", ""), {})
            if not row.get("node") or nodes.setdefault(row["node"], row) != row:
                raise InputError(
                    f"the row {' '.join(cells)[:80]!r} names no node, or one that an earlier row "
                    "has.",
                    "Give each node one row, and several trees a family column.",
                    place=self._source,
                )
            if row["event"].lower() not in (*EVENT_WORDS, *_NO_EVENT):
                raise InputError(
                    f"the node {row['node']!r} has the event {row['event']!r}.",
                    "Give speciation, duplication or transfer.",
                    place=self._source,
                )

    def _rows_for(self, tree: Tree) -> dict[str, _Row]:
        """Those of the family that is the tree's name, or that begins its file's name."""
        file = Path(tree.source).name
        starts = [file[: found.start()] for found in re.finditer(r"[\W_]|\Z", file)]
        for family in ("", tree.name, *reversed(starts)):
            if family in self._families:
                return self._families[family]
        if self._by_orthofinder and _ORTHOGROUP.search(tree.name or file):
            return {}  # it has no duplication
        if len(self._families) == 1 and not tree.name:
            return next(iter(self._families.values()))
        raise InputError(
            f"{self._source} has no family of this tree's name or its file's. It has "
            f"{some_of(list(self._families))}.",
            "Give the tree's own table, or rename one of them.",
            place=tree.place,
        )

    def applied(self, tree: Tree) -> Tree:
        """The tree with this table's events in place of its own."""
        if self._history is not None:
            return self._from_history(tree, self._history)
        rows, names = self._rows_for(tree), list(tree.names)
        inner = np.flatnonzero(~tree.is_leaf).tolist()
        events = {name for name, row in rows.items() if row["event"].lower() not in _NO_EVENT}
        known = [names[node] for node in inner if names[node] in events]
        if len(known) != len(events) or len(set(known)) < len(known):
            odd = sorted(events.difference(known)) or sorted(events)
            raise InputError(
                f"has not exactly one inner node for each of {some_of(odd)}, which {self._source} "
                "names.",
                "Give the tree that this table belongs to.",
                place=tree.place,
            )
        own = [rows.get(name, {}) for name in names]
        bare = "speciation" if self._by_orthofinder else ""
        labels = (row["event"] if row.get("node") in events else bare for row in own)
        species = (row.get("species") or old for row, old in zip(own, tree.species, strict=True))
        labelled = tree.replace(
            event=code_events(labels, set(inner))[0],
            species=Names.of(species),
            routes={
                n: Route(sends_to=own[n]["recipient"]) for n in inner if own[n].get("recipient")
            },
            partial=self._by_orthofinder,
            declared_rooted=True,
        )
        return with_implied_speciations(labelled)

    def _from_history(self, tree: Tree, history: Tree) -> Tree:
        """Zombi's table is the whole history, so it has the hops, and the root that has no name."""
        pruned = prune(history, tree.leaf_names)
        number = {name: node for node, name in enumerate(pruned.names)}
        place = [number.get(name, -1) for name in tree.names]
        place[-1] = len(pruned.parent) - 1
        same = sorted(place) == sorted(number.values())
        if not same or pruned.parent[place[:-1]].tolist() != [place[p] for p in tree.parent[:-1]]:
            raise InputError(
                f"is not the tree whose events are in {self._source}.",
                "Give Zombi's own tree of this family, with its inner names.",
                place=tree.place,
            )
        length = tree.length[np.argsort(place)]
        return pruned.replace(length=length, source=tree.source, name=tree.name, format=tree.format)


def _cells(text: str, separator: str) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    rows = [[unmarked(cell.strip()) for cell in row] for row in rows]
    return [row for row in rows if any(row) and not row[0].startswith("#")]
