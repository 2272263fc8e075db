"""One method on one family, through the benchmark's own steps, with every file kept and shown."""

import shlex
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from reconbench.base.errors import BETWEEN_GUESSES, InputError, some_of
from reconbench.families.stored.data_sets import BEFORE_FAMILY
from reconbench.formats import parse_trees
from reconbench.formats.records import read_records
from reconbench.methods.runner import Runner
from reconbench.methods.store import OK, Store
from reconbench.methods.workspace import Workspace
from reconbench.parallel.shell import last_lines
from reconbench.reporting.titles import metric_title
from reconbench.scoring.rows import INCLUDED, FamilyRow, Results
from reconbench.studies.benchmark.design import Design
from reconbench.studies.benchmark.families import prepare
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.methods import Method
from reconbench.studies.benchmark.plan import Plan
from reconbench.studies.benchmark.running import Steps
from reconbench.studies.benchmark.scoring import Entrant, score_batch
from reconbench.studies.benchmark.step_outcomes import Progress, read_progress

_BATCH = "family"
_FILES_SHOWN, _COLUMNS_SHOWN = 25, 60


def _first_line(path: Path) -> str:
    with path.open("rb") as file:
        line = file.readline(_COLUMNS_SHOWN + 1).decode(errors="replace").rstrip()
    shown = line.replace("\t", " ")[:_COLUMNS_SHOWN]
    if not shown.isprintable():
        return ""
    return f"{shown}..." if len(line) > _COLUMNS_SHOWN else shown


def _listed(files: list[Path], folder: Path) -> Iterator[str]:
    for file in files[:_FILES_SHOWN]:
        yield f"    {file.relative_to(folder)} ({file.stat().st_size:,} bytes): {_first_line(file)}"
    if len(files) > _FILES_SHOWN:
        yield f"    and {len(files) - _FILES_SHOWN:,} more"


def _unknown(what: str, name: str, known: Collection[str]) -> InputError:
    return InputError(
        f"the benchmark has no {what} {name!r}.",
        f"Choose from {some_of(list(known))}, or give another config.",
    )


def _method_in(design: Design, name: str) -> Method | None:
    """The name of a grid stands for its first combination."""
    of_grid = (one for one in design.methods.values() if one.grid and one.grid.method == name)
    return design.methods.get(name) or next(of_grid, None)


def _chosen(plan: Plan, name: str, family: str | None) -> tuple[Design, Method, str | None]:
    """The first data set that has the method and the family, which may be DATA_SET/FAMILY."""
    known = []
    for data_set, design in plan.designs.items():
        if method := _method_in(design, name):
            prefix = f"{data_set}{BEFORE_FAMILY}" if data_set else ""
            own = family and family.removeprefix(prefix)
            if own is None or own in design.families:
                return design, method, own
            known += [prefix + one for one in design.families]
    if known:
        raise _unknown("family", str(family), known)
    raise _unknown("method", name, {m: None for one in plan.designs.values() for m in one.methods})


class Trial:
    def __init__(self, config: Mapping[str, Any], method: str, family: str | None) -> None:
        self._design, self._method, family = _chosen(Plan(config), method, family)
        design = self._design
        self._store = Store(config["store"])
        if not self._method.is_given:
            for program in self._method.programs:  # this refuses a program that is not installed
                design.program_content(self._method, program, next(iter(design.batches)))
        parent = Path("results", design.config.name, "debug")
        parent.mkdir(parents=True, exist_ok=True)
        self._folders = Folders(
            parent / Path(tempfile.mkdtemp(prefix=f"{method}-", dir=parent)).name
        )
        self._batch, self._row = self._prepared(family)

    def _prepared(self, wanted: str | None) -> tuple[str, FamilyRow]:
        """Prepare the wanted family, or the first usable one. Return its batch and its row."""
        design = self._design
        folder = self._folders.prepared(_BATCH)
        for name, families in design.batches.items():
            for family in (own for own in families if wanted in (None, own)):
                batch = design.batch(name)
                prepare(
                    replace(batch, folders={family: batch.folders[family]}),
                    design.config.seed,
                    folder,
                )
                (row,) = read_records(folder / "families.tsv", FamilyRow)
                if row.status == INCLUDED:
                    return name, row
        raise InputError(f"the family {row.family!r} cannot be used: {row.message or row.status}")

    def run(self) -> Iterator[str]:
        """Yields lines for the user as it goes. Raises `InputError` if the method fails."""
        method, row = self._method, self._row
        yield f"The method {method.name} on the family {row.family}, which has {row.genes} genes."
        if data_set := self._design.config.data_set:
            yield f"The data set is {data_set.name}."
        yield f"All files are kept in {self._folders.root}"
        if method.is_given:
            entrant = next(e for e in self._design.entrants(self._batch) if e.method is method)
        else:
            (family,) = self._folders.included(_BATCH)
            if family.salt:
                yield f"Programs see other names for the genes. {family.folder}/names.tsv has them."
            yield from self._run_programs()
            entrant = Entrant(method=method, given={}, parts=[_BATCH])
        comparison = self._design.config.comparison
        # This store is empty, so that a bad result here changes nothing for the workflow.
        unused = Store(self._folders.root / "store")
        results = score_batch(self._folders, _BATCH, [entrant], comparison, unused)
        (outcome,) = results.outcomes
        if outcome.status != OK:
            raise InputError(f"the outcome is {outcome.status}: {outcome.message}")
        yield from _understood(results)

    def _run_programs(self) -> Iterator[str]:
        method, folders = self._method, self._folders
        threads = method.builder.wanted_threads
        scratch = (folders.root / "run").absolute()
        steps = Steps(Runner(self._store, threads), self._design.config.seed, folders)
        steps.align(method.aligner, _BATCH)
        for supplier in method.suppliers:
            steps.supply(supplier, _BATCH)
        if method.builder.takes_all:
            yield "The workflow gives this method all the families at once. Here it gets only one."
        scratch.mkdir()
        runner = Runner(self._store, threads, scratch)
        replace(steps, runner=runner).build(method, _BATCH, [_BATCH], [self._row.family])
        progress = read_progress(folders.trees(method.name, _BATCH))[self._row.family]
        yield f"The steps: {progress.programs}. They took {progress.cpu_seconds:.2f} CPU seconds."
        workspace = runner.last_workspace  # None if the tree was made in this process
        if workspace:
            yield from _inputs_of(workspace)
        if progress.log:
            yield from _log_of(progress, workspace)
        if workspace:
            yield from _outputs_of(workspace, progress)


def _inputs_of(workspace: Workspace) -> Iterator[str]:
    yield f"\nThe tree builder was given these files, in {workspace.folder}:"
    yield from _listed(workspace.given_files, workspace.folder)
    variables = (f"{name}={shlex.quote(value)}" for name, value in workspace.environment.items())
    yield f"\nIts variables:\n    export {' '.join(variables)}"


def _log_of(progress: Progress, workspace: Workspace | None) -> Iterator[str]:
    log = Path(progress.log).read_text(encoding="utf-8")
    if workspace:
        yield f"\nIts call:\n    {workspace.command}"
        log = log.removeprefix(f"$ {workspace.command}")
    yield f"\nThe end of its log, {progress.log}:{last_lines(log) or ' it is empty.'}"


def _outputs_of(workspace: Workspace, progress: Progress) -> Iterator[str]:
    folder = workspace.folder
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    yield "\nThe files that it wrote:"
    yield from _listed([file for file in files if file not in workspace.given_files], folder)
    if progress.status == OK:
        results = [str(file.relative_to(folder)) for file in workspace.outputs(0)]
        yield f"\nIts result is {some_of(results)}."


def _understood(results: Results) -> Iterator[str]:
    (tree,) = parse_trees(results.trees[0].inferred_tree)
    trees = max((row.trees for row in results.distances), default=1)
    events = Counter(tree.event_names[code] or "no event" for code in tree.event[~tree.is_leaf])
    yield "\nWhat reconbench understood:"
    if trees > 1:
        yield f"    It is a sample of {trees:,} trees. The next two lines are of its summary tree."
    nodes = ", ".join(f"{count} × {name}" for name, count in sorted(events.items()))
    yield f"    As scored, it is {'rooted' if tree.rooted else 'unrooted'}, with {nodes}."
    yield f"    {tree.to_nhx()}"
    for guess in filter(None, results.outcomes[0].guesses.split(BETWEEN_GUESSES)):
        yield f"    Guess: {guess}"
    for row in results.distances:
        yield f"    {metric_title(row.metric, row.parameter, row.normalized)} = {row.value:g}"
