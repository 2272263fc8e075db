"""The folder of a run's benchmark, as the reference of another."""

from collections.abc import Mapping
from pathlib import Path

from reconbench.base.errors import InputError, collected_notices, counted, remark
from reconbench.base.files import file_hash, is_file, is_folder
from reconbench.families.sources import Companions, Conventions, Listing, Source, Splitting
from reconbench.families.stored.files import COPY_AGAIN
from reconbench.families.stored.identity import sequences_hash
from reconbench.families.stored.method_folder import open_method_folder
from reconbench.families.stored.scenarios import (
    METHODS,
    Place,
    chosen_scenario,
    name_in_scenario,
    places_of,
    run_table,
    scenario_name,
)
from reconbench.formats.fasta import read_fasta

PROGRAM = "reconbench run"

# The files in the folder of a prepared family.
REFERENCE, GENE_TREE = "reference.nhx", "gene_tree.nhx"
GENES = "genes.nhx"  # a star, in place of a reference that is not known
SALT = "salt.txt"  # only a family whose names are hidden has it
SPECIES_TREE, SEQUENCES, NAMES = "species_tree.nwk", "sequences.fasta", "names.tsv"

_TABLE = "families.tsv"
_HEADER = b"family\tfolder\tgenes\trooting\tstatus"


def is_run_folder(folder: Path) -> bool:
    """The output of `score` has the same table, but not the families' files."""
    if not is_file(folder / _TABLE):
        return False
    if not (is_folder(folder / "families") or is_folder(folder / "prepared")):
        return False
    with (folder / _TABLE).open("rb") as file:
        return file.read(len(_HEADER)) == _HEADER


def refuse_folder_near_a_run(folder: Path) -> None:
    """The run's top folder, or its methods/, has no trees of its own."""
    if is_run_folder(folder / "benchmark"):
        advice = f"For its true trees, give {folder / 'benchmark'}."
        methods = folder / "benchmark" / METHODS
    elif folder.name == METHODS and is_run_folder(folder.parent):
        advice, methods = "", folder
    else:
        return
    raise InputError(
        "this folder holds a run's results, and no trees of its own.",
        advice,
        f"For a method, give one of the folders in {methods}.",
        place=folder,
    )


def hid_its_names(path: str) -> bool:
    """Whether the path names a run that hid the names of its families."""
    places = places_of(path, is_run_folder)
    return bool(places) and any(places[0].folder.glob(f"prepared/*/families/*/{SALT}"))


def _folders_of_families(run: Path) -> dict[str, Path]:
    """families/ has links into prepared/, and some ways to copy a folder drop links."""
    linked = {path.name: path for path in run.glob("families/*") if is_folder(path)}
    if linked:
        return linked
    prepared: dict[str, Path] = {}
    for path in filter(is_folder, sorted(run.glob("prepared/*/families/*"))):
        other = prepared.setdefault(path.name, path)
        if file_hash(other / REFERENCE) != file_hash(path / REFERENCE):  # one is of an older config
            raise InputError(
                f"the links in this folder are lost, and {path.name} is in both {other.parent} "
                f"and {path.parent}.",
                "Copy the run's folder again, with its links.",
                place=run / "families",
            )
    return prepared


def _if_present(path: Path) -> str:
    return str(path) if is_file(path) else ""


def _scenario_of(row: Mapping[str, str]) -> str:
    return scenario_name(row.get("factor", ""), row.get("level", ""))


def _source(row: Mapping[str, str], folder: Path, species_tree: str) -> Source:
    family = row["family"]
    scenario = _scenario_of(row)
    return Source(
        family,
        (str(folder / REFERENCE),),
        alias=name_in_scenario(family, scenario),
        splitting=Splitting.ONE_FAMILY,
        companions=Companions(
            species_tree=species_tree,
            gene_tree=_if_present(folder / GENE_TREE),
            salt=_if_present(folder / SALT),
            sequences=_if_present(folder / SEQUENCES),
        ),
        conventions=Conventions(
            PROGRAM,
            reuses_leaf_names=True,
            are_unrooted=row["rooting"] == "unrooted",
            are_events_ours=row.get("own_events") == "False",
        ),
        scenario=scenario,
    )


def in_run_folder(place: Place) -> Listing:
    """The true trees of one scenario, as they were before the run added a root or events."""
    run = place.folder
    rows = run_table(run / _TABLE, ["family", "folder", "rooting", "status"])
    names = list(map(_scenario_of, rows))
    scenario = chosen_scenario(place, names)
    folders = _folders_of_families(run)
    first_with: dict[str, str] = {}  # Families that share one file are scored together.
    sources = []
    for row, own in zip(rows, names, strict=True):
        if own != scenario or row["status"] != "included":
            continue
        folder = folders.get(row["folder"], run / "families" / row["folder"])
        _require_reference(folder, place)
        # The first release kept the species tree only beside the table.
        path = _if_present(folder / SPECIES_TREE) or _if_present(run / SPECIES_TREE)
        species_tree = path and first_with.setdefault(file_hash(path), path)
        sources.append(_source(row, folder, species_tree))
    if not sources:
        raise InputError("the run could use none of its families.", place=place)
    count = counted(len(sources), "family", "families")
    remark(f"this was read as the true trees of an earlier run, with {count}.", place=place)
    return Listing(str(place), sources)


def _require_reference(folder: Path, place: Place) -> None:
    if is_file(folder / REFERENCE):
        return
    if is_file(folder / GENES):
        raise InputError(
            "the families of this run have no true trees.",
            f"Give one of the folders in {place.folder / METHODS}. `reconbench diagnose` "
            "compares them.",
            place=place,
        )
    cause = "this file of the run is missing."
    raise InputError(cause, COPY_AGAIN, place=folder / REFERENCE)


def with_real_names(rows: Mapping[str, str], folder: Path) -> dict[str, str]:
    """The FASTA files of a prepared family have its genes under the names that programs saw."""
    gene_of = {row["shown"]: row["gene"] for row in run_table(folder / NAMES, ["shown", "gene"])}
    return {gene_of.get(shown, shown): row for shown, row in rows.items()}


def _sequences_in(path: Path) -> dict[str, str]:
    with collected_notices():
        return read_fasta(path) if is_file(path) else {}


def fasta_hash(path: str) -> str:
    """The hash of a file's sequences, or "" if it is missing or broken, which others report."""
    try:
        return sequences_hash(_sequences_in(Path(path)))
    except InputError:
        return ""


def prepared_sequences_hash(folder: Path) -> str:
    rows = _sequences_in(folder / SEQUENCES)
    return sequences_hash(with_real_names(rows, folder)) if rows else ""


def known_sequences_hash(source: Source) -> str:
    """The hash of the sequences that go with a reference, or "" if it has none."""
    if source.stored:
        return open_method_folder(source.stored.folder).entries[source.stored.family].sequences_hash
    path = Path(source.companions.sequences)
    if source.companions.sequences and source.conventions.program == PROGRAM:
        return prepared_sequences_hash(path.parent)
    return sequences_hash(_sequences_in(path))
