"""Files that give each gene's species."""

import csv
import re
from collections.abc import Iterator

from reconbench.errors import InputError, notice
from reconbench.formats.text import StrPath, read_text, source_name

_SKIPPED = re.compile(r"#.*|//|sep=.|[\s,;\"]*")
_GENERAX = re.compile(r"[^\s:,;]+\s*:\s*[^\s,;]+(\s*;\s*[^\s,;]*)*")
_GENE_COLUMN = re.compile(r"(gene|leaf|protein|sequence|seq|tip)s?([ _-]?(id|name))?|id", re.I)
_SPECIES_COLUMN = re.compile(r"(species|taxon|organism|genome)([ _-]?(id|name))?", re.I)
_FORMS = "Write `gene species` on each line, or `species:gene;gene`."

_Lines = dict[int, str]
_Entry = tuple[int, str, str]  # line, gene, species


def read_map(path: StrPath) -> dict[str, str]:
    """Gene -> species, from two columns, perhaps under a header, or from GeneRax's form."""
    source = source_name(path)
    numbered = enumerate(read_text(path).split("\n"), 1)
    lines = {number: line for number, line in numbered if not _SKIPPED.fullmatch(line.strip())}
    is_generax = all(_GENERAX.fullmatch(line.strip()) for line in lines.values())
    species_of: dict[str, str] = {}
    for number, gene, species in _generax(lines) if is_generax else _columns(lines, source):
        if species_of.setdefault(gene, species) != species:
            raise InputError(
                f"{source}, line {number}: {gene!r} is in {species!r} here but in "
                f"{species_of[gene]!r} earlier. The gene comes first, and has one species."
            )
    if not species_of:
        raise InputError(f"{source}: maps no gene. {_FORMS}")
    return species_of


def _generax(lines: _Lines) -> Iterator[_Entry]:
    for number, line in lines.items():
        species, _, genes = line.partition(":")
        for gene in filter(None, map(str.strip, genes.split(";"))):
            yield number, gene, species.strip()


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").replace("\xa0", " ").strip()
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error:  # a field longer than any name
        return []


def _column(cells: list[str], title: re.Pattern[str]) -> int | None:
    return next((at for at, cell in enumerate(cells) if title.fullmatch(cell)), None)


def _columns(lines: _Lines, source: str) -> Iterator[_Entry]:
    last = next(reversed(lines.values()))
    separator = next((mark for mark in "\t;," if len(_split(last, mark)) > 1), " ")
    rows = [(number, _split(line, separator)) for number, line in lines.items()]
    gene_at, species_at, width = 0, 1, None
    for place, (_, cells) in enumerate(rows[:5]):  # a title may stand above the header
        gene, species = _column(cells, _GENE_COLUMN), _column(cells, _SPECIES_COLUMN)
        if gene is not None and species is not None:
            gene_at, species_at, width, rows = gene, species, len(cells), rows[place + 1 :]
            break
    if width is None and any(any(cells[2:]) for _, cells in rows):
        if separator == " ":
            number = next(number for number, cells in rows if any(cells[2:]))
            raise InputError(
                f"{source}, line {number}: more than two words. If names hold spaces, put a tab "
                "between gene and species."
            )
        notice(f"{source}: the first two columns were read as gene and species.")
    for number, cells in rows:
        if len(cells) <= max(gene_at, species_at) or not (cells[gene_at] and cells[species_at]):
            raise InputError(f"{source}, line {number}: expected a gene and a species. {_FORMS}")
        yield number, cells[gene_at], cells[species_at]
