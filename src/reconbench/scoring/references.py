"""Checking each family's true tree, and bringing it into the form in which it is compared."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from reconbench.base.advice import GIVE_SPECIES_TREE
from reconbench.base.errors import InputError, some_of
from reconbench.families.family import Family
from reconbench.families.splitting import TAKE_AS_FAMILIES
from reconbench.metrics.api import distance
from reconbench.metrics.table import Metric
from reconbench.reconciliation.completing import TreeSettings
from reconbench.reconciliation.placing import in_species_tree
from reconbench.scoring.attempts import Attempt, attempts
from reconbench.scoring.chosen_metrics import Needs
from reconbench.scoring.readying import ADDED_KINDS, bearing_on, readied, what_is_stated
from reconbench.scoring.rows import BAD_INPUT, MIN_GENES, TOO_FEW_GENES, FamilyRow, as_guesses
from reconbench.scoring.species_trees import as_blind_as, with_inner_names
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree


class Truth(NamedTuple):
    """What was read or simulated of a family."""

    tree: Tree
    species_tree: Tree | None = None  # without one, that of the tree's own file is used
    gene_tree: Tree | None = None  # given only if `tree` is a locus tree
    is_known: bool = True  # if False, `tree` is not the true tree, and only names the genes

    @property
    def species_tree_in_use(self) -> Tree | None:
        if self.species_tree is None and self.tree.species_tree is not None:
            return as_blind_as(self.tree, with_inner_names(self.tree.species_tree))
        return as_blind_as(self.tree, self.species_tree)


class Reference(NamedTuple):
    """The true tree of a family, ready to be compared.

    `rooted` is what its file said. `tree` may have been rooted since, if its events need a root.
    """

    tree: Tree
    species_tree: Tree | None
    rooted: bool
    gene_tree: Tree | None = None  # given only if `tree` is a locus tree
    is_known: bool = True  # if False, `tree` is a star, which only says which genes there are

    @property
    def topology(self) -> Tree:
        return self.gene_tree or self.tree

    def with_salt(self, salt: str | None) -> "Reference":
        """The same reference, under which ties are broken as in another run. None keeps its own."""
        if salt is None or salt == self.tree.salt:
            return self
        tree = self.tree.replace(salt=salt)
        return self._replace(tree=tree, species_tree=as_blind_as(tree, self.species_tree))

    def discordance(self) -> float:
        """The normalised RF between the gene tree and the locus tree, as unrooted trees."""
        if self.gene_tree is None:
            return math.nan
        return distance(self.gene_tree, self.tree, "rf", rooted=False, normalize=True)

    def truth_for(self, metric: Metric) -> Tree:
        return self.tree if metric.needs_events or metric.needs_species_tree else self.topology


class CheckedFamily(NamedTuple):
    """A family's row of families.tsv. It has a reference if the row says that it is included."""

    row: FamilyRow
    reference: Reference | None = None


def leaf_difference(found: Sequence[str], expected: Sequence[str]) -> str:
    """Say how the names differ, as in "lacks 'a' and adds 'b'". Return "" if they do not."""
    missing, extra = Counter(expected) - Counter(found), Counter(found) - Counter(expected)
    parts = {"lacks": missing, "adds": extra}
    return " and ".join(
        f"{verb} {some_of(sorted(names))}" for verb, names in parts.items() if names
    )


def only_tree(family: Family) -> Tree:
    """A reference is one tree, in which each gene has a name of its own."""
    tree, *others = family.trees
    if others:
        raise InputError(
            f"the reference holds {len(others) + 1} trees for one family.",
            "Give one reference tree for each family.",
            TAKE_AS_FAMILIES,
            place=tree.source,
        )
    if tree.repeated_leaves:
        raise InputError(
            f"the reference tree has {some_of(tree.repeated_leaves)} more than once.",
            "Give each gene one leaf.",
            place=tree.place,
        )
    return tree


def star_of(genes: Sequence[str], species: Sequence[str] | None = None, source: str = "") -> Tree:
    return Tree.from_parents(
        [-1, *[0] * len(genes)],
        ["", *genes],
        species=None if species is None else ["", *species],
        declared_rooted=False,
        source=source,
    )


def _stand_in(truth: Truth) -> Reference:
    """A reference that has only the genes and their species."""
    tree, species_tree = truth.tree, truth.species_tree_in_use
    if species_tree is None:
        raise InputError("the diagnostics need a species tree.", GIVE_SPECIES_TREE)
    star = star_of(tree.leaf_names, list(tree.species.take(tree.leaves)), tree.source)
    return Reference(
        in_species_tree(star, species_tree), species_tree, rooted=False, is_known=False
    )


def _group_of(truth: Truth) -> Hashable:
    return truth.is_known, truth.species_tree_in_use, what_is_stated(truth.tree)


def _references(group: Sequence[Truth], needs: Needs) -> list[Reference]:
    if not group[0].is_known:
        return list(map(_stand_in, group))
    species_tree = group[0].species_tree_in_use
    stack = Stack([truth.tree for truth in group])
    if species_tree is None and needs.species_tree:
        raise InputError(f"{needs.species_tree} needs a species tree, and none is given.")
    if species_tree is None and needs.species and not stack.species.given[stack.leaves].all():
        raise InputError(
            f"{needs.species} needs each gene's species.", "Give a map or a species tree."
        )
    trees = readied(stack, species_tree, needs, TreeSettings()).trees
    return [
        Reference(tree, species_tree, rooted=truth.tree.rooted, gene_tree=truth.gene_tree)
        for truth, tree in zip(group, trees, strict=True)
    ]


def _described(row: FamilyRow, read: Attempt[Truth], needs: Needs) -> FamilyRow:
    row = row._replace(guesses=as_guesses(bearing_on(needs, read.notices)))
    if read.result is None:
        return row._replace(status=BAD_INPUT, message=str(read.error))
    tree = read.result.tree
    row = row._replace(genes=len(tree.leaves))
    if read.result.is_known:
        rooting = "rooted" if tree.rooted else "unrooted"
        row = row._replace(rooting=rooting, own_events=tree.has_events)
    return row._replace(status=TOO_FEW_GENES) if row.genes < MIN_GENES else row


def checked_families(
    rows: Sequence[FamilyRow], read: Sequence[Attempt[Truth]], needs: Needs
) -> list[CheckedFamily]:
    """Fill in each family's row, and make its reference if it can be scored."""
    rows = [_described(row, one, needs) for row, one in zip(rows, read, strict=True)]
    checked = list(map(CheckedFamily, rows))
    usable = {
        at: one.result for at, one in enumerate(read) if one.result and rows[at].genes >= MIN_GENES
    }
    made = attempts(
        lambda group: _references(group, needs), list(usable.values()), _group_of, ADDED_KINDS
    )
    for at, one in zip(usable, made, strict=True):
        guesses = as_guesses(bearing_on(needs, one.notices), rows[at].guesses)
        if one.result is None:
            row = rows[at]._replace(guesses=guesses, status=BAD_INPUT, message=str(one.error))
        else:
            row = rows[at]._replace(guesses=guesses, discordance=one.result.discordance())
        checked[at] = CheckedFamily(row, one.result)
    return checked
