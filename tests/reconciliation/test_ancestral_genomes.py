"""The tables of `events` by species: against slow definitions, simulators and programs' own."""

import random
import re
from collections import Counter
from pathlib import Path

import ete3
import numpy as np
import pandas as pd
import pytest
from asymmetree import treeevolve
from histories import SPECIES_NEWICK, busy_simulator, random_history
from samples import genes, random_tree, species_tree, tree
from slow_genomes import Lineage, counts, in_xml

import reconbench as rb
from reconbench.reconciliation.branch_counts import COLUMNS
from reconbench.trees.edit import children_of

SPECIES = tree(SPECIES_NEWICK)


def cells(table):
    """The values other than 0, by family, species and column."""
    values = table.set_index(["family", "species"]).stack()
    return values[values != 0].to_dict()


def of_family(family, found, share=1):
    return Counter({(family, *key): value * share for key, value in found.items()})


@pytest.fixture(scope="module")
def histories():
    rng = random.Random(0)
    return [random_history(rng, with_stem=True)[0] for _ in range(200)]


def test_the_table_is_that_of_the_whole_history(histories):
    expected = Counter()
    for number, text in enumerate(histories):
        expected += of_family(str(number), counts(in_xml(text)))
    families = {str(number): tree(text) for number, text in enumerate(histories)}
    table = rb.count_events(families, "family,species")
    assert cells(table) == expected
    assert table[list(COLUMNS)].any().all() and table[list(COLUMNS)].any(axis=1).all()


def test_a_sample_counts_as_its_weighted_mean(histories):
    weights, expected, sample = (0.7, 0.2, 0.1, 0), Counter(), []
    text = next(text for text in histories if tree(text).stem and 5 < len(tree(text).leaves) < 12)
    for origin, weight in zip(("r", "x", "y", "z"), weights, strict=True):
        moved = Lineage("transfer", origin, False, [Lineage("loss", origin, False, [])])
        moved.children.append(in_xml(text)._replace(arrived=True))
        expected += of_family("f", counts(moved), weight)
        read = tree(text)
        hops = "".join(f"|{donor}>{to}" for donor, to in read.stem.hops)
        stem = f"Stem={origin}|{origin}>{read.stem.origin}{hops}"
        sample.append(tree(re.sub(r"Stem=[^:\]]*", stem, read.to_nhx())).replace(weight=weight))
    found = rb.count_events({"f": sample}, "family,species", SPECIES)
    assert cells(found) == pytest.approx(expected)


def test_a_simulated_family_has_the_table_of_the_simulators_record(monkeypatch):
    records, simulate = [], treeevolve.dated_gene_tree

    def recorded(*arguments, **options):
        records.append(simulate(*arguments, **options))
        return records[-1]

    monkeypatch.setattr(treeevolve, "dated_gene_tree", recorded)
    simulator = busy_simulator(species=6)
    names = simulator.species_tree.names
    daughters = {
        names[node]: [names[child] for child in children]
        for node, children in enumerate(children_of(simulator.species_tree))
    }

    def lineage(node):
        event = {"S": "speciation", "D": "duplication", "H": "transfer", "L": "loss"}[node.event]
        event = "gene" if node.is_leaf() and event != "loss" else event
        children = list(map(lineage, node.children))
        return Lineage(event, simulator._species_of(node), bool(node.transferred), children)

    families, expected = {}, Counter()
    for seed in range(80):
        if true := simulator.family(seed).tree:
            families[str(seed)] = tree(true.to_nhx())
            (first,) = records[-1].root.children  # AsymmeTree plants a node above the origin.
            expected += of_family(str(seed), counts(lineage(first), daughters))
    table = rb.count_events(families, "family,species", simulator.species_tree)
    assert cells(table) == expected and table[list(COLUMNS)].any().all()


@pytest.fixture(scope="module")
def mixed():
    """Families as users have them: samples, plain trees, polytomies, and labels that do not fit."""
    rng, species = random.Random(1), species_tree()
    families = {}
    for number in range(90):
        names = [f"{gene}x{number}" for gene in rng.sample(genes(30), rng.randint(1, 14))]
        sample = [random_tree(rng, names) for _ in range(rng.randint(1, 3))]
        if number % 3 == 0:
            sample = [rb.reconcile(one, species, "dtl", correct=0) for one in sample]
        elif number % 3 == 1:
            sample = [one.replace(event=None, declared_rooted=True) for one in sample]
        families[f"F{number}"] = [
            one.replace(partial=True) if number % 3 == 2 else one for one in sample
        ]
    tables = {
        by: rb.count_events(families, by, species)
        for by in ("species", "family,species", "transfer", "family,transfer")
    }
    assert tables["family,species"].losses.isna().any()
    return families, species, tables


def test_a_living_species_has_exactly_its_genes(mixed):
    families, species, tables = mixed
    expected = Counter()
    for name, (first, *_) in families.items():
        placed = rb.reconcile(first, species)
        expected.update((name, own) for own in placed.species.take(placed.leaves))
    table = tables["family,species"].set_index(["family", "species"])
    living = table[table.index.isin(species.leaf_names, level="species") & (table.copies > 0)]
    assert living.copies.to_dict() == expected and set(living.presence) == {1}


def test_no_count_is_negative_or_beyond_its_bound(mixed):
    table = mixed[2]["family,species"].fillna(0)
    assert (table[list(COLUMNS)] >= 0).all().all()
    assert (table.presence <= np.minimum(table.copies, 1)).all()
    assert (table.singletons <= table.copies).all() and (table.gained <= table.presence).all()


def test_the_families_sum_to_the_totals(mixed):
    _, species, tables = mixed
    totals = tables["species"].set_index("species")
    sums = tables["family,species"].groupby("species")[list(COLUMNS)].sum().reindex(totals.index)
    np.testing.assert_allclose(sums, totals[list(COLUMNS)], atol=1e-8)
    entered = totals.singletons + totals.origins + totals.transfers_to
    np.testing.assert_allclose(totals.verticality, totals.singletons / entered)
    in_parent = np.append(totals.presence, 0)[species.parent]
    np.testing.assert_allclose(totals.presence, in_parent + totals.gained - totals.lost)
    ends = ["donor", "recipient"]
    transfers = tables["family,transfer"].groupby(ends).transfers.sum().to_dict()
    assert transfers == pytest.approx(tables["transfer"].set_index(ends).transfers.to_dict())
    assert len(transfers) > 10


def ale_file(species, gene_tree):
    return (
        f"#ALEml_undated using ALE v1.0\nS:\t{species}\n\n"
        f"1 reconciled G-s:\n\n{gene_tree}\n# of\t Duplications\n"
    )


ALE = ale_file("((a:1,b:1)3:1,c:2)4;", "(a_1:1,b_1:1).3.4:0;")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ALE, ""),
        ("((a_1,b_1),c_1);", "labelled by reconciliation.*no origin is stated"),
        ("((a_1,b_1)S,c_1)S;", "placed them by the LCA mapping"),
        ("(a_1,c_1)[&&NHX:S=a:H=Y];", "names no recipient"),
        ("(a_1[&&NHX:S=a],b_1[&&NHX:S=b])[&&NHX:S=3:D=N:Stem=4];", ""),
    ],
)
def test_what_we_placed_gets_a_notice(here, cli, text, said):
    here(genes=text, species="((a:1,b:1)3:1,c:2)4;")
    for by in ("species", "family,species"):
        found = cli("events", "genes", "--species-tree", "species", "--by", by).stderr
        assert re.search(said, found, re.DOTALL) if said else not found


@pytest.mark.parametrize("by", ["family,species", "family,transfer"])
@pytest.mark.parametrize(
    ("other", "said"),
    [
        (ale_file("((a:1,c:1)3:1,b:2)4;", "(a_2:1,c_2:1).3:0;"), "different species trees"),
        ("((a_2,b_2),c_2);", "the family other has no species tree"),
    ],
)
def test_families_must_share_a_species_tree_or_nothing_is_written(here, cli, by, other, said):
    here(first=ALE, other=other, table="earlier")
    outputs = "-o", "table", "--species-output", "named.nhx", "--figure", "genomes.png"
    result = cli("events", "first", "other", "--by", by, *outputs)
    assert result.exit_code == 1 and said in result.stderr and "--species-tree" in result.stderr
    assert {path.name for path in Path().iterdir()} == {"first", "other", "table"}
    assert Path("table").read_text() == "earlier"


def test_two_outputs_cannot_be_one_file(here, cli):
    here(first=ALE)
    result = cli("events", "first", "-o", "out", "--species-output", "./out")
    assert "need different files" in result.stderr and not Path("out").exists()


def test_the_species_output_has_the_tables_names_and_values(here, table):
    names = ["007", "1e5", "=x y", "it's [a]:b,c"]
    species = rb.Tree.from_parents([4, 4, 5, 5, 6, 6, -1], [*names, "280", "", "1.0"])
    mapping = dict(zip("abcd", names, strict=True))
    gene_tree = rb.assign_species(tree("((a,b),c);"), {gene: mapping[gene] for gene in "abc"})
    rows = rb.count_events({"f": gene_tree}, "species", species, species_output="named.nhx")
    written = rb.read_species_tree("named.nhx")
    assert list(written.names) == list(written.species) == rows.species.tolist()
    assert {"280", "1.0", *names} < set(written.names)
    for node, row in rows.drop(columns="species").iterrows():
        values = {key: float(text) for key, text in written.tags(node).items() if key != "S"}
        assert values == row.dropna().to_dict()
    assert rb.count_events({"f": gene_tree}, "species", written).equals(rows)

    here(first=ALE)
    table("events", "first", "--species-output", "named.nhx")
    root = ete3.Tree("named.nhx", format=1)
    assert [(node.S, node.name, node.origins) for node in (root, *root.children)] == [
        ("4", "4", "1"),
        ("3", "3", "0"),
        ("c", "c", "0"),
    ]


def test_the_library_does_not_write_over_its_species_tree(here):
    here(genes="(a_1,b_1);", species="(a,b);")
    with pytest.raises(rb.InputError, match="is an input"):
        rb.count_events("genes", "species", "species", species_output="species")
    with pytest.raises(rb.InputError, match="species_output: it must be a path"):
        rb.count_events("genes", "species", "species", species_output=1)


def with_stems_added(source):
    table = rb.count_events(source, "family,species").set_index(["family", "species"])
    for column in ("losses", "transfers_from", "transfers_to"):
        table[column] += table[f"stem_{column}"]
    return table


def test_each_family_has_aleraxs_own_table(shared):
    folder = shared / "folders" / "alerax"
    ours = with_stems_added(folder)
    for family in ours.index.unique("family"):
        path = folder / "reconciliations" / "summaries" / f"{family}_meanSpeciesEventCounts.txt"
        theirs = pd.read_csv(path, skipinitialspace=True, index_col=0).drop(columns="speciations")
        theirs = theirs.rename(columns={"transfers": "transfers_from", "origination": "origins"})
        assert set(theirs.index) == set(ours.loc[family].index)
        np.testing.assert_allclose(ours.loc[family].loc[theirs.index, theirs.columns], theirs)


@pytest.mark.parametrize("folder", ["ale", "ale_leaf_events"])
def test_each_family_has_ales_own_table_but_for_what_its_labels_omit(shared, folder):
    """No value is further off than the mean number of transfers that the labels leave out."""
    columns = [
        "duplications",
        "transfers_to",
        "losses",
        "origins",
        "copies",
        "singletons",
        "presence",
    ]
    for path in (shared / "folders" / folder).glob("*.uml_rec"):
        rows = [row.split("\t") for row in re.findall(r"\nS_\w+\t(.*)", path.read_text())]
        values = {row[0].partition("(")[0]: [*row[1:7], row[8]] for row in rows}
        theirs = pd.DataFrame.from_dict(values, "index", float, columns)
        ours = with_stems_added(path).droplevel("family").reindex(theirs.index).fillna(0)
        excess = (theirs - ours[columns]).round(9)
        omitted = excess.transfers_to.sum()
        assert 0 < omitted <= 0.03 * theirs.transfers_to.sum() and not excess.duplications.any()
        assert excess.drop(columns="singletons").abs().max().max() <= min(omitted, 0.05)
        assert (excess.singletons >= 0).all()  # ALE counts some copies that are not singletons.


def test_each_family_has_zombi2s_own_record(shared):
    """A copy in an ancestor is a gene that speciated there, and has living descendants."""
    folder = shared / "folders" / "zombi2"
    species = rb.read_species_tree(folder / "species" / "species_extant.nwk")
    rows = pd.read_csv(folder / "genomes" / "genome_events.tsv", sep="\t", dtype=str).fillna("")
    ended = {gene for parents in rows.parents for gene in parents.split(";")}
    has_heirs, expected = set(), Counter()
    for row in rows[::-1].itertuples():
        family, parent = f"fam{row.family}", row.parents.partition(";")[0]
        for gene in filter(None, row.children.split(";")):
            if gene not in ended and (own := gene.partition("_")[0]) in species.leaf_names:
                has_heirs.add(gene)
                expected[family, own] += 1
            if gene in has_heirs:
                has_heirs.add(parent)
        own = parent.partition("_")[0]
        if row.kind == "speciation" and parent in has_heirs and own in list(species.names):
            expected[family, own] += 1
    table = rb.count_events(folder, "family,species").set_index(["family", "species"])
    assert table.copies[table.copies > 0].to_dict() == expected
