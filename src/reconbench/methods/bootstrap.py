"""Felsenstein's (1985) bootstrap: alignments whose columns are drawn with replacement."""

from collections.abc import Mapping

import numpy as np

from reconbench.methods.calls import as_phylip


def resampled(alignment: Mapping[str, str], replicates: int, seed: int) -> str:
    """One after another in PHYLIP, as FastTree takes them."""
    rng = np.random.default_rng(seed)
    rows = np.array([list(row.encode()) for row in alignment.values()], np.uint8)
    texts = []
    for columns in rng.integers(rows.shape[1], size=(replicates, rows.shape[1])):
        drawn = (row.tobytes().decode() for row in rows[:, columns])
        texts.append(as_phylip(dict(zip(alignment, drawn, strict=True))))
    return "".join(texts)
