"""A benchmark through its own steps, in this process."""

import shutil

from reconbench.methods.runner import Runner
from reconbench.methods.store import Store
from reconbench.pipeline.config import load_config
from reconbench.studies.benchmark.design import Design
from reconbench.studies.benchmark.export import export_methods
from reconbench.studies.benchmark.families import prepare
from reconbench.studies.benchmark.family_checks import check_families
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.running import Steps
from reconbench.studies.benchmark.scoring import score_batch
from reconbench.studies.benchmark.stored_checks import check_stored


def design_of(seed=1, **section):
    return Design(load_config({"seed": seed, "benchmark": section}))


def benchmarked(design, folder, scratch=None):
    """The results of its first batch. The tree builder leaves its files in `scratch`."""
    folders, store = Folders(folder / "study"), Store(folder / "store")
    shutil.rmtree(folders.root, ignore_errors=True)
    for batch in design.batches:
        prepare(design.batch(batch), 1, folders.prepared(batch))
    for method in design.inferring:
        steps = Steps(Runner(store), 1, folders)
        for batch in design.batches:
            steps.align(method.aligner, batch)
            for supplier in method.suppliers:
                steps.supply(supplier, batch)
        steps = Steps(Runner(store, method.builder.wanted_threads, scratch), 1, folders)
        for part in design.parts_of(method, "batch1"):
            steps.build(method, part, *design.part(part))
    entrants = design.entrants("batch1")
    comparison, likelihoods = design.config.comparison, design.with_likelihoods()
    return score_batch(folders, "batch1", entrants, comparison, store, with_likelihoods=likelihoods)


def whole_run(design, folder):
    """All batches with the export and the check of stored results, in `folder`/study."""
    results = benchmarked(design, folder)
    folders, store = Folders(folder / "study"), Store(folder / "store")
    steps = Steps(Runner(store), 1, folders)
    for batch in list(design.batches)[1:]:
        for method in design.inferring:
            for part in design.parts_of(method, batch):
                steps.build(method, part, *design.part(part))
        comparison = design.config.comparison
        results.extend(score_batch(folders, batch, design.entrants(batch), comparison, store))
    check_families(list(map(folders.prepared, design.batches)), folders.root, skip_bad=False)
    table = folders.root / "stored.tsv"
    check_stored(folders, list(design.batches), design.stored, design.references(), table)
    export_methods(folders, design.exports())
    return results
