"""Reading the sides that `compare` and `explain` set against each other."""

from collections.abc import Sequence
from typing import NamedTuple

from reconbench.cli.reading import TreeReader, require_one_stdin
from reconbench.errors import InputError
from reconbench.families.sources import Listing, Source
from reconbench.families.tables_of_sides import by_side, with_tables
from reconbench.trees.supports import collapsed
from reconbench.trees.tree import Tree


class Preparation(NamedTuple):
    """What is done to the trees before they are compared."""

    rooted: bool | None
    root: str | None
    label_from: str
    collapse: float | None = None


def listed_sides(
    reader: TreeReader, paths: Sequence[Sequence[str]], events: Sequence[str]
) -> list[Listing]:
    """One side, or two, which a table of `events` may name as A and B."""
    require_one_stdin([path for side in paths for path in side])
    names = ["A", "B"][: len(paths)]
    tables = by_side(events, names)
    sides = {
        name: reader.listing(side, list(tables.values()))
        for name, side in zip(names, paths, strict=True)
    }
    return list(with_tables(reader.reader, sides, tables).values())


def paired_by_name(reader: TreeReader, sides: Sequence[Listing]) -> list[list[Tree]]:
    def only_tree(source: Source) -> Tree:
        tree, *others = reader.reader.family(source).trees
        if others:
            raise InputError(
                f"the family {source.name!r} has {len(others) + 1} trees, and a pair takes one.",
                "For samples, use `reconbench score`.",
                place=tree.source,
            )
        return tree

    first, second = map(reader.reader.expanded, sides)
    partners = reader.reader.paired(first, second)
    own = [source for source in first.sources if source.name in partners]
    return [list(map(only_tree, sources)) for sources in (own, partners.values())]


def prepared(reader: TreeReader, sides: list[list[Tree]], asked: Preparation) -> list[list[Tree]]:
    sources = asked.label_from.split(",")
    if len(sources) not in (1, len(sides)):
        raise InputError(
            f"{asked.label_from!r} names too many sources of events.",
            "Give one source, or one for each file.",
        )
    if asked.collapse is not None:
        stays_unrooted = asked.rooted is None and not asked.root
        meets_unrooted = any(not tree.rooted for trees in sides for tree in trees)
        as_unrooted = asked.rooted is False or (stays_unrooted and meets_unrooted)
        sides = collapsed(sides, asked.collapse, as_unrooted)

    def ready(tree: Tree, source: str) -> Tree:
        if not tree.rooted and asked.root:
            tree = reader.rooted(tree, asked.root)
        elif not tree.rooted and asked.rooted:
            tree = tree.replace(declared_rooted=True)
        return reader.labelled(tree, source)

    return [
        [ready(tree, source) for tree in trees]
        for trees, source in zip(sides, sources * len(sides), strict=False)
    ]
