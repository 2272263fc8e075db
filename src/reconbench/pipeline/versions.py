"""The versions of the code that a rule runs. In its params, they make an upgrade redo its jobs."""

import hashlib
import platform
import re
from functools import cache
from importlib import metadata
from pathlib import Path

import reconbench
from reconbench.base.fingerprint import fingerprint
from reconbench.base.packages import installed, version_of
from reconbench.pipeline import ALL_STUDIES

# The packages behind each kind of work, besides the `_ALWAYS`.
PACKAGES = {
    "programs": ("biopython",),
    "simulation": ("asymmetree", "tralda", "scipy"),
    "distances": ("scipy",),
    "tables": ("pandas", "scipy"),
    "figures": ("pandas", "scipy", "matplotlib", "seaborn"),
    "page": ("jinja2", "pyyaml"),
    "ete3": ("ete3",),
}
_ALWAYS = ("numpy", "numba")
_SOURCES = {".py", ".tsv", ".jinja", ".css", ".js", ".rst"}


def code_versions(root: Path, study: str, *work: str) -> dict[str, str]:
    """The versions for a rule of this study, or of no study. `root` holds the workflow.

    Two installs from Git can have the same version number, so a hash of reconbench's source is
    added to its version.
    """
    own = f"{version_of('reconbench')}+{_source_hash(root, study)}"
    packages = [*_ALWAYS, *(package for kind in work for package in PACKAGES[kind])]
    versions = {package: version_of(package) for package in packages}
    return {"reconbench": own, "python": platform.python_version()} | versions


def records_marker(name: str) -> str:
    """A file as old as Snakemake's records of this run, for jobs to take as an input.

    Snakemake sees no change in a job's params if it has no record of them, as when results were
    copied without .snakemake/. This file is then new, and so those results are made again.
    """
    marker = Path(".snakemake", "reconbench", name)
    if not marker.exists():
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.touch()
    return str(marker)


def installed_versions() -> dict[str, str]:
    """The versions of reconbench and of all the packages that it requires."""
    requirements = ["reconbench", *(metadata.requires("reconbench") or [])]
    return installed(re.split(r"[^\w.-]", requirement)[0] for requirement in requirements)


@cache
def _source_hash(root: Path, study: str) -> str:
    """Hash all the source, except the commands and the other studies."""
    foreign = {"cli", "bundled", *ALL_STUDIES} - {study}
    hashes = [(parts, digest) for parts, digest in _file_hashes(root) if foreign.isdisjoint(parts)]
    return fingerprint(hashes)[:10]


@cache
def _file_hashes(root: Path) -> list[tuple[tuple[str, ...], str]]:
    folders = Path(reconbench.__file__).parent, root / "scripts", root / "workflow" / "report"
    return [
        (path.relative_to(folder).parts, hashlib.sha256(path.read_bytes()).hexdigest())
        for folder in folders
        for path in sorted(folder.rglob("*"))
        if path.suffix in _SOURCES
    ]
