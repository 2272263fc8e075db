"""A table with a column of Newick, as PhylomeDB, eggNOG and our own trees.tsv have."""

import csv
import io
import re

from reconbench.errors import InputError, notice
from reconbench.formats.newick import build_trees, scan_or_refuse
from reconbench.formats.rows import unmarked
from reconbench.trees.tree import Tree

_NEWICK = re.compile(r"(\[&[RU]\] ?)?\(")


def read(data: bytes, source: str) -> list[Tree] | None:
    """A tree for each row, named by its first cell."""
    csv.field_size_limit(2**31 - 1)
    text = io.StringIO(data.decode(), newline="")
    reader = csv.reader(text, delimiter="\t" if b"\t" in data else ",")
    lines: list[str] = []
    titles: list[str] = []
    try:
        for cells in reader:
            if not "".join(cells).strip():
                continue
            trees = [cell.strip() for cell in cells[1:] if _NEWICK.match(cell.strip())]
            if not titles and (cells[0].lstrip().startswith(("[", "(")) or len(cells) < 2):
                if cells[0].startswith("#"):
                    continue
                return None
            if titles and not trees:
                raise InputError("this row has no tree.", place=f"{source}, line {reader.line_num}")
            if len(trees) > 1:
                notice(
                    "several_columns",
                    "the table has several columns of trees, and only the last was read.",
                    place=source,
                )
            if trees:
                # Empty lines keep each tree on its row's line, which errors will give.
                lines += [""] * (reader.line_num - 1 - len(lines))
                lines.append(trees[-1].removesuffix(";") + ";")
                titles.append(unmarked(cells[0]))
    except csv.Error:
        return None
    newick = "\n".join(lines).encode()
    scan = scan_or_refuse(newick, newick, source)
    if len(scan.trees) - 1 != len(titles):
        raise InputError("a cell holds more than one tree.", "Give each its own row.", place=source)
    return build_trees(scan, source, events=True, titles=titles) if titles else None
