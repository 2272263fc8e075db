"""Running one step of a method on each family of a batch. A failure is recorded, not raised."""

import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.errors import InputError
from reconbench.formats.fasta import read_fasta
from reconbench.formats.rows import read_rows, write_rows
from reconbench.methods.commands import Usage, run_command
from reconbench.methods.sequences import from_fasta, looks_like_dna, to_fasta, tool_arguments
from reconbench.methods.tools import ToolError, find_aligner, find_tree_builder
from reconbench.pipeline.jobs import seed_for

OK = "ok"


class Outcome(NamedTuple):
    """A row of a step's outcomes.tsv, which adds the family."""

    status: str = OK
    message: str = ""
    log: str = ""
    usage: Usage = Usage()


def included(study: Path, batch: Iterable[str]) -> Iterator[dict[str, str]]:
    """The rows of families.tsv for the families of a batch that are large enough."""
    wanted = set(batch)
    rows = read_rows(study / "families.tsv")
    return (row for row in rows if row["family"] in wanted and row["status"] == "included")


def write_outcomes(outcomes: Mapping[str, Outcome], folder: Path) -> None:
    rows = [(family, *outcome[:-1], *outcome.usage) for family, outcome in outcomes.items()]
    write_rows(folder / "outcomes.tsv", ("family", *Outcome._fields[:-1], *Usage._fields), rows)


def read_outcomes(folder: Path) -> dict[str, Outcome]:
    outcomes = {}
    for row in read_rows(folder / "outcomes.tsv"):
        usage = Usage(*(float(row[field]) for field in Usage._fields))
        outcomes[row["family"]] = Outcome(row["status"], row["message"], row["log"], usage)
    return outcomes


@dataclass(frozen=True)
class Step:
    """One program on a batch. For each family it leaves <folder>.log and its result in `output`."""

    study: Path
    output: Path
    step: Mapping[str, Any]
    threads: int
    seed: int

    def align(self, batch: Iterable[str]) -> None:
        self.output.mkdir(parents=True, exist_ok=True)
        outcomes = {}
        for family in included(self.study, batch):
            source = self.study / "families" / family["folder"]
            sequences, given = source / "sequences.fasta", source / "alignment.fasta"
            result = self.output / f"{family['folder']}.fasta"
            if self.step["program"] == "none":
                shutil.copyfile(sequences, result)
                outcome = Outcome()
            elif self.step["program"] == "auto" and given.exists():
                shutil.copyfile(given, result)
                outcome = Outcome()
            else:
                outcome = self._run("aligner", family, sequences, result)
                if outcome.status == OK:
                    outcome = _checked_alignment(outcome, sequences, result)
            outcomes[family["family"]] = outcome
        write_outcomes(outcomes, self.output)

    def build(self, batch: Iterable[str], alignments: Path) -> None:
        """The outcomes cover both steps: times add up, and the peak is the larger."""
        self.output.mkdir(parents=True, exist_ok=True)
        outcomes = read_outcomes(alignments)
        for family in included(self.study, batch):
            aligned = outcomes[family["family"]]
            if aligned.status == OK:
                short = family["folder"]
                source, result = alignments / f"{short}.fasta", self.output / f"{short}.tree"
                built = self._run("tree builder", family, source, result)
                seconds, cpu_seconds, peaks = zip(aligned.usage, built.usage, strict=True)
                usage = Usage(sum(seconds), sum(cpu_seconds), max(peaks))
                outcomes[family["family"]] = built._replace(usage=usage)
        write_outcomes(outcomes, self.output)

    def _run(self, role: str, family: Mapping[str, str], source: Path, result: Path) -> Outcome:
        log, limit = result.with_suffix(".log"), self.step["timeout_seconds"]
        # The program gets copies, as it may write beside its input, or over it.
        with tempfile.TemporaryDirectory(
            prefix="reconbench-", ignore_cleanup_errors=True
        ) as scratch:
            output = Path(scratch, "output")
            values = {
                "input": shutil.copyfile(source, Path(scratch, "input.fasta")),
                "output": output,
                "species_tree": shutil.copy(self.study / "species_tree.nwk", scratch),
                "map": shutil.copy(self.study / "families" / family["folder"] / "map.tsv", scratch),
                "threads": self.threads,
                "seed": seed_for(self.seed, "benchmark", role, family["family"]) % 2**31,
                "family": family["family"],
            }
            try:
                status, timed_out, usage = run_command(
                    self._template(role, source), values, limit, log
                )
            except ToolError as error:
                raise ToolError(f"family {family['family']}: {error}") from None
            if timed_out:
                return Outcome("timed_out", f"the {role} took over {limit} s", str(log), usage)
            if status:
                return Outcome("crashed", f"the {role} ended with status {status}", str(log), usage)
            if not output.is_file() or not output.stat().st_size:
                return Outcome("bad_output", f"the {role} wrote nothing", str(log), usage)
            shutil.copyfile(output, result)
        return Outcome(log=str(log), usage=usage)

    def _template(self, role: str, source: Path) -> str:
        if self.step["program"] == "neighbor_joining":
            words = [sys.executable, "-m", "reconbench.methods.neighbor_joining"]
        elif "tool" in self.step:
            tool = (find_aligner if role == "aligner" else find_tree_builder)(*self.step["tool"])
            dna = looks_like_dna(from_fasta(source.read_text()))
            words = [tool.path, *tool_arguments(tool, dna=dna)]
        else:
            return str(self.step["program"])
        return f"{shlex.join(words)} {{input}}"


def _checked_alignment(outcome: Outcome, sequences: Path, result: Path) -> Outcome:
    """Rewrite an aligner's output plainly, or say what is wrong with it."""
    genes = from_fasta(sequences.read_text())
    try:
        alignment = read_fasta(result, aligned=True)
    except InputError as error:
        return outcome._replace(status="bad_output", message=str(error))
    if alignment.keys() != genes.keys():
        message = f"the aligner returned other genes than the {len(genes)} that it was given"
        return outcome._replace(status="wrong_leaves", message=message)
    result.write_text(to_fasta({gene: alignment[gene] for gene in genes}))
    return outcome
