"""The files of a method's folder, and their checksums."""

import hashlib
import re
from pathlib import Path

from reconbench.base.errors import InputError
from reconbench.base.files import atomic_write, file_hash, is_file
from reconbench.formats.text import read_text

RECORD = "method.json"
FAMILIES, TREES, SPECIES_TREES = "families.tsv.bz2", "trees.tsv.bz2", "species_trees.tsv.bz2"
CHECKSUMS = "SHA256SUMS"
CONTENTS = RECORD, FAMILIES, TREES, SPECIES_TREES
FILES = *CONTENTS, CHECKSUMS

COPY_AGAIN = "Copy the folder again."
_CHECKSUM = re.compile(r"^([0-9a-f]{64}) [ *](\S+) *$", re.MULTILINE)


def is_method_folder(folder: str | Path) -> bool:
    """One such file may be the user's own. Two show a method's folder, even a damaged one."""
    return sum(is_file(Path(folder, name)) for name in CONTENTS) > 1


def require_all_files(folder: Path) -> None:
    for name in FILES:
        if not is_file(folder / name):
            cause = "this file of the method's results is missing."
            raise InputError(cause, COPY_AGAIN, place=folder / name)


def _checksum(path: Path) -> str:
    """Git and editors may give a text other line ends, which is no damage."""
    if path.name == RECORD:
        return hashlib.sha256(read_text(path).encode()).hexdigest()
    return file_hash(path)


def write_checksums(folder: Path) -> None:
    with atomic_write(folder / CHECKSUMS) as file:
        file.writelines(f"{_checksum(folder / name)}  {name}\n" for name in CONTENTS)


def read_checksums(path: Path) -> dict[str, str]:
    """The checksum of each file, from a list such as `sha256sum` writes."""
    return {name: digest for digest, name in _CHECKSUM.findall(read_text(path))}


def verify_checksums(folder: Path) -> None:
    expected = read_checksums(folder / CHECKSUMS)
    for name in CONTENTS:
        if name not in expected:
            cause = f"the file is cut off or damaged, since it has no checksum for {name}."
            raise InputError(cause, COPY_AGAIN, place=folder / CHECKSUMS)
        if _checksum(folder / name) != expected[name]:
            raise InputError(
                f"the file is cut off, damaged or changed, since {CHECKSUMS} has another checksum "
                "for it.",
                COPY_AGAIN,
                place=folder / name,
            )
