"""From the distances to the summary table, the figures, the claims and the report's section."""

from pathlib import Path

import pandas as pd

from reconbench.errors import counted
from reconbench.reconciliation.rooting import ROOTINGS
from reconbench.reporting.results import write_results
from reconbench.reporting.style import own_style
from reconbench.reporting.titles import metric_title
from reconbench.scoring.tables import Interval, read_frame
from reconbench.studies.taxon_sampling import figures
from reconbench.studies.taxon_sampling.claims import judge, replicated_interval
from reconbench.studies.taxon_sampling.design import Section, figure_names
from reconbench.studies.taxon_sampling.sampling import describe_statuses


@own_style()
def summarize(section: Section, method: str, folder: Path) -> None:
    """Read distances.tsv and families.tsv in `folder`, and write all that follows from them."""
    distances = read_frame(folder / "distances.tsv")
    by = ["species", "method", "labelling", "order", "metric", "parameter"]
    groups = distances.set_index("replicate").groupby(by, sort=False)["value"]
    rows = [(*key, *replicated_interval(values)) for key, values in groups]
    summary = pd.DataFrame(rows, columns=[*by, *Interval._fields])
    drawn = {
        name: figures.published_figure(summary, name)
        if name in section["labellings"]
        else figures.all_metrics_figure(summary)
        for name in figure_names(section)
    }
    sizes = sorted(section["samples"])
    shown = sorted({sizes[0], sizes[len(sizes) // 2], sizes[-1]})
    claims = judge(distances, sizes)
    write_results(
        folder,
        summary,
        claims,
        drawn,
        title="Taxon sampling",
        question="Does adding species improve the labelled gene trees of a few, and should the "
        "extra species be pruned before the events are labelled or after?",
        method=_describe(section, method, read_frame(folder / "families.tsv")),
        headline=[f"{claim.claim}: {claim.measured}" for claim in claims[:2]],
        tables={"Mean distance to the true tree, with 95% interval": _digest(summary, shown)},
    )


def _describe(section: Section, method: str, families: pd.DataFrame) -> list[str]:
    sizes = sorted(section["samples"])
    genes = families["genes"]
    replicates = section["replicates"]
    trees = f"each of {replicates} trees" if replicates > 1 else "a tree"
    by_ete3 = " by ETE 3" if section["labeller"] == "ete3" else ""
    return [
        f"AsymmeTree simulated {counted(section['families'], 'gene family', 'gene families')} "
        f"along {trees} of {section['species']} species. They have {genes.min()} to {genes.max()} "
        f"genes, {genes.mean():.1f} on average, and {families['focal_genes'].mean():.1f} in the "
        f"{sizes[0]} focal species. {describe_statuses(families['status'])}",
        f"For nested samples of {', '.join(map(str, sizes))} species, each family was aligned and "
        f"its tree inferred ({method}), rooted {ROOTINGS[section['rooting']]}, then labelled"
        f"{by_ete3} and pruned to the focal species in both orders. The result is compared, as a "
        "rooted tree, with the pruned true tree and its simulated events.",
        "Intervals are over the means of the species trees, each with its own samples and families."
        if replicates > 1
        else "As in the paper there is one species tree, so the intervals are over its families. "
        "The level of error varies far more between species trees; taxon_sampling.replicates "
        "measures that.",
    ]


def _digest(summary: pd.DataFrame, sizes: list[int]) -> pd.DataFrame:
    """A row for each metric, labelling and order, and a column for each of a few sample sizes."""
    rows = []
    for _, series in summary.groupby(["metric", "parameter"], sort=False):
        for (labelling, order), means in series.groupby(["labelling", "order"], sort=False):
            intervals = means.set_index("species").loc[sizes, list(Interval._fields)]
            rows.append(
                [
                    metric_title(*means[["metric", "parameter"]].iloc[0]),
                    figures.LABELLING_TITLES[labelling],
                    figures.ORDER_TITLES[order],
                    *(f"{Interval(*values):.2f}" for values in intervals.to_numpy()),
                ]
            )
    columns = ["Metric", "Labelling", "Order", *(f"{size} species" for size in sizes)]
    return pd.DataFrame(rows, columns=columns)
