"""What the methods paragraph needs to know of a run, beyond its tables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class GridPoint(NamedTuple):
    """One combination of a grid. `method` is the name that the config gives to the whole grid."""

    method: str
    values: Mapping[str, str]  # as they were typed


class MethodRecord(NamedTuple):
    """`details` are whole sentences about this method alone."""

    place: str = ""  # where its trees were read, if reconbench did not run it
    burnin: float = 0
    correct: float | None = None
    details: Sequence[str] = ()


class RunRecord(NamedTuple):
    """`families` and `running` are whole sentences about the families and about all programs."""

    families: Sequence[str] = ()
    methods: Mapping[str, MethodRecord] = {}
    running: Sequence[str] = ()
    is_simulated: bool = False
    grids: Mapping[str, GridPoint] = {}  # by method, for those that come from a grid
