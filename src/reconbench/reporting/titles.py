"""The names of the metrics in tables, figures and sentences."""

from reconbench.metrics.table import METRICS

_LABELS = {
    "cm": "Cluster matching",
    "cd": "Cluster dissimilarity",
    "rf_jaccard": "RF, Jaccard",
    "elrf_exact": "Exact ELRF",
    "plr_path": "PLR, path part",
    "plr_label": "PLR, label part",
    "kc": "Kendall-Colijn",
    "hp_bound": "HP bound",
    "elrf_lower": "ELRF, lower bound",
    "elrf_upper": "ELRF, upper bound",
    "plr_one_way": "PLR, one way",
    "plr_weighted": "PLR, weighted",
    "kc_unrooted": "Kendall-Colijn, unrooted",
    "nye": "Nye",
    "path": "Path",
}
# The table of metrics describes PLR by its two parts, which a report may not show.
_MEANINGS = {
    "plr": "The path-label reconciliation dissimilarity measures how far apart matching nodes lie "
    "in the species tree, with the weight α, and how many of their events differ, with the "
    "weight 1 - α.",
}
_PARAMETERS = {"alpha": "α = ", "lambda": "λ = ", "match": "by "}


def metric_label(metric: str) -> str:
    words = metric.replace("_", " ").capitalize().replace("f1", "F1")
    return _LABELS.get(metric, metric.upper() if len(metric) < 5 else words)


def which_is_better(metric: str) -> str:
    return "lower is better" if METRICS[metric].is_distance else "higher is better"


def metric_meaning(metric: str) -> str:
    meaning = _MEANINGS.get(metric, METRICS[metric].measures)
    return meaning.replace("first tree", "reference").replace("second tree", "inferred tree")


def metric_title(metric: str, parameter: str, normalized: bool = False) -> str:
    setting = f", {_PARAMETERS[METRICS[metric].parameter]}{parameter}" if parameter else ""
    return f"{metric_label(metric)}{setting}{', normalised' if normalized else ''}"
