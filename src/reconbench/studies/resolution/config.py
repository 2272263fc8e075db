"""The config's `resolution` section as a record. config/config.yaml explains the keys."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ResolutionConfig:
    all_leaves: Sequence[int]
    random_leaves: Sequence[int]
    pairs: int
