"""Running one step of a method on each family of a batch. A failure is recorded, not raised."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, collected_notices
from reconbench.formats import read_trees
from reconbench.formats.fasta import read_fasta, to_fasta
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.programs import NO_ALIGNER, STAR, TRUE_ALIGNMENT, TRUE_TOPOLOGY, Program
from reconbench.methods.runner import Runner, ToolError
from reconbench.methods.sequences import failure_status, read_alignment
from reconbench.methods.starting_tree import starting_newick
from reconbench.methods.store import OK, Usage
from reconbench.pipeline.families import family_call
from reconbench.scoring.rows import INCLUDED, Outcome, as_guesses
from reconbench.trees.edit import rename_leaves


class Progress(NamedTuple):
    """Where a method stands on a family. `key` is that of the last result, in the store."""

    outcome: Outcome = Outcome()
    usage: Usage = Usage()
    programs: str = ""
    key: str = ""

    def then(self, step: "Progress") -> "Progress":
        """Times add up, and the peak is the larger."""
        seconds, cpu_seconds, peaks = zip(self.usage, step.usage, strict=True)
        return step._replace(
            outcome=step.outcome._replace(guesses=self.outcome.guesses),
            usage=Usage(sum(seconds), sum(cpu_seconds), max(peaks)),
            programs=", then ".join(filter(None, (self.programs, step.programs))),
        )


def included(prepared: Path) -> Iterator[tuple[dict[str, str], Path]]:
    """Each usable family of a batch: its row of families.tsv, and its folder."""
    for row in read_rows(prepared / "families.tsv"):
        if row["status"] == INCLUDED:
            yield row, prepared / "families" / row["folder"]


def _write_progress(progress: Mapping[str, Progress], folder: Path) -> None:
    columns = ("family", *Outcome._fields, *Usage._fields, "programs", "key")
    rows = [(family, *one.outcome, *one.usage, *one[2:]) for family, one in progress.items()]
    write_rows(folder / "outcomes.tsv", columns, rows)


def read_progress(folder: Path) -> dict[str, Progress]:
    return {
        row["family"]: Progress(
            Outcome(*(row[field] for field in Outcome._fields)),
            Usage(*(float(row[field]) for field in Usage._fields)),
            row["programs"],
            row["key"],
        )
        for row in read_rows(folder / "outcomes.tsv")
    }


@dataclass(frozen=True)
class Step:
    """One program on a batch. For each family it leaves <folder>.log and its result in `output`."""

    program: Program
    runner: Runner
    seed: int
    prepared: Path
    output: Path

    def align(self) -> None:
        self.output.mkdir(parents=True, exist_ok=True)
        progress = {}
        for row, folder in included(self.prepared):
            sequences, given = folder / "sequences.fasta", folder / "alignment.fasta"
            path = self.output / f"{folder.name}.fasta"
            if self.program.choice == NO_ALIGNER:
                shutil.copyfile(sequences, path)
                aligned = Progress()
            elif self.program.choice == TRUE_ALIGNMENT:
                shutil.copyfile(folder / f"{TRUE_ALIGNMENT}.fasta", path)
                aligned = Progress(programs="the true alignment")
            elif self.program.choice == "auto" and given.exists():
                shutil.copyfile(given, path)
                aligned = Progress(programs="the sheet's alignment")
            else:
                aligned = self._run(self.program, row["family"], folder, sequences, path)
                if aligned.outcome.status == OK:
                    aligned = self._checked_alignment(aligned, sequences, path)
            progress[row["family"]] = aligned
        _write_progress(progress, self.output)

    def build(self, alignments: Path, starter: Program | None = None) -> None:
        """`starter` makes the program's {tree}. The outcomes cover all the steps."""
        self.output.mkdir(parents=True, exist_ok=True)
        progress = read_progress(alignments)
        for row, folder in included(self.prepared):
            family, start = row["family"], ""
            files = folder, alignments / f"{folder.name}.fasta", self.output / f"{folder.name}.tree"
            for program in filter(None, (starter, self.program)):
                if progress[family].outcome.status != OK:
                    break
                if program.choice == TRUE_TOPOLOGY:
                    files[-1].write_text(start := self._true_topology(folder), encoding="utf-8")
                    built = Progress(programs="the true topology")
                elif program.choice == STAR:
                    genes = ",".join(row["shown"] for row in read_rows(folder / "names.tsv"))
                    files[-1].write_text(f"({genes});\n", encoding="utf-8")
                    built = Progress(programs="an unresolved tree")
                else:
                    built = self._run(program, family, *files, start)
                    if program is starter and built.outcome.status == OK:
                        start = starting_newick(read_trees(files[-1])[0], self.seed)
                        files[-1].unlink()
                progress[family] = progress[family].then(built)
        _write_progress(progress, self.output)

    def _true_topology(self, folder: Path) -> str:
        shown = {row["gene"]: row["shown"] for row in read_rows(folder / "names.tsv")}
        (tree,) = read_trees(folder / "reference.nhx")
        return starting_newick(rename_leaves(tree, shown), self.seed, certain=True)

    def _run(
        self, program: Program, family: str, folder: Path, source: Path, path: Path, start: str = ""
    ) -> Progress:
        call = family_call(program, source, folder, family, self.seed)._replace(tree=start)
        try:
            result = self.runner.result(program, call)
        except ToolError as error:
            raise ToolError(f"family {family}: {error}") from None
        log = path.with_suffix(".log")
        log.write_text(result.log, encoding="utf-8")
        if result.status == OK:
            path.write_bytes(result.output)
        message = result.problem and f"the {program.noun} {result.problem}"
        outcome = Outcome(result.status, message, str(log))
        return Progress(outcome, result.usage, program.title, result.key)

    def _checked_alignment(self, aligned: Progress, sequences: Path, path: Path) -> Progress:
        """Rewrite an aligner's output plainly, or say what is wrong with it."""
        genes = read_fasta(sequences)
        try:
            with collected_notices() as notices:
                path.write_text(to_fasta(read_alignment(path, genes)))
            changes = {"guesses": as_guesses(notices)}
        except InputError as error:
            self.runner.store.reject(aligned.key)
            changes = {"status": failure_status(error), "message": str(error)}
        return aligned._replace(outcome=aligned.outcome._replace(**changes))
