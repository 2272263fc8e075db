"""Whole commands on what users have: samples of trees, whole genomes, and many methods."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import numpy as np
import program_outputs as outputs
from measuring import (
    HERE,
    Result,
    Usage,
    column_of,
    command,
    in_turns,
    require_close,
    require_equal,
    timed,
)
from releases import BEFORE_STACKS, LAST_RELEASE, source_of

import reconbench as rb
from reconbench.families.reader import FamilyReader
from reconbench.trees.rooting import unrooted

_ONE_THREAD = "--threads", 1
_EARLIER = f"release {BEFORE_STACKS}"


def _against_release(
    work: str, column: str, target: float, ours: Sequence[object], theirs: Sequence[object] = ()
) -> Iterator[Result]:
    """CPU time, on one thread. `theirs` are the arguments, if the release needs others."""
    if (source := source_of(BEFORE_STACKS)) is None:
        return
    ours = [*ours, *_ONE_THREAD]
    earlier = command(*(theirs or ours), PYTHONPATH=source)
    if "compiling" in earlier.messages:
        earlier = command(*(theirs or ours), PYTHONPATH=source)
    # The release chose between equally good roots in another way, which moves a mean slightly.
    values = (column_of(one.output, column) for one in (command(*ours), earlier))
    require_equal(np.allclose(*values, rtol=1e-3, equal_nan=True), True, _EARLIER)
    (seconds,) = in_turns(3, lambda: command(*ours).cpu)
    yield Result(work, _EARLIER, seconds, earlier.cpu, target)


def first_score() -> Iterator[Result]:
    """The first run has an empty cache of kernels, as after an installation."""
    trees = HERE.parent / "resources" / "example" / "trees"
    sides = (trees / name for name in ("truth", "fasttree", "corrected"))
    arguments = "score", *sides, "--species-tree", trees / "species.nwk", "-m", "lrf"

    def first() -> float:
        with TemporaryDirectory() as cache:
            return command(*arguments, NUMBA_CACHE_DIR=cache).cpu

    times = in_turns(5, first, lambda: command(*arguments).cpu)
    yield Result("The README's `score`, first run", "a later run", *times, 2, False)


def ale() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder, few = Path(name), Path(name, "few")
        outputs.write_truth(folder, 1000)
        outputs.write_ale(folder / "ale", 1000)
        outputs.write_ale(few, 250)
        work = "on 1,000 families of ALE's, 100 trees each"
        events = "events", folder / "ale", "--by", "family"
        yield from _against_release(f"`events` {work}", "losses", 10, events, events)
        score = "score", folder / "truth", folder / "ale", "--species-tree", folder / "species.nwk"
        yield from _against_release(f"`score` {work}", "mean", 10, score)
        for arguments in (events, score):
            two, one = (command(*arguments, "--threads", threads).wall for threads in (2, 1))
            yield Result(f"`{arguments[0]}` of those, on 2 cores", "1 core", two, one, 1.5)
        memory = (command("events", own, *_ONE_THREAD).megabytes for own in (folder / "ale", few))
        yield Result(
            "Memory to list all their events", "a quarter of them", *memory, 1.2, False, "MB"
        )


def genomes() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        many, few = Path(name, "many"), Path(name, "few")
        outputs.write_ale(many, 1000)
        outputs.write_ale(few, 250)

        def table(folder: Path) -> Usage:
            return command("events", folder, "--by", "family,species", *_ONE_THREAD)

        ours = table(many)
        if source := source_of(LAST_RELEASE):

            def totals() -> Usage:
                return command("events", many, "--by", "species", *_ONE_THREAD, PYTHONPATH=source)

            against = f"`--by species` of release {LAST_RELEASE}"
            require_close(
                *(sum(column_of(one.output, "losses")) for one in (ours, totals())), against
            )
            times = in_turns(3, lambda: table(many).cpu, lambda: totals().cpu)
            yield Result("Ancestral genomes of 1,000 of ALE's samples", against, *times, 1.5, False)
        memory = table(many).megabytes, table(few).megabytes
        yield Result("Memory for those genomes", "a quarter of them", *memory, 1.2, False, "MB")


def alerax() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        outputs.write_alerax(Path(name), 100, 100)
        files, reader = list(Path(name).rglob("*.xml")), FamilyReader()

        def ours() -> int:
            return sum(len(family.trees) for family in reader.families(reader.listing([name])))

        def parser() -> int:
            return sum(ElementTree.parse(file) is not None for file in files)

        require_equal(ours(), parser(), "the XML parser")
        times = in_turns(5, lambda: timed(ours)[0], lambda: timed(parser)[0])
    work = "Reading a folder of AleRax's, a file"
    yield Result(work, "the bare XML parser", *(own / len(files) for own in times), 2, False)


def bootstraps() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        outputs.write_truth(folder, 100)
        outputs.write_bootstraps(folder / "plain", 100)
        score = (
            "score",
            folder / "truth",
            folder / "plain",
            "--species-tree",
            folder / "species.nwk",
        )
        yield from _against_release("`score` on 100 samples of 1,000 plain trees", "mean", 5, score)


def orthofinder() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        outputs.write_orthofinder(folder, 14_000)
        by_hand = [
            *("events", folder / outputs.ORTHOFINDER_TREES, "--by", "family"),
            *("--events", folder / outputs.ORTHOFINDER_TABLE),
            *("--species-tree", folder / outputs.ORTHOFINDER_SPECIES),
        ]
        work = "`events` on 14,000 families of OrthoFinder's"
        yield from _against_release(
            work, "losses", 5, ["events", folder, "--by", "family"], by_hand
        )


def many_methods() -> Iterator[Result]:
    """Each side is one file, with a named tree for each of 100 families."""
    with TemporaryDirectory() as name:
        outputs.write_truth(Path(name), 100)
        files = sorted(Path(name, "truth").iterdir())
        sides = [Path(name, f"side{number}.nhx") for number in range(34)]
        for side in sides:
            side.write_text("".join(f"{file.stem}: {file.read_text()}\n" for file in files))
        times = in_turns(
            3,
            lambda: command("score", *sides, "-m", "rf").cpu / 33,
            lambda: command("score", *sides[:-1], "-m", "rf").cpu / 32,
        )
    yield Result("`score` with 33 methods, a method", "32 methods", *times, 1.2, False)


def correction() -> Iterator[Result]:
    """Supports are uniform, so at 0.9 nearly the whole tree is one polytomy."""
    species, rng = outputs.species_tree(), np.random.default_rng(1)

    def seconds(genes: int) -> float:
        (shape,) = rb.random_trees(genes, seed=rng)
        names = [
            f"{rng.choice(species.leaf_names)}_{node}" if is_leaf else f"{rng.random():.3f}"
            for node, is_leaf in enumerate(shape.is_leaf)
        ]
        tree = unrooted(rb.Tree.from_parents(shape.parent, names))
        return timed(rb.reconcile, tree, species, correct=0.9)[0]

    times = in_turns(5, lambda: seconds(5000), lambda: seconds(500))
    yield Result("Correcting an unrooted tree of 5,000 genes", "500 genes", *times, 20, False)
