"""`reconbench metrics`."""

import shutil
import textwrap

import click

from reconbench.metrics.table import METRICS, Metric


def _paragraphs(metric: Metric) -> list[str]:
    needs = ", ".join(metric.needs) or "nothing"
    paragraphs = [metric.measures, f"Needs: {needs}. Time: {metric.cost}."]
    if metric.normaliser:
        paragraphs.append(f"--normalize divides it by {metric.normaliser}.")
    return paragraphs


@click.command(short_help="List the metrics, with what each measures and needs.")
def command() -> None:
    """List the metrics that --metric takes, with what each one measures and needs.

    A distance is 0 for equal trees. A score, whose name ends in precision, recall or f1, takes the
    first tree as the reference and is 1 at best. "Time" says how the work grows with the number of
    leaves.
    """
    indent = max(map(len, METRICS)) + 2
    width = max(60, min(100, shutil.get_terminal_size().columns))
    for metric in METRICS.values():
        lines = []
        for paragraph in _paragraphs(metric):
            lines += textwrap.wrap(paragraph, width - indent)
        click.echo(click.style(metric.name.ljust(indent), bold=True), nl=False)
        click.echo(("\n" + " " * indent).join(lines))
