"""The table that `compare` prints.

All values are computed before the first is written, so an undefined pair leaves no partial output.
Only the numbers are held; rows become text a block at a time.
"""

from typing import IO

import numpy as np

from reconbench.cli.options import number_text, table_cell
from reconbench.cli.progress import progress
from reconbench.cli.reading import tree_title
from reconbench.errors import notice
from reconbench.metrics.comparison import Block, Comparison
from reconbench.metrics.pairs import Pairs
from reconbench.trees.tree import Tree

COLUMNS = ("tree_a", "tree_b", "leaves", "metric", "parameter", "rooting", "value")
_ROWS_PER_WRITE = 1 << 14


class Distances:
    def __init__(
        self, comparison: Comparison, trees: list[Tree], pairs: Pairs, threads: int | None
    ) -> None:
        self._requests, self._trees, self._pairs = comparison.requests, trees, pairs
        self._values = np.empty((len(self._requests), len(pairs)))
        # Views of one value, which take no memory, unless the pairs turn out to differ.
        self._leaves, self._rooted = np.empty(0, np.int32), np.empty(0, np.bool_)
        with progress("Comparing", self._values.size) as advance:

            def store(block: Block) -> None:
                self._values[block.request, block.pairs] = block.values
                self._leaves = self._with(self._leaves, block.pairs, block.forest.leaves)
                self._rooted = self._with(self._rooted, block.pairs, block.forest.rooted)
                advance(len(block.values))

            comparison.run(trees, pairs, store, threads)
        for request, values in zip(self._requests, self._values, strict=True):
            if np.isnan(values.max()):
                notice(f"{request.metric.name} is NaN where there is nothing to take a share of.")

    def _with(self, column: np.ndarray, pairs: slice, value: int) -> np.ndarray:
        if not len(column):
            return np.broadcast_to(column.dtype.type(value), len(self._pairs))
        if column[pairs.start] != value:
            column = np.require(column, requirements="W")
            column[pairs] = value
        return column

    def write_rows(self, stream: IO[str]) -> None:
        titles = [table_cell(tree_title(tree)) for tree in self._trees]
        measures = [
            f"{metric.name}\t{settings.parameter_text(metric.parameter)}"
            for metric, settings in self._requests
        ]
        rootings = ("unrooted", "rooted")
        stream.write("\t".join(COLUMNS) + "\n")
        with progress("Writing", 0 if stream.isatty() else len(self._pairs)) as advance:
            for block in self._pairs.slices(_ROWS_PER_WRITE):
                columns = (*self._pairs[block], self._leaves[block], self._rooted[block])
                distinct, codes = np.unique(self._values[:, block], return_inverse=True)
                texts = [number_text(value) for value in distinct.tolist()]
                rows = [""] * codes.size
                for request, measure in enumerate(measures):
                    rows[request :: len(measures)] = [
                        f"{titles[a]}\t{titles[b]}\t{leaves}\t{measure}\t{rootings[rooted]}\t{texts[code]}\n"
                        for a, b, leaves, rooted, code in zip(
                            *(column.tolist() for column in (*columns, codes[request])), strict=True
                        )
                    ]
                stream.write("".join(rows))
                advance(block.stop - block.start)

    def write_matrix(self, stream: IO[str], rows: list[Tree], columns: list[Tree]) -> None:
        if self._rooted.all() or not self._rooted.any():
            notice(f"the trees were compared as {'rooted' if self._rooted[0] else 'unrooted'}.")
        stream.write(
            "\t".join(["tree", *(table_cell(tree_title(tree)) for tree in columns)]) + "\n"
        )
        for tree, values in zip(rows, self._values.reshape(len(rows), -1), strict=True):
            cells = [table_cell(tree_title(tree)), *map(number_text, values.tolist())]
            stream.write("\t".join(cells) + "\n")
