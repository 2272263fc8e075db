"""`reconbench simulate`: the seeded generators."""

from __future__ import annotations

import re
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reconbench.cli.options import force_option, output_option, write_lines
from reconbench.errors import InputError, remark

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

_PROBABILITY = click.FloatRange(0, 1)

_count = click.option(
    "--count", type=click.IntRange(min=1), default=1, help="How many trees to write."
)
_seed = click.option(
    "--seed",
    type=click.IntRange(min=0),
    help="The same seed gives the same trees. Without it, one is drawn and shown on stderr.",
)


@click.group(name="simulate", context_settings={"show_default": True})
def command() -> None:
    """Make random trees, edits, reconciliations and whole gene families.

    All but `families` write one tree a line, in Newick, with NHX tags for events and species.

    \b
    Examples:
      reconbench simulate trees 50 --duplication 0.2 --seed 1 -o tree.nhx
      reconbench simulate edits tree.nhx --edits 5 --count 10 --seed 1
      reconbench simulate species-tree 10 --seed 1 -o species.nwk
      reconbench simulate reconciliations species.nwk --genes 1-5 --count 50 --seed 1
      reconbench simulate families data --species 12 --set transfer_rate=0.2 --seed 1
    """


@command.command()
@click.argument("leaves", type=click.IntRange(min=1))
@click.option(
    "--duplication",
    type=_PROBABILITY,
    help="Give inner nodes events: a duplication with this probability, else a speciation.",
)
@_count
@_seed
@output_option
def trees(
    leaves: int, duplication: float | None, count: int, seed: int | None, output: str | None
) -> None:
    """Rooted binary trees, all equally likely.

    The leaves are named t1, t2 and so on, up to LEAVES.
    """
    from reconbench.simulate.uniform import random_trees

    _write(random_trees(leaves, count, duplication=duplication, seed=_chosen(seed)), output)


@command.command()
@click.argument("file")
@click.option("--edits", type=click.IntRange(min=0), required=True, help="Edits to each copy.")
@click.option(
    "--model",
    type=click.Choice(["lrf", "elrf"]),
    default="lrf",
    help="Under elrf, only edges between equal events come and go.",
)
@click.option(
    "--relabel", type=_PROBABILITY, default=0.3, help="The chance that an edit changes an event."
)
@click.option(
    "--rooted/--unrooted", default=None, help="How to take the trees, whatever the file says."
)
@_count
@_seed
@output_option
def edits(
    file: str,
    edits: int,
    model: str,
    relabel: float,
    rooted: bool | None,
    count: int,
    seed: int | None,
    output: str | None,
) -> None:
    """Randomly edited copies of labelled trees.

    Writes --count copies of each tree in FILE. An edit relabels, deletes or inserts an inner
    node, so the LRF distance from a copy to its original is at most --edits.
    """
    from reconbench.formats import read_tree_file
    from reconbench.simulate.arguments import generator
    from reconbench.simulate.edits import random_edits

    originals = read_tree_file(file)
    rng = generator(_chosen(seed))
    copies = [
        random_edits(tree, edits, model=model, relabel=relabel, rooted=rooted, seed=rng)
        for tree in originals
        for _ in range(count)
    ]
    _write(copies, output)


@command.command(name="species-tree")
@click.argument("species", type=click.IntRange(min=2))
@_seed
@output_option
def species_tree(species: int, seed: int | None, output: str | None) -> None:
    """A species tree under the innovation model.

    The leaves are named S1, S2 and so on, up to SPECIES.
    """
    from reconbench.simulate.species_trees import random_species_tree

    _write([random_species_tree(species, seed=_chosen(seed))], output)


@command.command()
@click.argument("species_tree")
@click.option(
    "--genes",
    metavar="N|LOW-HIGH",
    default="1-5",
    help="Genes per species: a number, or a range from which each species draws once.",
)
@click.option(
    "--decay",
    type=click.FloatRange(min=0),
    default=0.7,
    help="Subtrees whose species are d edges apart join with weight exp(-decay * d).",
)
@click.option(
    "--speciation",
    type=_PROBABILITY,
    default=0.5,
    help="The chance that a node which could be a speciation is one.",
)
@_count
@_seed
@output_option
def reconciliations(
    species_tree: str,
    genes: str,
    decay: float,
    speciation: float,
    count: int,
    seed: int | None,
    output: str | None,
) -> None:
    """Gene trees reconciled with a species tree.

    All have the same genes, so any two can be compared. SPECIES_TREE is a file with one tree.
    """
    from reconbench.formats import read_species_tree
    from reconbench.simulate.reconciliations import random_reconciliations

    if not (bounds := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", genes)):
        raise InputError(f"--genes takes a number or a range such as 1-5, not {genes!r}.")
    tree = read_species_tree(species_tree)
    numbers = (int(bounds[1]), int(bounds[2] or bounds[1]))
    _write(
        random_reconciliations(
            tree, numbers, count, decay=decay, speciation=speciation, seed=_chosen(seed)
        ),
        output,
    )


@command.command()
@click.argument("folder", type=click.Path(path_type=Path, file_okay=False))
@click.option("--species", type=click.IntRange(min=2), default=20)
@click.option("--families", "count", type=click.IntRange(min=1), default=30)
@click.option(
    "--set",
    "changes",
    metavar="KEY=VALUE",
    multiple=True,
    help="A key of the config's simulation section, such as transfer_rate=0.1. May be repeated.",
)
@click.option(
    "--species-tree-error",
    type=click.FloatRange(0, 0.9),
    default=0,
    help="Also write a species tree that is this far from the true one, in normalised RF.",
)
@_seed
@force_option("files in FOLDER that have the same names")
def families(
    folder: Path,
    species: int,
    count: int,
    changes: tuple[str, ...],
    species_tree_error: float,
    seed: int | None,
) -> None:
    """Gene families with their true histories and sequences, in a new FOLDER.

    They are those of the benchmark study with the same settings and seed.
    """
    from reconbench.pipeline.config import load_config
    from reconbench.studies.benchmark.config import BenchmarkConfig
    from reconbench.studies.benchmark.data_set import write_data_set

    simulation = dict(change.partition("=")[::2] for change in changes)
    section = {"species": species, "families": count, "species_tree_error": species_tree_error}
    config = load_config({"seed": _chosen(seed), "benchmark": section | {"simulation": simulation}})
    written = write_data_set(BenchmarkConfig.of(config), folder)
    click.echo(
        f"Wrote {written} of {count} families to {folder}; any others died out, or have under 3 "
        f"genes.",
        err=True,
    )


def _chosen(seed: int | None) -> int:
    if seed is None:
        seed = secrets.randbits(32)
        remark(f"--seed {seed} gives these trees again.")
    return seed


def _write(trees: Iterable[Tree], output: str | None) -> None:
    write_lines(output, (tree.to_nhx() for tree in trees))
