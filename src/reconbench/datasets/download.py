"""Downloading only the needed files of a data set from one commit of its Git repository."""

import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

from reconbench.advice import OptionAdvice
from reconbench.datasets.table import DataSet
from reconbench.errors import InputError, some_of

_SIMPHY_FILES = "l_trees.trees", "s_tree.trees", "g_trees*.trees", "*.mapsl"
# These settings let a local repository serve a partial clone, whatever its own config says.
_UPLOAD_PACK = (
    "git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack"
)
_GIT_LINES = 3  # how many lines of Git's error message are shown
_USE_A_COPY = OptionAdvice(
    "Try again, or give a local copy of the repository as {}.",
    ("--source",),
    "Try again, or give a local copy of the repository as benchmark.dataset_source.",
)


def _patterns(data_set: DataSet) -> list[str]:
    """The files to check out, as patterns for `git sparse-checkout`."""
    paths = [f"{data_set.family_folder}/{file}" for file in data_set.family_files]
    if data_set.species_tree:
        paths.append(data_set.species_tree)
    if data_set.simphy:
        paths += [f"{data_set.simphy}/{file}" for file in _SIMPHY_FILES]
    return [f"/{data_set.folder}/{path}" for path in paths]


def _git(folder: Path, source: str, *arguments: str) -> None:
    # Variables such as GIT_DIR would send these commands to another repository.
    elsewhere = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY")
    environment = {name: value for name, value in os.environ.items() if name not in elsewhere}
    # Give up on a transfer that has made no progress for a minute.
    settings = "http.lowSpeedLimit=100", "http.lowSpeedTime=60", "core.autocrlf=false"
    command = ["git"]
    for setting in settings:
        command += ["-c", setting]
    done = subprocess.run(
        [*command, *arguments],
        cwd=folder,
        env=environment | {"GIT_TERMINAL_PROMPT": "0"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines()[:_GIT_LINES]
        raise InputError(
            f"the data set could not be downloaded. Git said: {' '.join(filter(None, said))}",
            _USE_A_COPY,
            place=source,
        )


def download(data_set: DataSet, source: str, folder: Path) -> Path:
    """Download into an empty folder, and return the data set's own folder inside it.

    No checksum is needed, because Git checks the content against the commit.
    """
    if shutil.which("git") is None:
        raise InputError("a data set is downloaded with Git, which is not on PATH.", "Install git.")
    is_local = source.startswith("file://") or Path(source).exists()
    address = Path(source).absolute().as_uri() if Path(source).exists() else source
    git = partial(_git, folder, source)
    git("init", "--quiet", "--template=")
    git("remote", "add", "--", "origin", address)
    if is_local:
        git("config", "remote.origin.uploadpack", _UPLOAD_PACK)
    git("sparse-checkout", "set", "--no-cone", *_patterns(data_set))
    git("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", data_set.commit)
    git("checkout", "--quiet", "--detach", data_set.commit)
    _require_complete(data_set, folder / data_set.folder, source)
    return folder / data_set.folder


def family_folders(data_set: DataSet, top: Path) -> dict[str, Path]:
    """Each family's folder in the download, by the family's name."""
    return {path.name: path for path in sorted(top.glob(data_set.family_folder)) if path.is_dir()}


def _require_complete(data_set: DataSet, top: Path, source: str) -> None:
    families = family_folders(data_set, top)
    wanted = [folder / file for folder in families.values() for file in data_set.family_files]
    if data_set.species_tree:
        wanted.append(top / data_set.species_tree)
    if absent := [str(path.relative_to(top)) for path in wanted if not path.is_file()]:
        raise InputError(f"the data set lacks {some_of(absent, 3)}.", _USE_A_COPY, place=source)
    if len(families) != data_set.families:
        raise InputError(
            f"the data set has {len(families):,} families, and should have {data_set.families:,}.",
            _USE_A_COPY,
            place=source,
        )
