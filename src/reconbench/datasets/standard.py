"""The standard, which comes with the package. Its files are checked whenever they are used."""

import hashlib
import io
import tarfile
from collections.abc import Mapping
from pathlib import Path

from reconbench.base.errors import InputError
from reconbench.base.files import is_file
from reconbench.base.output_folder import output_folder, require_empty
from reconbench.datasets.cache import chosen_families, filled_once, folder_in_cache
from reconbench.datasets.family_files import new_file
from reconbench.datasets.layout import CREDIT, SHEET
from reconbench.datasets.manifest import (
    FAMILIES,
    MANIFEST,
    REINSTALL,
    SHIPPED,
    STANDARD,
    read_manifest,
    require_hash,
)
from reconbench.families.stored import files as method_files
from reconbench.formats.rows import read_rows, write_rows

# It has the hash of each stored method's own list of checksums. Unlike the manifest, it may change.
RESULTS = "results.sha256"
_GET_IT_AGAIN = (
    f"Write a new copy with `reconbench datasets get {STANDARD}`. If you changed it on purpose, "
    f"delete the {CREDIT} beside its {SHEET}, and it will count as your own data set."
)

Files = Mapping[str, bytes]  # by their paths in a scenario's folder


def _family_files(scenario: str) -> Files:
    archive = SHIPPED / scenario / FAMILIES
    require_hash(archive, read_manifest().scenarios[scenario].sha256)
    with tarfile.open(fileobj=io.BytesIO(archive.read_bytes())) as tar:
        return {one.name: file.read() for one in tar if (file := tar.extractfile(one))}


def _result_hashes(scenario: str) -> dict[Path, str]:
    """For the folder of each stored method, the hash of its list of checksums."""
    listed = method_files.read_checksums(SHIPPED / RESULTS)
    paths = {SHIPPED / path: digest for path, digest in listed.items()}
    folders = {path.parent: paths[path] for path in paths if path.name == method_files.CHECKSUMS}
    if unlisted := sorted(set(SHIPPED.glob("*/methods/*/")) - set(folders)):
        cause = f"the file is cut off or damaged, since it has no checksum for {unlisted[0]}."
        raise InputError(cause, REINSTALL, place=SHIPPED / RESULTS)
    return {folder: folders[folder] for folder in folders if folder.parents[1].name == scenario}


def stored_methods(scenario: str) -> list[str]:
    return [folder.name for folder in _result_hashes(scenario)]


def _result_files(scenario: str) -> Files:
    found = {}
    for folder, list_digest in _result_hashes(scenario).items():
        require_hash(folder / method_files.CHECKSUMS, list_digest)
        for file, digest in method_files.read_checksums(folder / method_files.CHECKSUMS).items():
            require_hash(folder / file, digest)
        for file in method_files.FILES:
            found[f"methods/{folder.name}/{file}"] = (folder / file).read_bytes()
    return found


def _credit(scenario: str) -> bytes:
    manifest = read_manifest()
    own = manifest.scenarios[scenario]
    return (
        f"The scenario {scenario} of {STANDARD}: {own.about}.\n"
        f"Cite: {manifest.citation}\n"
        f"Licence: {manifest.licence}.\n"
        f"SHA-256 of its frozen families: {own.sha256}\n"
    ).encode()


def _all_files(scenario: str) -> Files:
    return {**_family_files(scenario), **_result_files(scenario), CREDIT: _credit(scenario)}


def _write(files: Files, folder: Path) -> None:
    for path, content in files.items():
        new_file(folder, path).write_bytes(content)


def _require_same(files: Files, folder: Path, advice: str) -> None:
    for path, content in files.items():
        require_hash(folder / path, hashlib.sha256(content).hexdigest(), advice)


def _paths_in(rows: list[dict[str, str]]) -> set[str]:
    return {path for row in rows for column, path in row.items() if column != "family"}


def unpacked(scenario: str) -> Path:
    """The scenario's folder in the cache. New results get a new folder."""
    files = _all_files(scenario)
    version = hashlib.sha256(b"".join(files.values())).hexdigest()[:12]
    folder = folder_in_cache(f"{STANDARD}-{scenario}-{version}")
    if not folder.exists():
        with filled_once(folder) as staging:
            _write(files, staging)
    _require_same(files, folder, f"Delete the folder {folder} to unpack it again.")
    return folder


def copy_standard(folder: Path, count: int | None, seed: int) -> int:
    """Write `count` families of each scenario, or all, and return how many were written."""
    require_empty(folder)
    written = 0
    with output_folder(folder) as staging:
        for scenario in read_manifest().scenarios:
            own = staging / scenario
            _write(_all_files(scenario), own)
            rows = read_rows(own / SHEET)
            chosen = chosen_families([row["family"] for row in rows], count, seed)
            kept = [row for row in rows if row["family"] in chosen]
            for path in _paths_in(rows) - _paths_in(kept):
                (own / path).unlink()
            write_rows(own / SHEET, list(rows[0]), (row.values() for row in kept))
            written += len(kept)
        (staging / MANIFEST).write_bytes((SHIPPED / MANIFEST).read_bytes())
    return written


def scenario_in(folder: Path) -> str:
    """The scenario that `datasets get` wrote to this folder, or "" if it wrote none."""
    if not is_file(folder / CREDIT):
        return ""
    credit = (folder / CREDIT).read_text(encoding="utf-8", errors="replace")
    scenarios = read_manifest().scenarios
    return next((name for name, own in scenarios.items() if own.sha256 in credit), "")


def require_frozen_families(scenario: str, folder: Path) -> None:
    """A copy may lack some of the families, but those that it has must be unchanged."""
    files = _family_files(scenario)
    header, *lines = (line.split("\t") for line in files[SHEET].decode().splitlines())
    frozen = [dict(zip(header, cells, strict=True)) for cells in lines]
    rows = read_rows(folder / SHEET)
    for row in rows:
        if row not in frozen:
            cause = f"the row of {row.get('family')!r} is not that of {STANDARD}."
            raise InputError(cause, _GET_IT_AGAIN, place=folder / SHEET)
    _require_same({path: files[path] for path in sorted(_paths_in(rows))}, folder, _GET_IT_AGAIN)
