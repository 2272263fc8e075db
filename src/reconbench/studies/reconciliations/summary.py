"""The study's summary table, claims, figures and part of the report."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import reconbench as rb
from reconbench.reporting.results import write_results
from reconbench.reporting.style import own_style
from reconbench.scoring.tables import read_frame
from reconbench.studies.reconciliations import design, figures
from reconbench.studies.reconciliations.claims import judge
from reconbench.studies.reconciliations.scoring import both_forms
from reconbench.studies.reconciliations.simulation import read_dataset
from reconbench.trees.events import DUPLICATION


def _duplication_share(trees: list[rb.Tree]) -> float:
    return float(
        (np.concatenate([tree.event[~tree.is_leaf] for tree in trees]) == DUPLICATION).mean()
    )


@own_style()
def summarize(section: Mapping[str, Any], folder: Path) -> None:
    distances = read_frame(folder / "distances.tsv")
    everything = pd.concat([distances, read_frame(folder / "illustrations.tsv")])
    main, alpha = design.main_datasets(section), design.reference_alpha(section)
    shown, rich = design.shown_datasets(section), design.speciation_rich_datasets(section)
    trees = {data.name: read_dataset(data.name, folder / "trees") for data in (*main, *rich)}
    duplications = {
        name: {form: _duplication_share(forest) for form, forest in both_forms(*given).items()}
        for name, given in trees.items()
    }
    groups = everything.groupby(["dataset", "form", "metric", "parameter"], sort=False)
    summary = groups["value"].agg(["mean", "std", "skew", "min", "median", "max"])
    summary["mean_normalized"] = groups["normalized"].mean()
    overview = pd.DataFrame(
        {
            "Data set": name,
            "Genes": len(genes[0].leaves),
            "Duplications": f"{duplications[name]['full']:.0%}",
            f"PLR, α = {alpha}": summary.loc[(name, "full", "plr", alpha), "mean"],
        }
        | {
            key.upper(): summary.loc[(name, "full", key, ""), "mean"]
            for key in ("elrf", "lrf", "rf")
        }
        for name, (_, genes) in trees.items()
    )
    drawn = (
        figures.draw_distributions(distances, shown, list(map(str, section["alpha"]))),
        figures.draw_diameter(everything, [*rich, *shown], duplications),
        figures.draw_disagreements(*read_dataset(design.EXAMPLE, folder / "trees"), alpha),
    )
    with_speciations = everything[everything["dataset"].isin([data.name for data in rich])]
    with_speciations = with_speciations.assign(one_gene=section["speciation_rich"]["genes"] == 1)
    write_results(
        folder,
        summary.reset_index(),
        judge(distances, with_speciations, alpha),
        dict(zip(design.FIGURES, drawn, strict=True)),
        title="Random reconciliations",
        question="How are PLR and the RF family distributed over random reconciliations?",
        method=[
            f"Each data set has {section['trees']} reconciled trees on one set of genes; s10_g5 "
            "means 10 species with 1 to 5 genes each. Trees grow from the leaves by joining two "
            f"subtrees with weight exp(-{section['decay']:g} d), d being the edges between their "
            f"species. A node that can be a speciation is one with probability "
            f"{section['speciation']:g}. "
            "The speciation-rich sets serve the second figure and its claims.",
            "The paper remarks that α matters most when it is small. That gets no verdict, since "
            "it is so for any data: normalised PLR is a ratio of two linear functions of α, and "
            "the divisor of its path part is much the larger.",
        ],
        tables={"Mean distance over all pairs of full trees.": overview},
    )
