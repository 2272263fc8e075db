"""The trees that the config names. The rule file imports this, so it has to stay light."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from reconbench.errors import InputError


class Source(NamedTuple):
    """A tree to edit: simulated with so many `leaves`, or read from `path`."""

    name: str
    replicates: int
    leaves: int = 0
    path: str = ""
    url: str = ""  # where `path` is downloaded from


def tree_sources(settings: Mapping[str, Any], downloads: str) -> list[Source]:
    """Check the config's trees. A download is kept in that folder, under its checksum."""
    sources: dict[str, Source] = {}
    for number, entry in enumerate(settings["trees"]):
        place = f"random_edits.trees[{number}]"
        source = _source(place, {"replicates": settings["replicates"], **entry}, downloads)
        if sources.setdefault(source.name, source) is not source:
            raise InputError(
                f"two trees are called {source.name}.", "Give one a name.", place=place
            )
    return list(sources.values())


def _source(place: str, entry: Mapping[str, Any], downloads: str) -> Source:
    given = entry.keys() - {"name", "replicates"}
    name, replicates = entry.get("name"), entry["replicates"]
    if given == {"leaves"}:
        return Source(f"simulated_{name or entry['leaves']}", replicates, leaves=entry["leaves"])
    if given == {"path"}:
        path = Path(entry["path"]).expanduser()
        if not path.is_file():
            raise InputError(f"there is no file {path}; paths start from {Path.cwd()}", place=place)
        return Source(name or path.stem, replicates, path=str(path))
    if given == {"url", "sha256"}:
        try:
            address = urlsplit(entry["url"])
        except ValueError as error:
            raise InputError(f"the url is not valid: {error}", place=place) from None
        name = name or PurePosixPath(address.path).stem or "download"
        file = f"{downloads}/{entry['sha256'].lower()}"
        return Source(name, replicates, path=file, url=entry["url"])
    raise InputError("give leaves, or path, or both url and sha256.", place=place)
