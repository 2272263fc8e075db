"""The same families give the same tables from memory, from files and through the workflow."""

import io
from pathlib import Path

import pandas as pd
import pytest
from benchmarking import benchmarked, design_of
from drawn_families import METRICS, assert_same_table, drawn

import reconbench as rb
from reconbench.evaluation.groupings import GROUPINGS
from reconbench.ranking.standings import RankingSettings, rank
from reconbench.reconciliation.branch_counts import COLUMNS
from reconbench.reconciliation.tally import SpeciesRow, TransferRow

TABLES = "summary", "distances", "differences", "outcomes"


def through_the_workflow(families, folder, **keys):
    design = design_of(**families.section(), **keys)
    assert list(design.batches) == ["batch1"]
    results = benchmarked(design, folder)
    ranking = rank(results, RankingSettings(list(families.methods)))
    tables = ranking.standings, results.distances, ranking.duels, results.outcomes
    return dict(zip(TABLES, map(pd.DataFrame, tables), strict=True))


@pytest.mark.parametrize(
    ("seed", "options"),
    [(0, {}), (1, {"unrooted": True}), (2, {"sample": "mcc"}), (3, {"sample": "consensus"})],
)
def test_score(seed, options, here, tmp_path):
    families = drawn(seed)
    families.write()
    of_workflow = through_the_workflow(families, tmp_path, **options)
    assert set(of_workflow["outcomes"]["status"]) == {"ok", "missing", "wrong_leaves"}
    in_memory = families.true, families.methods, METRICS
    in_files = "truth", families.folders, METRICS
    for table in TABLES:
        found = rb.score(*in_memory, table=table, species_tree=families.species_tree, **options)
        expected = rb.score(*in_files, table=table, species_tree="species.nwk", **options)
        assert_same_table(found, expected)
        assert_same_table(found, of_workflow[table])


def test_the_sides_may_be_in_different_forms(here):
    families = drawn(4)
    families.write()
    options = {"species_tree": "species.nwk", "table": "distances", "burnin": 0.5}
    expected = rb.score("truth", families.folders, **options)
    read = {name: rb.read_families(name) for name in families.methods}
    assert_same_table(rb.score("truth", families.methods, **options), expected)
    assert_same_table(rb.score(families.true, families.folders, **options), expected)
    assert_same_table(rb.score(rb.read_families("truth"), read, **options), expected)


def test_a_family_brings_its_species_tree_and_its_true_gene_tree(here, cli):
    settings = "--species", 6, "--families", 6, "--seed", 1, "--set", "sequence_length=10"
    done = cli("simulate", "families", "data", *settings, "--set", "coalescence_time=1")
    assert done.exit_code == 0, done.stderr
    families = rb.read_families("data")
    gene_trees = {name: family.gene_tree for name, family in families.items()}
    found = rb.score(families, {"genes": gene_trees, "loci": families}, table="distances")
    expected = rb.score("data", {"genes": "data/gene_trees", "loci": "data"}, table="distances")
    assert_same_table(found.drop(columns="added"), expected.drop(columns="added"))
    rf = found[found["metric"] == "rf"].groupby("method")["value"].sum()
    assert rf["genes"] == 0 < rf["loci"]


def test_families_of_several_species_trees_are_replicates():
    true, mine = {}, {}
    for seed in (0, 1):
        families = drawn(seed)
        for name, tree in families.true.items():
            true[f"{name}_{seed}"] = tree.replace(species_tree=families.species_tree)
            mine[f"{name}_{seed}"] = families.methods["labelled"][name]
    assert set(rb.score(true, {"mine": mine})["unit"]) == {"species_tree"}


@pytest.mark.parametrize("seed", [0, 1])
def test_diagnose(seed, here):
    families = drawn(seed)
    families.write()
    found = rb.diagnose(
        families.methods, reference=families.true, species_tree=families.species_tree
    )
    expected = rb.diagnose(families.folders, reference="truth", species_tree="species.nwk")
    assert_same_table(found, expected)
    found = rb.diagnose(families.methods, species_tree=families.species_tree)
    assert_same_table(found, rb.diagnose(families.folders, species_tree="species.nwk"))


@pytest.mark.parametrize("by", GROUPINGS)
@pytest.mark.parametrize("seed", [0, 1])
def test_count_events(by, seed, here, cli):
    families = drawn(seed)
    species_tree, samples = families.species_tree, families.methods["sample"]
    for name, trees in list(samples.items())[::2]:
        samples[name] = [rb.reconcile(tree, species_tree, "dtl") for tree in trees]
    samples["F01"] = families.methods["rooted"]["F01"]
    families.write()
    options = "--species-tree", "species.nwk", "--costs", "1,5,2"
    printed = cli("events", "sample", "--by", by, *options).stdout
    columns = GROUPINGS[by].columns
    expected = pd.read_csv(io.StringIO(printed), sep="\t")
    expected = expected.fillna({name: "" for name in columns if columns[name] is str})
    assert_same_table(rb.count_events("sample", by, "species.nwk", costs=(1, 5, 2)), expected)
    if by == "event":  # A tree in memory is called after its family, and not after a file.
        expected["tree"] = [Path(title).name.replace(".nhx", "") for title in expected["tree"]]
    assert_same_table(rb.count_events(samples, by, species_tree, costs=(1, 5, 2)), expected)


def test_the_columns_of_the_totals_are_those_of_their_records():
    assert GROUPINGS["species"].columns == SpeciesRow.__annotations__
    assert GROUPINGS["transfer"].columns == TransferRow.__annotations__
    assert tuple(GROUPINGS["family,species"].columns) == ("family", "species", *COLUMNS)
