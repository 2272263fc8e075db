"""The library's way to list or count the events of many families."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reconbench.base.argument_types import NUMBER, PATH, listed, require_if_given
from reconbench.base.errors import distinct_notices
from reconbench.base.files import protecting_inputs
from reconbench.evaluation.arguments import processes_for, require_choice
from reconbench.evaluation.groupings import GROUPINGS
from reconbench.families.family import Families, SpeciesMaps
from reconbench.families.sources import TreesAre
from reconbench.formats.text import StrPath
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd


def count_events(
    source: Families | Sequence[StrPath],
    by: str = "event",
    species_tree: Tree | StrPath | None = None,
    *,
    species_map: SpeciesMaps | None = None,
    species_regex: str | None = None,
    events: StrPath | None = None,
    trees: TreesAre = None,
    burnin: float = 0,
    costs: Sequence[float] = (2, 3, 1),
    threads: int | None = None,
    species_output: StrPath | None = None,
) -> pd.DataFrame:
    """List or count the duplications, transfers and losses of many families.

    The result is the table of `reconbench events`. If a family has a sample of trees, its counts
    are the means over the sample. The totals are sums over the families. A tree with no events is
    first reconciled by duplications and losses, with a notice.

    Args:
        source: The families, in any form that `read_families` takes.
        by: What a row stands for: an "event", a "family", a "species", or a "transfer", which is a
            pair of a donor and a recipient. "family,species" and "family,transfer" give the last
            two tables for each family. Those by species hold the ancestral genomes.
        species_tree: The species tree, or its file. It is needed unless one comes with the trees.
        species_map: Each gene's species, in a file, a mapping or a Series, as for `read_families`.
        species_regex: A regular expression whose first group finds the species in a gene's name.
        events: A table of events, or a folder or a pattern with one for each family.
        trees: Whether the trees of a file or list are different "families", or "samples" of one.
        burnin: How many trees to drop from the start of each sample. A value below 1 is a share.
        costs: The costs of a duplication, a transfer and a loss, for the column `cost`.
        threads: The number of processes. The default is one for each core.
        species_output: A file to which the species tree is written as NHX. It has the names that
            the tables use, and the values of the table by "species" as tags.

    Returns:
        A pandas DataFrame. A count that is not known is NaN, as are the losses of a family whose
        labels fit no history.

    Raises:
        InputError: If an argument is not valid, if a family cannot be read, or if there is no
            species tree.

    Example:
        >>> (species,) = rb.parse_trees("((a,b)ab,c)abc;")
        >>> kinase, opsin = rb.parse_trees("(((a_1,a_2)D,b_1)S,c_1)S; (a_3,c_2)S;")
        >>> table = rb.count_events({"kinase": kinase, "opsin": opsin}, "family", species)
        >>> table[["family", "duplications", "losses"]]
           family  duplications  losses
        0  kinase           1.0     0.0
        1   opsin           0.0     1.0
        >>> table = rb.count_events({"opsin": opsin}, "family,species", species)
        >>> dict(zip(table.species, table.copies))
        {'a': 1.0, 'b': 0.0, 'ab': 1.0, 'c': 1.0, 'abc': 1.0}
    """
    import pandas as pd

    from reconbench.evaluation.event_counter import EventCounter
    from reconbench.families.reader import FamilyReader
    from reconbench.formats.species_counts import write_species_counts
    from reconbench.reconciliation.reconcile import checked_costs

    require_choice("by", by, GROUPINGS)
    require_if_given(PATH, species_output=species_output)
    processes = processes_for(threads)
    prices = checked_costs(listed(NUMBER, "costs", costs))
    with distinct_notices(), protecting_inputs():
        reader = FamilyReader(
            trees,
            burnin,
            species_tree=species_tree,
            species_map=species_map,
            species_regex=species_regex,
            events=events,
        )
        counter = EventCounter(reader, GROUPINGS[by], prices, adds_up=species_output is not None)
        rows = list(counter.rows(reader.listing(source), processes))
        if species_output is not None and counter.tally:
            write_species_counts(species_output, counter.tally)
    columns = GROUPINGS[by].columns
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)
