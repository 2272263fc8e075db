"""Which trees of one file are one family."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from reconbench.advice import OptionAdvice
from reconbench.errors import notice
from reconbench.families.sources import FAMILIES, SAMPLES, TreesAre
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

TAKE_AS_FAMILIES = OptionAdvice(
    "If each tree is a family, give {}.",
    ("--trees families",),
    in_python="If each tree is a family, give trees='families'.",
)
TAKE_AS_SAMPLES = OptionAdvice(
    "If its trees are one sample, give {}.",
    ("--trees samples",),
    in_python="If its trees are one sample, give trees='samples'.",
)

_SAMPLE_FORMATS = ("ale", "ale-dated", "alerax")
# As MrBayes, BEAST and PAUP's bootstraps name their trees.
_SAMPLE_NAME = re.compile(r"(gen\.|rep\.|STATE_|B_)\d+")
# Names that a format demands, and that programs make up.
_MADE_UP_NAME = re.compile(r"(?i)(tree|paup|untitled)[_. ]?\d*")
_NAMING_FORMATS = ("nexus", "phyloxml", "recphyloxml", "nexml")
_TREERECS_SOLUTION = re.compile(r" tree \d+\Z")


class Group(NamedTuple):
    """One family's trees. It has no `name` if it is the whole file, or is known by its place."""

    name: str
    positions: Sequence[int]

    def called(self, stem: str, number: int) -> str:
        return self.name or f"{stem}:{number}"


def own_name(tree: Tree) -> str:
    """The name that its file gives to its family, or ""."""
    if tree.format == "treerecs":
        return _TREERECS_SOLUTION.sub("", tree.name)
    is_made_up = tree.format in _NAMING_FORMATS and _MADE_UP_NAME.fullmatch(tree.name)
    return "" if is_made_up or tree.format == "ranger-dtl" else tree.name


def is_stated_sample(trees: Sequence[Tree]) -> bool:
    """Whether the file itself says that its trees are one sample."""
    if trees[0].format in _SAMPLE_FORMATS:
        return have_same_leaves(trees)
    if trees[0].format in _NAMING_FORMATS and all(_SAMPLE_NAME.fullmatch(t.name) for t in trees):
        return have_same_leaves(trees)
    is_weighted = any(tree.weight is not None for tree in trees)
    # What we write has the family's name on each tree, and another program's NEXUS has not.
    names = {own_name(tree) for tree in trees}
    return is_weighted and len(names) in (1, len(trees)) and have_same_leaves(trees)


def have_same_leaves(trees: Sequence[Tree]) -> bool:
    if len(trees) == 1:
        return True
    genes = trees[0].names.take(trees[0].leaves)
    # A file of many families shows it at once.
    return all(
        Stack(part).match_leaves(genes).fits.all() for part in (trees[1:2], trees[2:]) if part
    )


def notice_sample(tree: Tree) -> None:
    notice(
        "taken_as_sample",
        "its trees were taken as a sample of one family, since they all have the same leaves.",
        TAKE_AS_FAMILIES,
        place=tree.source,
    )


def split(trees: Sequence[Tree], trees_are: TreesAre) -> list[Group]:
    """In the order of each family's first tree."""
    everything = [Group("", range(len(trees)))]
    if len(trees) == 1 or trees_are == SAMPLES:
        return everything
    if trees_are == FAMILIES:
        names = [own_name(tree) or tree.name for tree in trees]
        are_distinct = len(set(names) - {""}) == len(names)
        return [Group(name if are_distinct else "", [at]) for at, name in enumerate(names)]
    if is_stated_sample(trees):
        return everything
    named: dict[str, list[int]] = {}
    for at, tree in enumerate(trees):
        named.setdefault(own_name(tree), []).append(at)
    if "" not in named and all(
        have_same_leaves([trees[at] for at in own]) for own in named.values()
    ):
        if len(named) < len(trees):
            notice(
                "same_name",
                "trees with the same name were taken as a sample of one family.",
                TAKE_AS_FAMILIES,
                place=trees[0].source,
            )
        return [Group(*entry) for entry in named.items()] if len(named) > 1 else everything
    if named.keys() == {""} and have_same_leaves(trees):
        notice_sample(trees[0])
        return everything
    return [Group("", [at]) for at in range(len(trees))]
