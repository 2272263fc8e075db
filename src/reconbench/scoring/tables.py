"""The studies' tables: TSV that is the same bytes on every run, and 95% intervals."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from reconbench.files import atomic_write
from reconbench.formats.rows import marked_as_text, unmarked

CONFIDENCE = 0.95


class Interval(NamedTuple):
    """A mean of `n` values with its confidence limits, which are NaN for fewer than two."""

    mean: float
    low: float
    high: float
    n: int

    def __format__(self, spec: str) -> str:
        if self.n == 0:
            return "no data"
        mean, low, high = (format(value, spec or ".2f") for value in self[:3])
        return mean if math.isnan(self.low) else f"{mean} [{low}, {high}]"


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    """Write TSV. Ten digits hide the rounding noise that differs between machines."""
    with atomic_write(path, "wb") as file:
        _with_text(table, marked_as_text).to_csv(
            file, sep="\t", index=False, float_format="%.10g", lineterminator="\n"
        )


def read_table(path: str | Path, text: Iterable[str] = ()) -> pd.DataFrame:
    """Read what `write_table` wrote.

    `parameter` and the columns in `text` stay strings, so that a name such as `007` or `NA`
    survives. An empty cell is "" in those columns and NaN in the others.
    """
    text = {"parameter", *text}
    table = pd.read_csv(
        path, sep="\t", dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=[""]
    )
    return _with_text(table.fillna(dict.fromkeys(text, "")), unmarked)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    changes = {}
    for name, column in table.items():
        if not pd.api.types.is_numeric_dtype(column):
            texts = (cell for cell in column.unique() if isinstance(cell, str))
            if changed := {text: change(text) for text in texts if change(text) != text}:
                changes[name] = changed
    return table.replace(changes) if changes else table


def mean_interval(values: ArrayLike) -> Interval:
    """The mean with Student's t interval, NaN left out. Pass differences for a paired one."""
    sample = _without_nan(values)
    n = len(sample)
    mean = float(sample.mean()) if n else math.nan
    if n < 2:
        return Interval(mean, math.nan, math.nan, n)
    margin = float(stdtrit(n - 1, (1 + CONFIDENCE) / 2) * sample.std(ddof=1) / math.sqrt(n))
    return Interval(mean, mean - margin, mean + margin, n)


def bootstrap_interval(
    values: ArrayLike, rng: np.random.Generator, resamples: int = 2000
) -> Interval:
    """The mean with its percentile bootstrap interval, NaN left out."""
    sample = _without_nan(values)
    if len(sample) < 2:
        return mean_interval(sample)
    means = [rng.choice(sample, len(sample)).mean() for _ in range(resamples)]
    low, high = np.quantile(means, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Interval(float(sample.mean()), float(low), float(high), len(sample))


def mean_intervals(table: pd.DataFrame, by: list[str], value: str = "value") -> pd.DataFrame:
    """One row per group, in order of first appearance: `by`, then mean, low, high and n."""
    groups = table.groupby(by, sort=False, dropna=False)[value]
    rows = [(*key, *mean_interval(values)) for key, values in groups]
    return pd.DataFrame(rows, columns=[*by, *Interval._fields])


def _without_nan(values: ArrayLike) -> np.ndarray:
    sample = np.asarray(values, dtype=float)
    return sample[~np.isnan(sample)]
