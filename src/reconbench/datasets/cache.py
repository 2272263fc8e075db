"""Each data set is downloaded once. It appears in the cache only when it is complete."""

import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from reconbench.base.errors import InputError, some_of
from reconbench.base.files import broken_link, cache_folder, is_file, reading_scratch_files
from reconbench.base.output_folder import output_folder, require_empty
from reconbench.base.partials import partial_folder, remove_abandoned
from reconbench.base.seeds import seed_for
from reconbench.datasets.download import download
from reconbench.datasets.family_files import new_file
from reconbench.datasets.layout import (
    CREDIT,
    SHEET,
    SPECIES_TREE,
    as_handed_out,
    credit_text,
    write_layout,
)
from reconbench.datasets.table import DATA_SETS, DataSet
from reconbench.formats.rows import read_rows, write_rows

_LAYOUT_VERSION = 1
_WRITE_IT_WHOLE = "Use a folder to which `reconbench datasets get` wrote all the families."


def local_folder(data_set: DataSet, source: str | None = None) -> Path:
    """The folder that holds the data set, which is downloaded if the cache lacks it.

    `source` is a Git repository to download it from, or a folder that `datasets get` wrote.
    """
    if source and Path(source, CREDIT).is_file():
        _require_same_data_set(data_set, Path(source))
        _require_whole(data_set, Path(source), _WRITE_IT_WHOLE)
        return Path(source)
    folder = folder_in_cache(f"{data_set.name}-{data_set.commit[:8]}-{_LAYOUT_VERSION}")
    if not folder.exists():
        _download_into_cache(data_set, source or data_set.repository, folder)
    _require_whole(data_set, folder, "Delete this folder to download it again.")
    return folder


def folder_in_cache(name: str) -> Path:
    remove_abandoned(cache_folder() / "datasets")
    return cache_folder() / "datasets" / name


@contextmanager
def filled_once(folder: Path) -> Iterator[Path]:
    """Yield a path that becomes this folder of the cache. Anything beside it is then removed."""
    with ExitStack() as stack, reading_scratch_files():
        try:
            folder.parent.mkdir(parents=True, exist_ok=True)
            staging = stack.enter_context(partial_folder(folder.parent)) / "layout"
        except OSError as error:
            raise broken_link(folder) or InputError(
                f"the data set cannot be saved in this folder: {error.strerror}.",
                "Set the variable RECONBENCH_CACHE to another folder.",
                place=folder.parent,
            ) from None
        yield staging
        try:
            staging.rename(folder)
        except OSError:
            if not folder.is_dir():  # If it is there, another run has just made it.
                raise


def _download_into_cache(data_set: DataSet, source: str, folder: Path) -> None:
    with filled_once(folder) as staging:
        # This is printed directly, because a notice would be shown only after the download.
        print(f"Downloading {data_set.name} from {source}. {data_set.terms}", file=sys.stderr)
        clone = staging.with_name("clone")
        clone.mkdir()
        write_layout(data_set, download(data_set, source, clone), staging)


def _files_of(data_set: DataSet, rows: Collection[dict[str, str]]) -> list[tuple[str, str]]:
    """The column and the path of each file."""
    files = [(column, path) for row in rows for column, path in row.items() if column != "family"]
    if data_set.species_tree or data_set.simphy:
        files.append(("species_tree", SPECIES_TREE))
    return files


def data_set_in(folder: Path) -> DataSet | None:
    """The data set that `datasets get` wrote to this folder, if it wrote one."""
    if not is_file(folder / CREDIT):
        return None
    credit = (folder / CREDIT).read_text(encoding="utf-8", errors="replace")
    found = [data_set for data_set in DATA_SETS.values() if data_set.commit in credit]
    return max(found, key=lambda data_set: f" {data_set.name}:" in credit, default=None)


def _require_same_data_set(data_set: DataSet, folder: Path) -> None:
    credit = (folder / CREDIT).read_text(encoding="utf-8", errors="replace")
    if f" {data_set.name}:" not in credit or data_set.commit not in credit:
        raise InputError(
            f"this folder does not hold the data set {data_set.name}.",
            "Check the path.",
            place=folder,
        )


def _require_whole(data_set: DataSet, folder: Path, advice: str) -> None:
    """A folder may have been written with only some families, or have lost old files since."""
    rows = read_rows(folder / SHEET) if (folder / SHEET).exists() else []
    listed = [SHEET, *(path for _, path in _files_of(data_set, rows))]
    if absent := [path for path in listed if not (folder / path).exists()]:
        cause = f"files of the data set are missing: {some_of(absent, 3)}."
        raise InputError(cause, advice, place=folder)
    if len(rows) != data_set.families:
        cause = f"this folder has {len(rows):,} of the data set's {data_set.families:,} families."
        raise InputError(cause, advice, place=folder)


def chosen_families(names: Collection[str], count: int | None, seed: int) -> list[str]:
    """A random subset in the original order. With the same seed, it includes every smaller one."""
    if count is not None and count > len(names):
        raise InputError(f"the data set has only {len(names):,} families.", "Ask for fewer.")
    chosen = set(sorted(names, key=lambda name: seed_for(seed, "data set", name))[:count])
    return [name for name in names if name in chosen]


def copy_data_set(
    data_set: DataSet, source: str | None, folder: Path, count: int | None, seed: int
) -> int:
    """Copy `count` of its families, or all, into `folder`, and return how many were copied."""
    require_empty(folder)
    cached = local_folder(data_set, source)
    by_name = {row["family"]: row for row in read_rows(cached / SHEET)}
    rows = [by_name[name] for name in chosen_families(by_name, count, seed)]
    with output_folder(folder) as staging:
        for column, path in _files_of(data_set, rows):
            content = as_handed_out(data_set, column, (cached / path).read_bytes())
            new_file(staging, path).write_bytes(content)
        write_rows(staging / SHEET, list(rows[0]), (row.values() for row in rows))
        (staging / CREDIT).write_text(credit_text(data_set), encoding="utf-8")
    return len(rows)
