"""The config key `normalize` may name the metrics that it applies to."""

import pytest
from benchmarking import design_of

import reconbench as rb


def normalized(**section):
    chosen = design_of(**section).config.scoring().measures
    return [measure.metric.name for measure in chosen if "normalize" in measure.options]


def test_a_list_normalises_only_its_metrics():
    assert normalized(metrics=["rf", "grf", "lrf"], normalize=["lrf", "plr"]) == ["lrf"]
    assert normalized(metrics=["rf", "loss_f1", "lrf"], normalize=True) == ["rf", "lrf"]


def test_a_listed_metric_needs_a_normaliser():
    with pytest.raises(rb.InputError, match="grf has no normaliser"):
        normalized(metrics=["rf", "grf"], normalize=["grf"])
