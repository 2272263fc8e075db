"""The species tree as NHX, with the names that the tables of counts use, and their values."""

import math

from reconbench.base.files import atomic_write
from reconbench.formats.rows import cell_of
from reconbench.formats.text import StrPath
from reconbench.reconciliation.tally import SpeciesRow, Tally
from reconbench.trees.names import Names
from reconbench.trees.tags import nhx_comment
from reconbench.trees.tree import Tree


def _tags(row: SpeciesRow) -> str:
    """A value that is not known gets no tag."""
    values = zip(SpeciesRow._fields[1:], row[1:], strict=True)
    return nhx_comment({key: cell_of(value) for key, value in values if not math.isnan(value)})


def write_species_counts(path: StrPath, tally: Tally) -> None:
    """Each name is in `S=` too, because viewers take a label such as 280 for a support value."""
    shape = tally.species_tree
    rows = tally.species_rows()[: len(shape.parent)]
    names = Names.of(row.species for row in rows)
    tagged = Tree(
        shape.parent, names, length=shape.length, species=names, comments=Names.of(map(_tags, rows))
    )
    with atomic_write(path) as file:
        file.write(f"{tagged.to_nhx()}\n")
