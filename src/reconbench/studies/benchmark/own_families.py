"""The user's own families, from a sample sheet or from a folder of reference trees."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reconbench.base.errors import InputError, collected_notices, notice, some_of
from reconbench.base.files import is_file
from reconbench.datasets.cache import chosen_families
from reconbench.datasets.family_files import PATHS
from reconbench.families.companions import is_for_each_family
from reconbench.families.listing import source_in_sheet
from reconbench.families.markings import with_marking
from reconbench.families.reader import FamilyReader
from reconbench.families.sheet import FILE_COLUMNS, read_sheet
from reconbench.families.sources import Listing, Source
from reconbench.families.stored import run_folder
from reconbench.families.stored.data_sets import LIMIT_THE_METHOD
from reconbench.methods.programs import TRUE_ALIGNMENT
from reconbench.pipeline.families import WRONG_SPECIES_TREE
from reconbench.scoring.replicates import replicate_numbers, species_key
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.method_checks import check_binary_species_tree, check_family_name
from reconbench.studies.benchmark.methods import Method
from reconbench.trees.tree import Tree

_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class OwnFamily:
    """A family's files. A missing one is "". Without a true tree, `reference` has only a map."""

    reference: Source
    sequences: str
    alignment: str
    species_tree: str
    replicate: int
    any_tree: str = ""  # a method's tree, which names the genes if no other file does
    true_alignment: str = ""  # this and the next come from `simulate families`
    wrong_species_tree: str = ""

    @property
    def paths(self) -> list[str]:
        given = self.sequences, self.alignment, self.species_tree, self.any_tree
        simulated = self.true_alignment, self.wrong_species_tree
        return [*filter(None, (*given, *simulated)), *self.reference.paths]


def bad_families(problems: list[str]) -> str:
    """One message for all that is wrong with the families' own files."""
    lines = problems[:_PROBLEMS_SHOWN]
    if len(problems) > _PROBLEMS_SHOWN:
        lines.append(f"and {len(problems) - _PROBLEMS_SHOWN:,} more")
    return (
        "benchmark: some families cannot be used. Fix these problems, or set "
        "benchmark.skip_bad_families: true to go on without those families:"
        + "".join(f"\n    {line}" for line in lines)
    )


def _reference_in(family: str, row: dict[str, str]) -> Source:
    return source_in_sheet(family, row) if "reference_tree" in row else Source(family, ())


def _files_of_run(source: Source) -> dict[str, str]:
    """If the reference is an earlier run, all that it gave to its methods, as a row of a sheet."""
    if source.conventions.program != run_folder.PROGRAM:
        return {}
    names = ["sequences.fasta", "alignment.fasta", f"{TRUE_ALIGNMENT}.fasta", WRONG_SPECIES_TREE]
    paths = (Path(source.files[0]).with_name(name) for name in names)
    return {path.stem: str(path) for path in paths if is_file(path)}


def _species_trees(
    sources: Sequence[Source], named: Mapping[str, str | None], reader: FamilyReader
) -> dict[str, Tree]:
    """By family. A family with no file of a species tree may have the tree in its reference."""
    found: dict[str, Tree] = {}
    for source in sources:
        # Preparing the family reports what is wrong with its files.
        with suppress(InputError), collected_notices():
            if path := named[source.name] or source.companions.species_tree:
                found[source.name] = reader.annotator.species_tree(path)
            elif source.files and (inside := reader.family(source).species_tree):
                found[source.name] = inside
    return found


class OwnFamilies:
    """`families` are by name, and `rows` has the cells of each in the sheet."""

    def __init__(self, config: BenchmarkConfig, reader: FamilyReader) -> None:
        self._config = config
        self._check_keys()
        self.rows: Mapping[str, dict[str, str]]
        if config.sheet is not None:
            self.rows = self._read_sheet(config.sheet)
            in_sheet = [_reference_in(*row) for row in self.rows.items()]
            references = with_marking(Listing(config.sheet, in_sheet))
        else:
            references = reader.side(str(config.reference))
            self.rows = {source.name: _files_of_run(source) for source in references.sources}
        sources = reader.with_species(references).sources
        # A cell of the sheet overrides a key of the config, which overrides a file in a folder.
        named = {f: row.get("species_tree", config.species_tree) for f, row in self.rows.items()}
        species_trees = _species_trees(sources, named, reader)
        numbers = replicate_numbers(species_key(species_trees.get(one.name)) for one in sources)
        self.families: dict[str, OwnFamily] = {}
        for source, replicate in zip(sources, numbers, strict=True):
            row = self.rows[source.name]
            self.families[source.name] = OwnFamily(
                reference=source.with_companions(species_map=row["map"])
                if "map" in row
                else source,
                sequences=row.get("sequences", ""),
                alignment=row.get("alignment", ""),
                species_tree=named[source.name] or "",
                replicate=replicate,
                any_tree="" if source.files else self._any_tree(row),
                true_alignment=self._true_alignment(source.name, row),
                wrong_species_tree=row.get("wrong_species_tree", config.wrong_species_tree),
            )
        self.has_species_tree = bool(species_trees) or any(named.values())
        self.has_truth = bool(sources[0].files)
        for method in config.methods.values():
            if not method.is_given:
                self._check_inputs(method)
        self._check_species_trees(species_trees.values())

    def _any_tree(self, row: Mapping[str, str]) -> str:
        paths = (row.get(method.column, "") for method in self._config.methods.values())
        return next((path for path in paths if Path(path).is_file()), "")

    def _true_alignment(self, family: str, row: Mapping[str, str]) -> str:
        """`simulate families` keeps it out of the sheet, so that methods align for themselves."""
        data_set = self._config.data_set
        if data_set is None or data_set.published or "alignment" in row:
            return row.get(TRUE_ALIGNMENT, "")
        truth, alignment = (
            data_set.folder / PATHS[column].format(family)
            for column in ("reference_tree", "alignment")
        )
        return str(alignment) if is_file(truth) and is_file(alignment) else ""

    def paths(self) -> Iterator[str]:
        for name, family in self.families.items():
            yield from (*family.paths, *self.rows[name].values())

    def _check_keys(self) -> None:
        config = self._config
        simulated = {
            "sweep": config.sweep,
            "replicates": config.replicates != 1,
            "species_tree_error": config.species_tree_error,
        }
        for key, is_set in simulated.items():
            if is_set:
                raise InputError(
                    "this key is for simulated families.", "Remove it.", place=f"benchmark.{key}"
                )
        for key, path in (("species_tree", config.species_tree), ("map", config.map)):
            is_for_each = key == "map" and is_for_each_family(path or "")
            if path is not None and not (is_for_each or Path(path).is_file()):
                raise InputError(
                    f"there is no file {path}.", "Check the path.", place=f"benchmark.{key}"
                )
        if config.sheet is not None and config.reference is not None:
            raise InputError(
                "both reference and sheet are set.", "Remove one.", place="benchmark.reference"
            )

    def _read_sheet(self, path: str) -> dict[str, dict[str, str]]:
        trees = [method.column for method in self._config.methods.values() if method.column]
        tables = [f"{column}_events" for column in trees]
        columns, rows, absent = read_sheet(path, trees, tables, needs_reference=False)
        if absent and not self._config.skip_bad_families:
            raise InputError(bad_families(absent))
        if unused := sorted(set(columns) - {"family", *FILE_COLUMNS, *trees, *tables}):
            text = f"no method uses the sheet's columns {some_of(unused)}."
            notice("unused_columns", text, place="benchmark")
        if "reference_tree" not in columns and self._config.published is None:
            text = (
                "the sheet has no column reference_tree, so methods are diagnosed and not ranked."
            )
            notice("no_reference", text, place=path)
        count = self._config.dataset_families
        if count and self._config.is_listed:  # the data sets of a list differ in size
            count = min(count, len(rows))
        chosen = chosen_families(rows, count, self._config.seed)
        return {family: rows[family] for family in chosen}

    def _check_species_trees(self, species_trees: Iterable[Tree]) -> None:
        for method in self._config.methods.values():
            if method.builder.preset and method.builder.preset.binary_species_tree:
                for species_tree in dict.fromkeys(species_trees):
                    check_binary_species_tree(method, species_tree, species_tree.source)
                return

    def _check_inputs(self, method: Method) -> None:
        is_simulated = all(family.true_alignment for family in self.families.values())
        if method.aligner.choice == TRUE_ALIGNMENT and not is_simulated:
            raise InputError(
                f"only simulated families have a {TRUE_ALIGNMENT}.",
                LIMIT_THE_METHOD if self._config.is_listed else "",
                place=method.place,
            )
        for name, family in self.families.items():
            if not (family.sequences or family.alignment):
                raise InputError(
                    f"the family {name!r} has neither sequences nor an alignment, and the "
                    f"method {method.name} needs one.",
                    "Add it to a sheet, or change benchmark.methods.",
                    place=self._config.sheet or self._config.reference,
                )
            check_family_name(method, name)
