"""Which of an earlier run's results belong to one of this run's data sets."""

from reconbench.datasets.layout import SHEET
from reconbench.families.sheet import read_sheet
from reconbench.families.stored.finding import StoredResults
from reconbench.families.stored.method_folder import open_method_folder
from reconbench.families.stored.run_folder import fasta_hash
from reconbench.studies.benchmark.data_set_entries import ChosenDataSet

_TRIED = 3  # how many families are read, to recognise a data set that has another name now


def _has_families_of(results: StoredResults, data_set: ChosenDataSet) -> bool:
    rows = read_sheet(str(data_set.folder / SHEET), [], needs_reference=False).families
    shared = [rows[name] for name in results.names if name in rows][:_TRIED]
    paths = (row.get("sequences") or row.get("alignment", "") for row in shared)
    return any(results.has_sequences(fasta_hash(path)) for path in paths)


def trees_for(path: str, data_set: ChosenDataSet) -> str | None:
    """The path of a method's `trees` for this data set, or None if they are of other data sets.

    Results that claim to be of this one are kept, so that they are refused if its families differ.
    """
    results = StoredResults.at(path)
    if results is None:
        return path
    by_name = {open_method_folder(place.folder).record.dataset: place for place in results.places}
    if data_set.name in by_name:
        return str(by_name[data_set.name])
    is_of_others = data_set.is_listed and "" not in by_name
    return None if is_of_others and not _has_families_of(results, data_set) else path
