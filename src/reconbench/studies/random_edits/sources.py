"""The trees that the config names. The rule file imports this, so it has to stay light."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from reconbench.errors import InputError


class TreeSource(NamedTuple):
    """A tree to edit: simulated with so many `leaves`, or read from `path`."""

    name: str
    replicates: int
    leaves: int = 0
    path: str = ""
    url: str = ""  # where `path` is downloaded from


def tree_sources(settings: Mapping[str, Any], downloads: str) -> list[TreeSource]:
    """Check the config's trees. A download is kept in that folder, under its checksum."""
    sources: dict[str, TreeSource] = {}
    for number, entry in enumerate(settings["trees"]):
        place = f"random_edits.trees[{number}]"
        source = _source(place, {"replicates": settings["replicates"], **entry}, downloads)
        if sources.setdefault(source.name, source) is not source:
            raise InputError(
                f"two trees are called {source.name}.", "Give one a name.", place=place
            )
    return list(sources.values())


def _source(place: str, entry: Mapping[str, Any], downloads: str) -> TreeSource:
    given = entry.keys() - {"name", "replicates"}
    name, replicates = entry.get("name"), entry["replicates"]
    if given == {"leaves"}:
        return TreeSource(
            f"simulated_{name or entry['leaves']}", replicates, leaves=entry["leaves"]
        )
    if given == {"path"}:
        path = Path(entry["path"]).expanduser()
        if not path.is_file():
            raise InputError(f"there is no file {path}; paths start from {Path.cwd()}", place=place)
        return TreeSource(name or path.stem, replicates, path=str(path))
    if given == {"url", "sha256"}:
        try:
            address = urlsplit(entry["url"])
        except ValueError as error:
            raise InputError(f"the url is not valid: {error}", place=place) from None
        name = name or PurePosixPath(address.path).stem or "download"
        file = f"{downloads}/{entry['sha256'].lower()}"
        return TreeSource(name, replicates, path=file, url=entry["url"])
    raise InputError("give leaves, or path, or both url and sha256.", place=place)
