"""Running one step of a method on each family of a batch. A failure is recorded, not raised."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, collected_notices
from reconbench.formats.fasta import read_fasta, to_fasta
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.programs import NO_ALIGNER, Program
from reconbench.methods.runner import Runner, ToolError
from reconbench.methods.sequences import failure_status, read_alignment
from reconbench.methods.store import OK, Usage
from reconbench.pipeline.families import family_call
from reconbench.scoring.outcomes import INCLUDED, Outcome, as_guesses


class Progress(NamedTuple):
    """Where a method stands on a family. `key` is that of the last result, in the store."""

    outcome: Outcome = Outcome()
    usage: Usage = Usage()
    programs: str = ""
    key: str = ""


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
            elif self.program.choice == "auto" and given.exists():
                shutil.copyfile(given, path)
                aligned = Progress(programs="the sheet's alignment")
            else:
                aligned = self._run(row["family"], folder, sequences, path)
                if aligned.outcome.status == OK:
                    aligned = self._checked_alignment(aligned, sequences, path)
            progress[row["family"]] = aligned
        _write_progress(progress, self.output)

    def build(self, alignments: Path) -> None:
        """The outcomes cover both steps: times add up, and the peak is the larger."""
        self.output.mkdir(parents=True, exist_ok=True)
        progress = read_progress(alignments)
        for row, folder in included(self.prepared):
            aligned = progress[row["family"]]
            if aligned.outcome.status == OK:
                source = alignments / f"{folder.name}.fasta"
                path = self.output / f"{folder.name}.tree"
                built = self._run(row["family"], folder, source, path)
                seconds, cpu_seconds, peaks = zip(aligned.usage, built.usage, strict=True)
                progress[row["family"]] = built._replace(
                    outcome=built.outcome._replace(guesses=aligned.outcome.guesses),
                    usage=Usage(sum(seconds), sum(cpu_seconds), max(peaks)),
                    programs=", then ".join(filter(None, (aligned.programs, built.programs))),
                )
        _write_progress(progress, self.output)

    def _run(self, family: str, folder: Path, source: Path, path: Path) -> Progress:
        call = family_call(self.program, source, folder, family, self.seed)
        try:
            result = self.runner.result(self.program, call)
        except ToolError as error:
            raise ToolError(f"family {family}: {error}") from None
        log = path.with_suffix(".log")
        log.write_text(result.log, encoding="utf-8")
        if result.status == OK:
            path.write_bytes(result.output)
        message = result.problem and f"the {self.program.noun} {result.problem}"
        outcome = Outcome(result.status, message, str(log))
        return Progress(outcome, result.usage, self.program.title, result.key)

    def _checked_alignment(self, aligned: Progress, sequences: Path, path: Path) -> Progress:
        """Rewrite an aligner's output plainly, or say what is wrong with it."""
        genes = read_fasta(sequences)
        try:
            with collected_notices() as notices:
                path.write_text(to_fasta(read_alignment(path, genes)))
            changes = {"guesses": as_guesses(notices, {str(path): "the alignment"})}
        except InputError as error:
            self.runner.store.reject(aligned.key)
            changes = {"status": failure_status(error), "message": str(error)}
        return aligned._replace(outcome=aligned.outcome._replace(**changes))
