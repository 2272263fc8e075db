"""Exact distances between labelled and reconciled gene trees.

The names below are the public interface. Each loads on first use, so that importing is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from reconbench.errors import InputError as InputError

if TYPE_CHECKING:
    from reconbench.explanations.explanation import explain as explain
    from reconbench.formats import parse_trees as parse_trees
    from reconbench.formats import read_species_tree as read_species_tree
    from reconbench.formats import read_trees as read_trees
    from reconbench.infer.events import label_by_overlap as label_by_overlap
    from reconbench.infer.events import label_by_reconciliation as label_by_reconciliation
    from reconbench.metrics.api import distance as distance
    from reconbench.metrics.api import paired as paired
    from reconbench.metrics.api import pairwise as pairwise
    from reconbench.metrics.table import METRICS as METRICS
    from reconbench.simulate.edits import random_edits as random_edits
    from reconbench.simulate.reconciliations import random_reconciliations as random_reconciliations
    from reconbench.simulate.species_trees import random_species_tree as random_species_tree
    from reconbench.simulate.uniform import random_trees as random_trees
    from reconbench.trees.bridges import from_biopython as from_biopython
    from reconbench.trees.bridges import from_dendropy as from_dendropy
    from reconbench.trees.bridges import from_ete3 as from_ete3
    from reconbench.trees.bridges import to_biopython as to_biopython
    from reconbench.trees.bridges import to_dendropy as to_dendropy
    from reconbench.trees.bridges import to_ete3 as to_ete3
    from reconbench.trees.edit import prune as prune
    from reconbench.trees.rooting import root_at_midpoint as root_at_midpoint
    from reconbench.trees.rooting import root_by_duplications as root_by_duplications
    from reconbench.trees.rooting import root_on_outgroup as root_on_outgroup
    from reconbench.trees.species import assign_species as assign_species
    from reconbench.trees.tree import Tree as Tree

_EXPORTS = {
    "explanations.explanation": ("explain",),
    "formats": ("parse_trees", "read_species_tree", "read_trees"),
    "infer.events": ("label_by_overlap", "label_by_reconciliation"),
    "metrics.api": ("distance", "paired", "pairwise"),
    "metrics.table": ("METRICS",),
    "simulate.edits": ("random_edits",),
    "simulate.reconciliations": ("random_reconciliations",),
    "simulate.species_trees": ("random_species_tree",),
    "simulate.uniform": ("random_trees",),
    "trees.bridges": (
        "from_biopython",
        "from_dendropy",
        "from_ete3",
        "to_biopython",
        "to_dendropy",
        "to_ete3",
    ),
    "trees.edit": ("prune",),
    "trees.rooting": ("root_at_midpoint", "root_by_duplications", "root_on_outgroup"),
    "trees.species": ("assign_species",),
    "trees.tree": ("Tree",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = ["InputError", *_MODULE_OF]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'reconbench' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"reconbench.{_MODULE_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
