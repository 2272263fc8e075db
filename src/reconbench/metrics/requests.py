"""A metric with its settings: checking that it is defined on a forest, and loading it."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from reconbench.base.advice import OptionAdvice
from reconbench.base.errors import InputError
from reconbench.base.kernels import expect_steps
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.metrics.table import SHARES, Metric
from reconbench.reconciliation.embedded import embedded_species_tree
from reconbench.trees.names import Indices
from reconbench.trees.tree import Tree


class Request(NamedTuple):
    metric: Metric
    settings: Settings

    @property
    def needs_equal_leaves(self) -> bool:
        if self.metric.is_event_score:
            return self.settings.matches_genes
        if self.settings.overlapping and self.metric.takes_overlap:
            return False
        return self.metric.needs_equal_leaves

    @property
    def lacks_species_tree(self) -> bool:
        """Whether the species tree must be taken from the trees' own files."""
        return self.metric.needs_species_tree and self.settings.species_tree is None


def settings_with_species_tree(
    settings: Settings, trees: Sequence[Tree], needed_by: str
) -> Settings:
    species_tree = settings.species_tree or embedded_species_tree(trees, needed_by)
    return replace(settings, species_tree=species_tree)


@cache
def _load(function: str) -> Callable[[Forest, Settings], PairFunction]:
    module, name = function.split(".")
    return getattr(importlib.import_module(f"reconbench.metrics.distances.{module}"), name)


def refuse_unrooted(trees: Sequence[Tree], needed_by: str) -> NoReturn:
    """Say why a comparison has no root: a tree has none, or the user asked to ignore it."""
    unrooted = next((tree for tree in trees if not tree.rooted), None)
    if unrooted is None:
        raise InputError(
            f"{needed_by} is defined for rooted trees only.",
            OptionAdvice("Leave out {}.", ("--unrooted",), in_python="Leave out rooted=False."),
        )
    raise InputError(
        f"{unrooted.place} is unrooted, and {needed_by} is defined for rooted trees.",
        OptionAdvice(
            "Take the root as written with {}.",
            ("--rooted",),
            in_python="Take the root as written with rooted=True, or root the tree first.",
        ),
        OptionAdvice("Or find one with {}.", ("--root",)),
    )


def checked_settings(request: Request, forest: Forest) -> Settings:
    """Refuse a forest that the metric is not defined on, and find its species tree."""
    metric, settings = request
    if metric.needs_events:
        forest.require_events(metric.name)
    if metric.needs_root and not forest.rooted:
        refuse_unrooted(forest.trees, metric.name)
    if metric.max_leaves is not None and forest.leaves > metric.max_leaves:
        raise InputError(
            f"{forest.trees[0].place} has {forest.leaves:,} leaves, and {metric.name} takes trees "
            f"of at most {metric.max_leaves:,}.",
            f"Use {metric.beyond_limit}.",
        )
    if not metric.linear:
        expect_steps(forest.pairs * forest.leaves**2 * (10 if metric.cost == "cubic" else 1))
    if metric.needs_species_tree:
        return settings_with_species_tree(settings, forest.trees, metric.name)
    return settings


def prepare_counts(request: Request, forest: Forest) -> PairFunction:
    """Make the function that gives a score's counts, in a row for each pair.

    They are its numerator, its denominator, what the first tree has, and what the second has.
    """
    counts = _load(request.metric.function)(forest, checked_settings(request, forest))
    share = SHARES[request.metric.share]
    weights = np.array([share.numerator, share.denominator, (0, 1, 0), (0, 0, 1)], np.float64).T
    return lambda first, second: (counts(first, second)[:, :, None] * weights).sum(axis=1)


def _ratios(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """Divide each numerator by its denominator. The result is NaN where the denominator is 0."""
    above, below, _, _ = counts.T
    return np.divide(above, below, out=np.full(len(counts), np.nan), where=below > 0)


def prepare(request: Request, forest: Forest) -> PairFunction:
    """Check that the request is defined on the forest, and make the function that computes it."""
    if request.metric.share:
        counts = prepare_counts(request, forest)
        return lambda first, second: _ratios(counts(first, second))
    forest = forest.unrooted if request.metric.ignores_root else forest
    settings = checked_settings(request, forest)
    values = _load(request.metric.function)(forest, settings)
    if not settings.normalize:
        return values
    divisor = _load(f"{request.metric.function}_divisor")(forest, settings)

    def normalised(first: Indices, second: Indices) -> NDArray[np.float64]:
        distances = values(first, second)
        zeros = np.zeros(len(first))
        return np.divide(distances, divisor(first, second), out=zeros, where=distances != 0)

    return normalised
