"""What a run was made with, as provenance.json."""

import json
import platform
import re
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from reconbench.files import atomic_write


def write_provenance(config: Mapping[str, Any], tools: Mapping[str, str], path: str | Path) -> None:
    """Record the seed, the versions of tools and packages, the platform and the whole config."""
    provenance = {
        "seed": config["seed"],
        "tools": tools,
        "packages": _package_versions(),
        "platform": {"python": platform.python_version(), "system": platform.platform()},
        "config": config,
    }
    with atomic_write(path, "wb") as file:
        file.write(json.dumps(provenance, indent=2, ensure_ascii=False).encode() + b"\n")


def _package_versions() -> dict[str, str]:
    versions = {}
    for requirement in ["reconbench", *(metadata.requires("reconbench") or [])]:
        name = re.split(r"[^\w.-]", requirement)[0]
        with suppress(metadata.PackageNotFoundError):  # an extra, or for another platform
            versions[name] = metadata.version(name)
    return versions
