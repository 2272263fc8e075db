"""`reconbench metrics`."""

import shutil
import textwrap

import click

from reconbench.metrics.table import METRICS


@click.command(short_help="List the distances: what each measures and needs.")
def command() -> None:
    """List the distances that `compare --metric` takes: what each measures and needs."""
    indent = max(map(len, METRICS)) + 2
    width = max(60, min(100, shutil.get_terminal_size().columns))
    for metric in METRICS.values():
        facts = [f"needs: {', '.join(metric.needs) or 'nothing'}", f"time: {metric.cost}"]
        if metric.normaliser:
            facts.append(f"normaliser: {metric.normaliser}")
        lines = [
            line
            for text in (metric.measures, "; ".join(facts))
            for line in textwrap.wrap(text, width - indent)
        ]
        click.echo(click.style(metric.name.ljust(indent), bold=True), nl=False)
        click.echo(("\n" + " " * indent).join(lines))
