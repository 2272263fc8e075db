"""The scores of ancestral genomes, and the calibration of presence, against slow definitions."""

import csv
import math
import random
from collections import Counter
from pathlib import Path

import pytest
from histories import SPECIES_NEWICK, random_history
from samples import tree
from slow_genomes import recoverable_copies

import reconbench as rb
from reconbench.formats.recphyloxml_writing import recphyloxml_lines

SPECIES = tree(SPECIES_NEWICK)
METRICS = ["presence_precision", "presence_recall", "presence_f1", "copy_error"]


def share(part, whole):
    return part / whole if whole else math.nan


def definitions(a, b):
    """The `METRICS` of two counts of copies."""
    both = len(a.keys() & b.keys())
    error = sum(abs(a[species] - b[species]) for species in a | b)
    return [share(both, len(b)), share(both, len(a)), share(2 * both, len(a) + len(b)), error]


def copies_in(reconciled):
    return recoverable_copies("".join(recphyloxml_lines([reconciled])).replace("xmlns", "ns"))


def test_each_metric_is_its_definition(caplog):
    rng = random.Random(0)
    for _ in range(100):
        texts = [random_history(rng, with_stem=True)[0] for _ in range(2)]
        (a, b), (in_a, in_b) = map(tree, texts), map(recoverable_copies, texts)
        expected = definitions(in_a, in_b)
        assert [rb.distance(a, b, name) for name in METRICS] == pytest.approx(expected, nan_ok=True)
        normalised = expected[-1] and expected[-1] / (in_a + in_b).total()
        assert rb.distance(a, b, "copy_error", normalize=True) == pytest.approx(normalised)
    assert not caplog.messages


def test_a_worked_example():
    moved = tree("((b_1,c_1)[&&NHX:S=z:D=N],d_1[&&NHX:Arrival=d])[&&NHX:S=z:H=Y:Stem=x];")
    inherited = rb.reconcile(moved, SPECIES)  # It has a copy in z, x, y and r.
    found = [rb.distance(moved, inherited, name, species_tree=SPECIES) for name in METRICS]
    assert found == [1 / 4, 1, 2 / 5, 3]


def test_a_leaderboard_pools_presence_and_tests_its_calibration(here, table):
    rng = random.Random(1)
    pooled, errors, claims = Counter(), [], Counter()
    while len(errors) < 4:
        text, _ = random_history(rng, with_stem=True)
        truth, true = tree(text), recoverable_copies(text)
        if not 4 < len(truth.leaves) < 12:
            continue
        sample = [truth, rb.reconcile(truth, SPECIES), rb.reconcile(truth, SPECIES, "dtl")]
        family = f"{len(errors)}.nhx"
        here({f"true/{family}": truth.to_nhx()})
        here({f"mine/{family}": "\n".join(one.to_nhx() for one in sample)})
        inferred = list(map(copies_in, sample))
        errors.append(sum(definitions(true, own)[-1] for own in inferred) / 3)
        for own in inferred:
            pooled.update(matched=len(own.keys() & true.keys()), inferred=len(own))
        for species, count in Counter(species for own in inferred for species in own).items():
            bin_ = {1: "0.3", 2: "0.6", 3: "0.9"}[count]
            claims.update({(bin_, "claims"): 1, (bin_, "correct"): species in true})
    here(species=SPECIES_NEWICK)
    options = "--species-tree", "species", "-m", "presence_precision,copy_error", "-o", "out"
    means = {row["metric"]: float(row["mean"]) for row in table("score", "true", "mine", *options)}
    assert means == pytest.approx(
        {
            "presence_precision": pooled["matched"] / pooled["inferred"],
            "copy_error": sum(errors) / 4,
        }
    )
    found = Counter()
    with Path("out/support.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["kind"] == "presence":
                found.update({(row["bin"], key): int(row[key]) for key in ("claims", "correct")})
    assert found == claims and len(+claims) > 2
    assert "The support for presence" in Path("out/report.html").read_text()
