"""Precision, recall and F1 of clades, or of splits where the trees are unrooted."""

import numpy as np
from numpy.typing import NDArray

from reconbench.metrics.distances.rf import rf
from reconbench.metrics.forest import Forest, PairFunction
from reconbench.metrics.settings import Settings
from reconbench.trees.names import Indices


def clades(forest: Forest, settings: Settings) -> PairFunction:
    """Count the shared clades from RF, which is the clades of both trees less twice the shared."""
    differing = rf(forest, settings)
    own = np.maximum(forest.layout.inner - 1, 0)  # the whole tree does not count as a clade

    def counts(first: Indices, second: Indices) -> NDArray[np.float64]:
        true, inferred = own[first], own[second]
        return np.column_stack([(true + inferred - differing(first, second)) / 2, true, inferred])

    return counts
