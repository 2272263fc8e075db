"""From the scores' tables to the leaderboard and its report, for `score` and for the study."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from reconbench.errors import InputError, counted
from reconbench.files import atomic_write
from reconbench.methods.runner import last_lines
from reconbench.methods.store import OK
from reconbench.reporting import leaderboard as words
from reconbench.reporting.markup import as_latex, as_markdown
from reconbench.scoring.leaderboard import calibration, estimate, leaderboard, paired_differences
from reconbench.scoring.measures import Measure
from reconbench.scoring.tables import write_table
from reconbench.seeds import seed_for
from reconbench.trees.tree import Tree

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Ranking:
    """`tables` has those of `Scores`, and `families`. `board` is the leaderboard."""

    def __init__(
        self, tables: Mapping[str, pd.DataFrame], methods: Sequence[str], seed: int
    ) -> None:
        self._tables, self._seed = tables, seed_for(seed, "bootstrap")
        self._parts = distances, outcomes, families = tuple(
            tables[name] for name in ("distances", "outcomes", "families")
        )
        _refuse_methods_that_never_work(outcomes)
        replicate_of = families.set_index("family")["replicate"]
        self._estimates = estimate(distances, methods, self._seed, replicate_of)
        self.board = leaderboard(self._estimates, outcomes)

    def summary_lines(self) -> list[str]:
        return [*words.verdicts(self.board), *words.caveats(*self._parts)]

    def guesses(self) -> pd.DataFrame:
        return words.guesses(*self._parts[1:])

    def figures(
        self,
        measures: Sequence[Measure],
        species_tree_of: Callable[[str], Tree | None],
        worst: int,
    ) -> dict[str, "Figure"]:
        from reconbench.reporting import leaderboard_figures as drawn

        distances, trees, support = (
            self._tables[name] for name in ("distances", "trees", "support")
        )
        found = {"leaderboard": drawn.leaderboard_figure(self.board)}
        if len(support):
            found["calibration"] = drawn.calibration_figure(support)
        if worst:
            arguments = distances, trees, measures, species_tree_of, worst
            found["worst_families"] = drawn.worst_families_figure(*arguments)
        return found

    def write(
        self,
        folder: Path,
        origin: str,
        figures: Mapping[str, "Figure"],
        method: Sequence[str] = (),
        tables: Mapping[str, pd.DataFrame] | None = None,
    ) -> None:
        """All but the scores' own tables. `method` and `tables` add to the report's section."""
        from reconbench.reporting.results import write_results

        write_table(paired_differences(self._estimates), folder / "differences.tsv")
        for ending, markup in (("md", as_markdown), ("tex", as_latex)):
            with atomic_write(folder / f"leaderboard.{ending}") as file:
                file.write(markup(words.readable(self.board)))
        shown: dict[str, Any] = words.tables(self.board, *self._parts)
        if len(judged := calibration(self._tables["support"], self._seed)):
            caption = "Is support calibrated? Of the claims with a support of 0.5 or more"
            shown[caption] = words.calibration_table(judged)
        guessed = counted(len(self.guesses()), "guess", "guesses")
        write_results(
            folder,
            self.board,
            [],
            figures,
            title="Benchmark of methods",
            question="Which method comes closest to the reference trees?",
            findings=words.verdicts(self.board),
            method=[*words.describe(origin, *self._parts[1:]), *method],
            tables=shown | dict(tables or {}),
            headline=self.summary_lines()
            + [f"{guessed} may change a score; see the report"] * bool(len(self.guesses())),
        )


def _refuse_methods_that_never_work(outcomes: pd.DataFrame) -> None:
    for method, rows in outcomes.groupby("method", sort=False):
        if (rows["status"] != OK).all():
            family, message, log = rows.sort_values("status", kind="stable").iloc[0][
                ["family", "message", "log"]
            ]
            retry = ["`reconbench run --retry-failures` tries its commands again."] if log else []
            said = f"\nThe end of {log}:{last_lines(Path(log).read_text('utf-8'))}\n" if log else ""
            raise InputError(
                f"the method {method} failed on every family. On {family}: {message}{said}",
                "Fix or remove the method.",
                *retry,
            )
