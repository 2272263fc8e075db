"""Events that come in a table beside the tree, joined to it by the names of its inner nodes."""

import csv
import io
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from reconbench.base.errors import InputError, Notice, collected_notices, notice, repeat, some_of
from reconbench.formats.nodes import with_implied_speciations
from reconbench.formats.programs import simphy, zombi2
from reconbench.formats.rows import unmarked
from reconbench.formats.text import StrPath, read_text, source_name
from reconbench.trees.edit import keep_leaves, leaves_named, rename_leaves
from reconbench.trees.events import EVENT_WORDS, NO_EVENT, SPECIATION
from reconbench.trees.keys import clade_keys
from reconbench.trees.routes import Route
from reconbench.trees.tree import Tree

_ORTHOFINDER = {"orthogroup": "family", "gene tree node": "node", "species tree node": "species"}
_DLCPAR_COLUMNS = ("node", "species", "event")
_NO_EVENT = ("gene", "none", "leaf", "")
_DLCPAR_EVENTS = (*_NO_EVENT, "spec", "dup")
# The first columns of the tables that hold a whole history.
_ZOMBI_HEADER = ["time", "event", "nodes"]
_SIMPHY_HEADER = ["lt_node", "lt_paralog", "lt_event"]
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

    def says_the_same_as(self, other: "_Row") -> bool:
        return self._replace(line=other.line) == other


class EventTable:
    """A table of events from OrthoFinder, DLCpar or a simulator, or one that a user wrote.

    The tables of Zombi and SimPhy hold one family's whole history, which is kept as a tree.
    ZOMBI2's holds that of every family, even if it died out. The others have a row for each node.
    """

    def __init__(self, path: StrPath) -> None:
        self._source = source_name(path)
        text = read_text(path)
        self._history: Tree | None = None
        self._notices: list[Notice] = []  # from reading the history
        self._rows: dict[str, dict[str, _Row]] = {}  # by family and node
        self._histories: dict[str, list[_Line]] = {}  # ZOMBI2's rows, by family
        self.by_orthofinder = False
        for separator in "\t,; ":
            if self._try_to_read(_lines(text, separator)):
                return
        raise InputError(
            "the file is not a table of events.",
            "Give a table with the columns node and event, and optionally family, species and "
            "recipient. The tables of OrthoFinder, DLCpar, Zombi, ZOMBI2 and SimPhy are also "
            "read.",
            place=self._source,
        )

    @property
    def families(self) -> Collection[str]:
        """A table with no column of families has one, called ""."""
        return {""} if self._history else (self._histories or self._rows).keys()

    @property
    def has_extinct_families(self) -> bool:
        return bool(self._histories)

    def _try_to_read(self, lines: list[_Line]) -> bool:
        """Keep the table and return True, if these lines are one of the known kinds of table."""
        plain = [line for line in lines if not line.cells[0].startswith("#")]
        for at, (number, cells) in enumerate(plain[:_HEADER_WITHIN]):
            titles = [cell.lower() for cell in cells]
            header = [_ORTHOFINDER.get(title, title) for title in titles]
            self.by_orthofinder = "gene tree node" in titles
            if header[:3] in (_ZOMBI_HEADER, _SIMPHY_HEADER):
                with collected_notices() as self._notices:
                    self._history = _read_history(header, plain[at + 1 :], self._source)
                return True
            if header[: len(zombi2.HEADER)] == zombi2.HEADER:
                self._add_histories(plain[at + 1 :])
                return True
            if self.by_orthofinder or {"node", "event"} <= set(header):
                self._add_rows(header, [line for line in lines if line.number > number])
                return True
        # DLCpar's table has no header.
        if plain and all(len(cells) == 3 and cells[2] in _DLCPAR_EVENTS for _, cells in plain):
            self._add_rows(_DLCPAR_COLUMNS, plain)
        return bool(self._rows)

    def _add_histories(self, lines: list[_Line]) -> None:
        column = zombi2.HEADER.index("family")
        for line in lines:
            if len(line.cells) <= column or not line.cells[column].isdecimal():
                self._refuse_row(line.number, "this row has no family.", "Is the file cut off?")
            self._histories.setdefault(zombi2.family_name(line.cells[column]), []).append(line)

    def _add_rows(self, header: Sequence[str], lines: list[_Line]) -> None:
        family = ""
        has_families = _has_families(header, lines)
        for number, cells in lines:
            cell = dict(zip(header, cells, strict=False))
            event = "duplication" if self.by_orthofinder else cell.get("event", "").lower()
            if cells[0].startswith("#"):  # It is a comment, unless a family's name begins so.
                is_row = header[0] == "family" and event in EVENT_WORDS and "node" in cell
                if not is_row:
                    continue
            family = cell.get("family") or family  # A spreadsheet leaves merged cells empty.
            if has_families and not family:
                self._refuse_row(number, "this row has no family.", "Fill it in.")
            node = cell.get("node", "")
            if event not in EVENT_WORDS and event not in _NO_EVENT:
                cause = f"the node {node!r} has the unknown event {cell['event']!r}."
                self._refuse_row(number, cause, "Write speciation, duplication or transfer.")
            if not node:
                self._refuse_row(number, "this row names no node.", "Fill it in.")
            row = _Row(
                event=event if event in EVENT_WORDS else "",
                species=cell.get("species", ""),
                recipient=cell.get("recipient", ""),
                genes=f"{cell.get('genes 1', '')},{cell.get('genes 2', '')}",
                line=number,
            )
            first = self._rows.setdefault(family, {}).setdefault(node, row)
            if first is not row and not row.says_the_same_as(first):
                self._refuse_row(
                    number,
                    f"the node {node!r} already has a different row, on line {first.line}.",
                    "Give each node one row. For several trees, add a column called family.",
                )

    def _refuse_row(self, line: int, cause: str, advice: str) -> None:
        raise InputError(cause, advice, place=f"{self._source}, line {line}")

    def applied(self, tree: Tree, family: str | None) -> Tree:
        """The tree with its events replaced by those of one of the `families`.

        Pass None for a family that has no row. In OrthoFinder's table, such a family has no
        duplication, since the table lists only duplications.
        """
        if self._history is not None:
            for given in self._notices:
                repeat(given)
            return self._from_history(tree, self._history)
        if self._histories:
            return self._from_history(tree, self._history_of(family, tree))
        if family is None and not self.by_orthofinder:
            notice("no_rows", "the table of events has no row for this family.", place=tree.place)
            return tree
        parent = tree.parent.tolist()
        rows: dict[int, _Row] = {}
        if family is not None:
            names = list(tree.names)
            rows = self._by_node(tree, names, parent, self._rows[family])
            if self.by_orthofinder:
                rows = self._where_genes_meet(tree, names, parent, rows)
        event = np.zeros(len(parent), np.int32)
        event[tree.parent[:-1]] = SPECIATION if self.by_orthofinder else NO_EVENT
        routes = {}
        for node, row in rows.items():
            if not _is_inner(node, parent):
                continue
            if row.event:
                event[node] = EVENT_WORDS[row.event]
            if row.recipient:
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

    def _history_of(self, family: str | None, tree: Tree) -> Tree:
        if family is None:
            raise InputError(
                f"{self._source} has no row for this family.",
                "Give the table of the run that made this tree.",
                place=tree.place,
            )
        return zombi2.history_in_table(self._histories[family], self._source)

    def _by_node(
        self, tree: Tree, names: list[str], parent: list[int], rows: dict[str, _Row]
    ) -> dict[int, _Row]:
        """The rows by node number. Each row with an event must name exactly one inner node."""
        named = {node: name for node, name in enumerate(names) if name in rows}
        wanted = {name for name, row in rows.items() if row.event}
        found = [name for node, name in named.items() if name in wanted and _is_inner(node, parent)]
        if missing := wanted.difference(found):
            raise InputError(
                f"the tree lacks the inner nodes {some_of(sorted(missing))}, which "
                f"{self._source} names.",
                "Give the tree that this table belongs to.",
                place=tree.place,
            )
        if len(found) > len(wanted):
            repeated = sorted(name for name, count in Counter(found).items() if count > 1)
            raise InputError(
                f"several inner nodes share the names {some_of(repeated)}, which "
                f"{self._source} uses.",
                "Give each inner node its own name.",
                place=tree.place,
            )
        return {node: rows[name] for node, name in named.items()}

    def _where_genes_meet(
        self, tree: Tree, names: list[str], parent: list[int], rows: dict[int, _Row]
    ) -> dict[int, _Row]:
        """Move each of OrthoFinder's rows to the last common ancestor of the genes that it lists.

        Where a row's node and genes disagree, the genes are right. No row is moved if two rows
        would end at the same node.
        """
        leaf_of = {names[leaf]: leaf for leaf in tree.leaves.tolist()}
        meeting = {}
        for node, row in rows.items():
            genes = filter(None, map(str.strip, row.genes.split(",")))
            leaves = {leaf_of.get(gene, -1) for gene in genes}
            are_usable = len(leaves) > 1 and -1 not in leaves
            meeting[node] = _common_ancestor(leaves, parent) if are_usable else node
        can_move = len(set(meeting.values())) == len(rows)
        for node in rows:
            if meeting[node] == node:
                continue
            done = "moved to where they meet" if can_move else "left at the named node"
            notice(
                "row_moved" if can_move else "row_doubted",
                f"a duplication's genes do not meet at the node that its row names. It was {done}.",
                example=f"Line {rows[node].line} of {self._source} names {tree.names[node]!r}, "
                f"and its genes meet at {tree.names[meeting[node]]!r}.",
                place=tree.place,
            )
        return {meeting[node]: row for node, row in rows.items()} if can_move else rows

    def _from_history(self, tree: Tree, history: Tree) -> Tree:
        """The history on the tree's genes, with the tree's branch lengths.

        The history is used in place of the tree, because only it has the transfers whose other
        copy was lost.
        """
        if tree.format == "simphy" and not set(tree.leaf_names) <= set(history.leaf_names):
            history = rename_leaves(history, {simphy.locus_of(g): g for g in tree.leaf_names})
        pruned = history
        if set(tree.leaf_names) <= set(history.leaf_names):
            living = leaves_named(history, tree.leaf_names)
            pruned = keep_leaves(history, living, keeps_origin=True)
            pruned = pruned.replace(declared_rooted=history.rooted)
        node_of = {key: node for node, key in enumerate(clade_keys(tree).tolist())}
        keys = clade_keys(pruned).tolist()
        if set(keys) != node_of.keys():
            raise InputError(
                f"this is not the tree whose events are in {self._source}.",
                "Give the simulator's own tree of this family. For SimPhy, give the locus tree.",
                place=tree.place,
            )
        length = tree.length[[node_of[key] for key in keys]]
        return pruned.replace(length=length, source=tree.source, name=tree.name, format=tree.format)


def _read_history(header: list[str], lines: list[_Line], source: str) -> Tree:
    from reconbench.formats.programs import zombi

    read = zombi.history_in_table if header[:3] == _ZOMBI_HEADER else simphy.history_in_map
    return read([line.cells for line in lines], source)


def _has_families(header: Sequence[str], lines: list[_Line]) -> bool:
    """Whether the table has a column of families that is not empty."""
    if "family" not in header:
        return False
    column = header.index("family")
    return any(column < len(cells) and cells[column] for _, cells in lines)


def _common_ancestor(leaves: Collection[int], parent: list[int]) -> int:
    """In postorder, it is the first ancestor of the first leaf that comes after the last leaf."""
    node, last = min(leaves), max(leaves)
    while node < last:
        node = parent[node]
    return node


def _is_inner(node: int, parent: list[int]) -> bool:
    """In postorder, an inner node comes directly after its last child."""
    return parent[node - 1] == node


def _lines(text: str, separator: str) -> list[_Line]:
    """The lines that are not empty, split into cells. There are none if the text is not CSV."""
    csv.field_size_limit(2**31 - 1)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        lines = [_Line(reader.line_num, list(map(str.strip, cells))) for cells in reader]
    except csv.Error:
        return []
    if "'" in text:
        lines = [_Line(number, list(map(unmarked, cells))) for number, cells in lines]
    return [line for line in lines if any(line.cells)]
