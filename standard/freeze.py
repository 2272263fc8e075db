"""Pack the families that draw.py wrote, and print the hash for the manifest.

    python standard/freeze.py drawn/transfers families.tar.xz

The archive has no times or owners, so the same families always give the same bytes.
"""

import argparse
import io
import lzma
import tarfile
from pathlib import Path

from reconbench.base.files import atomic_write, file_hash


def freeze(folder: Path, archive: Path) -> None:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            content = path.read_bytes()
            member = tarfile.TarInfo(path.relative_to(folder).as_posix())
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    with atomic_write(archive, "wb") as file:
        file.write(lzma.compress(packed.getvalue(), preset=6 | lzma.PRESET_EXTREME))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("archive", type=Path)
    arguments = parser.parse_args()
    freeze(arguments.folder, arguments.archive)
    print(file_hash(arguments.archive))


if __name__ == "__main__":
    main()
