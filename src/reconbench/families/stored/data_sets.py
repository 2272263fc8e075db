"""Where a run over a list of data sets keeps them, and how its messages name them.

Each data set has the folder benchmark/datasets/NAME, with all that a run on it alone would have in
benchmark/. Its families keep their own names there. The tables in benchmark/ itself join them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from reconbench.base.errors import InputError

FACTOR = "dataset"  # in sweep.tsv and families.tsv
FOLDER = "datasets"
TABLE = "datasets.tsv"  # only a run over a list has it
FOR_PAPERS = "datasets.md", "datasets.tex"
JOINED = "families", "outcomes", "distances", "usage"  # the tables that cover all data sets
BEFORE_FAMILY = "/"  # in the joined tables, a family is DATA_SET/FAMILY
LIMIT_THE_METHOD = "To use the method on some data sets only, list them under its key datasets."


class DataSetRow(NamedTuple):
    """A row of datasets.tsv."""

    dataset: str
    source: str  # the name or the folder that the config gives
    families: int  # those that were used
    has_true_trees: bool


def folder_of_data_set(study: Path, name: str) -> Path:
    return study / FOLDER / name


@contextmanager
def about_data_set(name: str) -> Iterator[None]:
    """Let an error in this block say which data set it concerns, unless `name` is empty."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        place = ": ".join(filter(None, (f"data set {name}", error.place)))
        raise InputError(error.cause, *error.advice, place=place) from None


@contextmanager
def method_may_not_suit(*, is_listed: bool) -> Iterator[None]:
    """Add to an error in this block the way to keep a method from one data set of a list."""
    try:
        yield
    except InputError as error:
        if not is_listed:
            raise
        raise InputError(error.cause, *error.advice, LIMIT_THE_METHOD, place=error.place) from None
