"""The table that `compare` prints.

All values are computed before the first is written, so an undefined pair leaves no partial output.
Only the numbers are held; rows become text a block at a time.
"""

import math
from threading import Lock
from typing import IO, Any

import numpy as np

from reconbench.cli.reading import tree_title
from reconbench.errors import remark
from reconbench.formats.rows import text_cell
from reconbench.metrics.comparison import Block, Comparison
from reconbench.metrics.pairs import Pairs
from reconbench.progress import progress
from reconbench.trees.tree import Tree

COLUMNS = ("tree_a", "tree_b", "leaves", "metric", "parameter", "rooting")
_ROWS_PER_WRITE = 1 << 14


def _distance_cell(value: float) -> str:
    """With all its digits, unlike the cells of other tables."""
    return "NaN" if math.isnan(value) else f"{value:.15g}"


class Distances:
    def __init__(
        self, comparison: Comparison, trees: list[Tree], pairs: Pairs, threads: int | None
    ) -> None:
        self._requests, self._trees, self._pairs = comparison.requests, trees, pairs
        self._values = np.empty((len(self._requests), len(pairs)))
        # Views of one value, which take no memory, unless the pairs turn out to differ.
        self._leaves, lock = np.empty(0, np.int32), Lock()
        self._rooted = [np.empty(0, np.bool_)] * len(self._requests)
        with progress("Comparing", self._values.size) as advance:

            def store(block: Block) -> None:
                self._values[block.request, block.pairs] = block.values
                with lock:
                    self._leaves = self._with(self._leaves, block.pairs, block.leaves)
                    rooted = self._rooted[block.request]
                    self._rooted[block.request] = self._with(rooted, block.pairs, block.rooted)
                advance(len(block.values))

            comparison.run(trees, pairs, store, threads)
        self._numbers = {"value": self._values}
        for request, values in zip(self._requests, self._values, strict=True):
            if np.isnan(values.max()):
                remark(
                    f"{request.metric.name} is NaN where there is nothing to take a share of.",
                )

    def add_baseline(
        self, comparison: Comparison, shuffles: int, seed: int, threads: int | None
    ) -> None:
        from reconbench.metrics.baseline import baselines

        found = baselines(
            comparison, self._trees, self._pairs, self._values, shuffles, seed, threads
        )
        self._numbers |= zip(("baseline", "p_value"), found, strict=True)

    def _texts(self, block: slice) -> tuple[list[str], np.ndarray]:
        """The ends of the rows, and by request and pair which of them each row has."""
        if len(self._numbers) == 1:
            distinct, codes = np.unique(self._values[:, block], return_inverse=True)
            return list(map(_distance_cell, distinct.tolist())), codes
        columns = [
            map(_distance_cell, one[:, block].ravel().tolist()) for one in self._numbers.values()
        ]
        texts = list(map("\t".join, zip(*columns, strict=True)))
        return texts, np.arange(len(texts)).reshape(len(self._requests), -1)

    def _with(self, column: np.ndarray, pairs: slice, value: Any) -> np.ndarray:
        if not len(column):
            column = np.broadcast_to(column.dtype.type(np.ravel(value)[0]), len(self._pairs))
        if (column[pairs] != value).any():
            column = np.require(column, requirements="W")
            column[pairs] = value
        return column

    def write_rows(self, stream: IO[str]) -> None:
        titles = [text_cell(tree_title(tree)) for tree in self._trees]
        measures = [
            f"{metric.name}\t{settings.parameter_text(metric.parameter)}"
            for metric, settings in self._requests
        ]
        rootings = ("unrooted", "rooted")
        stream.write("\t".join([*COLUMNS, *self._numbers]) + "\n")
        with progress("Writing", 0 if stream.isatty() else len(self._pairs)) as advance:
            for block in self._pairs.slices(_ROWS_PER_WRITE):
                texts, codes = self._texts(block)
                rows = [""] * codes.size
                for request, measure in enumerate(measures):
                    columns = *self._pairs[block], self._leaves[block], self._rooted[request][block]
                    rows[request :: len(measures)] = [
                        f"{titles[a]}\t{titles[b]}\t{leaves}\t{measure}\t{rootings[rooted]}\t{texts[code]}\n"
                        for a, b, leaves, rooted, code in zip(
                            *(column.tolist() for column in (*columns, codes[request])), strict=True
                        )
                    ]
                stream.write("".join(rows))
                advance(block.stop - block.start)

    def square(self) -> np.ndarray:
        """The one request's values, for all pairs of the trees."""
        count = len(self._trees)
        if len(self._pairs) == count * count:
            return self._values.reshape(count, count)
        matrix = np.zeros((count, count))
        matrix[np.triu_indices(count, 1)] = self._values[0]
        return matrix + matrix.T

    def write_matrix(self, stream: IO[str], rows: list[Tree], columns: list[Tree]) -> None:
        (rooted,) = self._rooted
        if rooted.all() or not rooted.any():
            remark(f"the trees were compared as {'rooted' if rooted[0] else 'unrooted'}.")
        stream.write("\t".join(["tree", *(text_cell(tree_title(tree)) for tree in columns)]) + "\n")
        for tree, values in zip(rows, self._values.reshape(len(rows), -1), strict=True):
            cells = [text_cell(tree_title(tree)), *map(_distance_cell, values.tolist())]
            stream.write("\t".join(cells) + "\n")
