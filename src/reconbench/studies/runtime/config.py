"""The config's `runtime` section as a record. config/config.yaml explains the keys."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RuntimeConfig:
    leaves: Sequence[int]
    pairs: int
