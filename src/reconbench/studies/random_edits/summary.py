"""The study's summary table, claims, figures and part of the report."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from reconbench.reporting.results import write_results
from reconbench.reporting.style import METRIC_STYLES, own_style
from reconbench.scoring.tables import Interval, mean_intervals, read_frame
from reconbench.studies.random_edits.claims import judge
from reconbench.studies.random_edits.figures import draw_distances, draw_excess, draw_heuristic
from reconbench.studies.random_edits.sources import TreeSource
from reconbench.trees.events import DUPLICATION
from reconbench.trees.tree import Tree


@own_style()
def summarize(
    trees: Mapping[TreeSource, Tree],
    settings: Mapping[str, Any],
    folder: Path,
) -> None:
    distances = read_frame(folder / "distances.tsv", text=["tree"])
    summary = mean_intervals(distances, ["tree", "model", "metric", "edits"])
    edits, relabel = settings["edits"], settings["relabel"]
    heuristic = read_frame(folder / "heuristic.tsv", text=["tree"])
    smallest = min(trees, key=lambda source: len(trees[source].leaves)).name
    write_results(
        folder,
        summary,
        judge(distances, relabel, smallest),
        {
            "distances": draw_distances(summary, relabel),
            "excess": draw_excess(distances),
            "heuristic": draw_heuristic(heuristic),
        },
        title="Random edits",
        question="Does a distance recover the number of edits that were made to a labelled tree?",
        method=[
            f"Independent copies of a tree get from 0 to {edits} random edits. It is taken as "
            f"{'rooted' if settings['rooted'] else 'unrooted'}, and each copy is compared with "
            f"it. An edit relabels a node with probability {relabel:g}, and "
            "otherwise deletes or inserts one. LRF edits may do so anywhere. ELRF edits contract "
            "only edges between equal events, and a new node keeps the event of the old one."
        ],
        tables={
            "The trees that were edited.": _tree_table(trees),
            f"Mean distance after {edits} edits, with its 95% interval.": _final_table(
                summary[summary["edits"] == edits]
            ),
            "The ELRF heuristic against the exact distance.": _heuristic_table(heuristic),
        },
    )


def _tree_table(trees: Mapping[TreeSource, Tree]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Tree": source.name,
            "Origin": tree.source or "simulated: uniform shape, random events",
            "Leaves": len(tree.leaves),
            "Duplications": int((tree.event == DUPLICATION).sum()),
            "Replicates": source.replicates,
        }
        for source, tree in trees.items()
    )


def _final_table(final: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {"Tree": tree, "Edit model": model.upper()}
        | {
            METRIC_STYLES[row.metric].label: f"{Interval(row.mean, row.low, row.high, row.n):.1f}"
            for row in rows.itertuples()
        }
        for (tree, model), rows in final.groupby(["tree", "model"], sort=False)
    )


def _heuristic_table(heuristic: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Tree": tree,
            "Edits": edits,
            "Copies": len(rows),
            "Exact value found": (rows["elrf_lower"] == rows["elrf_upper"]).sum(),
            "Heuristic too high": (rows["elrf"] > rows["elrf_upper"]).sum(),
            "By at most": (rows["elrf"] - rows["elrf_lower"]).max(),
            "Heuristic above the edits": (rows["elrf"] > edits).sum(),
        }
        for (tree, edits), rows in heuristic.groupby(["tree", "edits"], sort=False)
    )
