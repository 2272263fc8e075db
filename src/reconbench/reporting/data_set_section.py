"""Writing the figures, the tables for a paper and the report's section of several data sets."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from reconbench.base.errors import counted
from reconbench.base.files import atomic_write
from reconbench.ranking.accounts import guesses
from reconbench.ranking.standings import Board
from reconbench.reporting import additions
from reconbench.reporting.claims import write_claims
from reconbench.reporting.data_set_overview import (
    CONTROLS,
    YOURS,
    SideBySide,
    figure_name,
    first_row,
)
from reconbench.reporting.leaderboard_figures import draw_standing
from reconbench.reporting.markup import as_latex_float, as_markdown
from reconbench.reporting.method_notes import note_lines
from reconbench.reporting.placings import leaders_sentence, method_sentence
from reconbench.reporting.section import write_section
from reconbench.reporting.style import PAGE_WIDTH, new_figure, own_style, save_figure, shortened
from reconbench.reporting.titles import which_is_better
from reconbench.reporting.verdicts import left_out, title_of
from reconbench.reporting.wording import listed

_MOST_COLUMNS = 4
_LETTERS = 15  # in an inch
_MOST_IN_HEADLINE = 3  # of the author's methods


def _key(boards: Mapping[str, Board], width: float) -> list[str]:
    """The lines below a figure, which may be shown without its report."""
    rows = [row for board in boards.values() for row in board.rows]
    sentences = ["The bars are 95% intervals, and the vertical line is the leader's value."]
    if any(map(additions.mark_of, rows)):
        sentences.append(f"{additions.MARK} The value depends on what reconbench added.")
    paragraphs = (" ".join(sentences), *note_lines(rows))
    return [line for text in paragraphs for line in textwrap.wrap(text, int(_LETTERS * width))]


def data_sets_figure(run: SideBySide, boards: Mapping[str, Board]) -> Figure:
    """One metric, with a panel for each data set. Each has its own scale."""
    shown = {row.method for board in boards.values() for row in board.rows}
    methods = [name for name in run.groups if name in shown]
    labels = [shortened(m, 44) + " (control)" * (run.groups[m] == CONTROLS) for m in methods]
    lines = math.ceil(len(boards) / _MOST_COLUMNS)
    columns = math.ceil(len(boards) / lines)
    width = min(PAGE_WIDTH, max(5, 0.6 + 0.07 * max(map(len, labels)) + 2.2 * columns))
    key = _key(boards, width)
    figure = new_figure(width, 0.45 + 0.14 * len(key) + lines * (0.6 + 0.19 * len(methods)))
    for place, (data_set, board) in enumerate(boards.items()):
        axes = figure.add_subplot(lines, columns, place + 1)
        for row in board.rows:
            at = methods.index(row.method)
            is_drawn = draw_standing(axes, row, at, run.looks[row.method])
            if is_drawn and (mark := additions.mark_of(row)):
                axes.annotate(mark, (row.mean, at), (3, -1), textcoords="offset points")
        if board.leaders:
            axes.axvline(board.leaders[0].mean, color="#999999", lw=0.8, zorder=1)
        axes.set_yticks(range(len(methods)), labels)
        for method, label in zip(methods, axes.get_yticklabels(), strict=True):
            label.set_fontweight("bold" if run.groups[method] == YOURS else "normal")
        axes.tick_params(labelleft=place % columns == 0)
        axes.set(title=shortened(data_set, 24), ylim=(len(methods) - 0.5, -0.5))
    better = which_is_better(first_row(boards).metric)
    title = f"{title_of(first_row(boards))} ({better})"
    figure.supxlabel("\n".join((title, "", *key)))
    return figure


def _cautions(run: SideBySide) -> list[str]:
    lines = []
    if names := [one.name for one in run.data_sets if not one.has_truth]:
        lines.append(f"The methods are not ranked on {listed(names)}, for lack of true trees.")
    for one in run.data_sets:
        lines += [f"{one.name}: {line}" for line in left_out(one.scenario.results)]
    for one in run.data_sets:
        lines += note_lines(one.scenario.ranking.standings or one.diagnostics)
    return list(dict.fromkeys(lines))


def _headline(run: SideBySide) -> list[str]:
    """The leaders under each metric, and the author's methods under the first."""
    lines = [f"{title}: {leaders_sentence(boards)}" for title, boards in run.boards.items()]
    own = [name for name, group in run.groups.items() if group == YOURS]
    if run.boards and len(own) <= _MOST_IN_HEADLINE:
        title, boards = next(iter(run.boards.items()))
        sentences = (method_sentence(name, boards) for name in own)
        lines += [f"Under {title}, {sentence}" for sentence in sentences if sentence]
    rows = (row for boards in run.boards.values() for one in boards.values() for row in one.rows)
    if guessed := sum(len(guesses(one.scenario.results)) for one in run.data_sets):
        lines.append(f"{counted(guessed, 'guess', 'guesses')} may change a score. See the report.")
    if any(map(additions.mark_of, rows)):
        lines.append("Some values depend on what reconbench added to the trees.")
    return lines


@own_style()
def write_data_sets(run: SideBySide, notes: Sequence[str], folder: Path) -> None:
    for ending, markup in (("md", as_markdown), ("tex", as_latex_float)):
        with atomic_write(folder / f"datasets.{ending}") as file:
            file.write("\n".join(markup(*run.readable(title)) for title in run.boards))
    (folder / "figures").mkdir(exist_ok=True)
    for boards in run.boards.values():
        save_figure(
            data_sets_figure(run, boards), folder / "figures" / f"{figure_name(boards)}.png"
        )
    findings = [*notes, *_cautions(run)]
    write_claims(folder.name, [], folder / "claims.tsv")
    write_section(
        folder / "section.json",
        title="Benchmark of methods",
        question="How does each method do on each data set?",
        method=[],
        figures=[],
        tables={},
        headline=[*_headline(run), *findings],
        findings=findings,
        data_sets=run.overview(),
    )
