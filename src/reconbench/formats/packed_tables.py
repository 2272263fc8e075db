"""Tables of records that are compressed in blocks, so that a part can be read by itself.

Each block is a whole bzip2 stream, and the first holds only the header. `bzcat` reads the streams
as one table. bzip2 stores no time and no name, so equal rows give equal bytes.
"""

import bz2
import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Generic, get_type_hints

from reconbench.base.errors import InputError
from reconbench.base.files import atomic_write
from reconbench.formats.records import Record, as_records
from reconbench.formats.rows import rows_in, table_lines
from reconbench.formats.text import MAX_BYTES

# Larger blocks are hardly smaller, and a reader of one family must unpack its whole block.
_BLOCK_BYTES = 1 << 18
_CHUNK = 1 << 14


class PackedWriter(Generic[Record]):
    def __init__(self, file: IO[bytes], kind: type[Record]) -> None:
        self._file = file
        self._columns = list(get_type_hints(kind))
        self._offset = 0
        self._pending = bytearray("".join(table_lines(self._columns, ())).encode())
        self.end_block()

    def add(self, records: Iterable[Record]) -> int:
        """Put the records into one block. Return the byte of the file at which it begins."""
        offset = self._offset
        lines = islice(table_lines(self._columns, records), 1, None)
        self._pending += "".join(lines).encode(errors="backslashreplace")
        if len(self._pending) >= _BLOCK_BYTES:
            self.end_block()
        return offset

    def end_block(self) -> None:
        if self._pending:
            self._offset += self._file.write(bz2.compress(self._pending))
            self._pending.clear()


@contextmanager
def packed_writer(path: Path, kind: type[Record]) -> Iterator[PackedWriter[Record]]:
    with atomic_write(path, "wb") as file:
        writer = PackedWriter(file, kind)
        yield writer
        writer.end_block()


def _block_at(file: IO[bytes], offset: int) -> bytes:
    """Unpack one stream. The file is left at the start of the next."""
    file.seek(offset)
    stream, data = bz2.BZ2Decompressor(), bytearray()
    while not stream.eof:
        chunk = file.read(_CHUNK)
        if not chunk:
            raise EOFError("it ends too early")
        data += stream.decompress(chunk, MAX_BYTES + 1 - len(data))
        if len(data) > MAX_BYTES:
            raise ValueError("a block is too large")
    file.seek(-len(stream.unused_data), io.SEEK_CUR)
    return bytes(data)


def read_packed(path: Path, kind: type[Record], block: int | None = None) -> list[Record]:
    """All the records, or those of the block that begins at the byte `block`."""
    try:
        with path.open("rb") as file:
            blocks = [_block_at(file, 0)]
            if block is not None:
                blocks.append(_block_at(file, block))
            while block is None and file.peek(1):
                blocks.append(_block_at(file, file.tell()))
        return as_records(rows_in(io.StringIO(b"".join(blocks).decode(), newline="")), kind)
    # The last two come from a row with too few or too many cells.
    except (OSError, EOFError, ValueError, csv.Error, TypeError, AttributeError) as error:
        raise InputError(
            f"the table cannot be read ({error}).", "Copy the folder again.", place=path
        ) from None
