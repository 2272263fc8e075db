"""Where a method stands on each family after a step, as that step's outcomes.tsv keeps it."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from reconbench.formats.records import read_records, write_records
from reconbench.methods.store import OK, Usage
from reconbench.scoring.rows import Outcome, joined_guesses


class Progress(NamedTuple):
    family: str
    status: str = OK
    message: str = ""
    log: str = ""
    guesses: str = ""
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_mb: float = 0.0
    programs: str = ""
    key: str = ""  # of the last result, in the store
    files: int = 1  # how many that result has

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.status, self.message, self.log, self.guesses)

    @property
    def usage(self) -> Usage:
        return Usage(self.seconds, self.cpu_seconds, self.peak_mb)

    def then(self, step: "Progress") -> "Progress":
        """Add the next step: times are summed and the larger peak is kept. A failure is final."""
        if self.status != OK:
            return self
        return step._replace(
            guesses=joined_guesses((self.guesses, step.guesses)),
            seconds=self.seconds + step.seconds,
            cpu_seconds=self.cpu_seconds + step.cpu_seconds,
            peak_mb=max(self.peak_mb, step.peak_mb),
            programs=", then ".join(filter(None, (self.programs, step.programs))),
        )


def result_files(folder: Path, short_name: str, count: int) -> list[Path]:
    """The files of one family in a tree builder's folder of results."""
    endings = ["tree"] if count == 1 else [f"{number}.tree" for number in range(1, count + 1)]
    return [folder / f"{short_name}.{ending}" for ending in endings]


def write_progress(progress: Iterable[Progress], folder: Path) -> None:
    write_records(folder / "outcomes.tsv", Progress, progress)


def read_progress(folder: Path) -> dict[str, Progress]:
    return {row.family: row for row in read_records(folder / "outcomes.tsv", Progress)}
