"""Files that give each gene's species."""

import csv
import re
from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase

from reconbench.errors import InputError, notice, some_of
from reconbench.formats.text import StrPath, read_text, source_name

_SKIPPED = re.compile(r"#.*|//|sep=.|[\s,;\"]*")
_SPECIES_FIRST = re.compile(r"[^\s:,;]+\s*:\s*[^\s,;]+(\s*;\s*[^\s,;]*)*")
_ASTRAL = re.compile(r"[^\s:,;]+\s*:\s*[^\s,;]+(\s*,\s*[^\s,;]*)*")
_GENE_COLUMN = re.compile(r"(gene|leaf|protein|sequence|seq|tip)s?([ _-]?(id|name))?|id", re.I)
_SPECIES_COLUMN = re.compile(r"(species|taxon|organism|genome)([ _-]?(id|name))?", re.I)
_FORMS = "Write `gene species` on each line, or `species:gene;gene`."

_Lines = dict[int, str]
_Entry = tuple[int, str, str]  # line, gene, species


class _Reading:
    """One way to take a file. What is wrong with it matters only if it is the one that fits."""

    def __init__(self, entries: Iterator[_Entry], source: str, remark: str = "") -> None:
        self.species_of: dict[str, str] = {}
        self.remark = remark
        self.fault: InputError | None = None
        for number, gene, species in entries:
            if not (gene and species):
                fault = "expected a gene and a species.", _FORMS
            elif self.species_of.setdefault(gene, species) != species:
                earlier = self.species_of[gene]
                fault = (
                    f"{gene!r} is in {species!r} here but in {earlier!r} earlier.",
                    "Give each gene one species.",
                )
            else:
                continue
            self.fault = self.fault or InputError(*fault, place=f"{source}, line {number}")
        self._patterns = [gene for gene in self.species_of if "*" in gene]

    def of(self, genes: Collection[str]) -> dict[str, str]:
        found = {}
        for gene in genes:
            fitting = (p for p in self._patterns if fnmatchcase(gene, p.replace("[", "[[]")))
            if (key := gene if gene in self.species_of else next(fitting, None)) is not None:
                found[gene] = self.species_of[key]
        return found


class SpeciesMap:
    """A map in any of its forms. Where no header says which column is which, the genes do."""

    def __init__(self, path: StrPath) -> None:
        self._source = source_name(path)
        numbered = enumerate(read_text(path).split("\n"), 1)
        lines = {number: line for number, line in numbered if not _SKIPPED.fullmatch(line.strip())}
        self._readings = list(_readings(lines, self._source)) if lines else []
        if not self._readings:
            raise InputError("maps no gene.", _FORMS, place=self._source)

    def species_of(self, genes: Collection[str]) -> dict[str, str]:
        """For those of the genes that it has, of which there must be one."""
        fits = [(reading.of(genes), reading) for reading in self._readings]
        found, reading = max(fits, key=lambda fit: len(fit[0]))
        if reading.fault:
            raise reading.fault
        if not found:
            raise InputError(
                f"has none of the genes {some_of(sorted(genes), 3)}; it begins with "
                f"{some_of(list(reading.species_of), 2)}.",
                "Use the tree's own names.",
                place=self._source,
            )
        if reading.remark:
            notice("map_columns", reading.remark, place=self._source)
        return found


def _readings(lines: _Lines, source: str) -> Iterator[_Reading]:
    for form, separator in ((_SPECIES_FIRST, ";"), (_ASTRAL, ",")):
        if all(form.fullmatch(line.strip()) for line in lines.values()):
            yield _Reading(_listed(lines, separator), source)
            if not all(separator in line for line in lines.values()):
                return
            break  # or columns, whose genes have colons
    words = {number: line.split() for number, line in lines.items()}
    if all(len(row) > 2 and row[1] == str(len(row) - 2) for row in words.values()):  # ASTRAL's
        yield _Reading(((n, gene, row[0]) for n, row in words.items() for gene in row[2:]), source)
        return
    yield from _columns(lines, source)


def _listed(lines: _Lines, separator: str) -> Iterator[_Entry]:
    for number, line in lines.items():
        species, _, genes = line.partition(":")
        for gene in filter(None, map(str.strip, genes.split(separator))):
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


def _columns(lines: _Lines, source: str) -> Iterator[_Reading]:
    last = next(reversed(lines.values()))
    separator = next((mark for mark in "\t;," if len(_split(last, mark)) > 1), " ")
    rows = [(number, _split(line, separator)) for number, line in lines.items()]

    def reading(gene: int, species: int, remark: str = "") -> _Reading:
        padded = ((number, [*cells, *[""] * (gene + species + 1)]) for number, cells in rows)
        return _Reading(((n, cells[gene], cells[species]) for n, cells in padded), source, remark)

    # R writes its rows' names first, under an empty title or under none.
    (_, top), *body = rows
    untitled = bool(body) and all(len(cells) == len(top) + 1 > 1 for _, cells in body)
    if untitled and (len(top) > 1 or lines[rows[0][0]].startswith('"')):
        top.insert(0, "")
    for place, (_, cells) in enumerate(rows[:5]):  # a title may stand above the header
        gene, species = _column(cells, _GENE_COLUMN), _column(cells, _SPECIES_COLUMN)
        if gene is not None and species is not None:
            rows = rows[place + 1 :]
            yield reading(gene, species)
            return
    rows = body if body and top[:1] == [""] else rows
    numbered = all(len(cells) > 2 and cells[0].isdecimal() for _, cells in rows)
    first, remark = int(numbered and not any(cells[3:] for _, cells in rows)), ""
    if wide := [number for number, cells in rows if any(cells[first + 2 :])]:
        if separator == " ":
            raise InputError(
                "more than two words. If names hold spaces, put a tab between gene and species.",
                place=f"{source}, line {wide[0]}",
            )
        remark = "the first two columns were read as gene and species."
    if first:
        yield reading(0, 1, "the first two columns were read as gene and species.")
    yield reading(first, first + 1, remark)
    yield reading(
        first + 1, first, remark and "the first two columns were read as species and gene."
    )
