"""Real files from other programs."""

import csv
import re
from pathlib import Path

import dendropy
import pytest
from Bio import Phylo

import reconbench as rb
from reconbench.formats.fasta import read_fasta
from reconbench.formats.maps import SpeciesMap


@pytest.fixture
def corpus(shared, monkeypatch):
    monkeypatch.chdir(shared / "corpus")
    with (shared / "corpus" / "SOURCES.tsv").open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def test_counts(corpus):
    for row in corpus:
        if not row["trees"]:
            if row["kind"] == "map":
                words = re.split(r"[\s:;]", Path(row["file"]).read_text())
                assert len(SpeciesMap(row["file"]).species_of(words)) > 3
            else:
                assert len(read_fasta(row["file"])) > 3
            continue
        trees = rb.read_trees(row["file"])
        raw = {key: int(row[key]) for key in list(row)[6:]}
        bare, spec, dup, transfer = (
            sum(int((tree.event[~tree.is_leaf] == kind).sum()) for tree in trees)
            for kind in range(4)
        )
        assert (len(trees), sum(len(tree.leaves) for tree in trees)) == (
            raw["trees"],
            raw["leaves"],
        )
        assert dup == raw["dup"] + raw["dubious"], row
        assert transfer + sum(tree.lost_transfers for tree in trees) == raw["transfer"], row
        # Each loss tip takes its parent with it.
        assert (
            bare + spec + transfer
            == raw["unlabelled"] + raw["spec"] + raw["transfer"] - raw["loss"]
        ), row
        assert bare == (0 if "swisstree" in row["file"] else raw["unlabelled"]), row


@pytest.mark.parametrize("written_as", ["nhx", "newick", "phyloxml"])
def test_converted_copies_are_at_distance_0(corpus, cli, written_as):
    for file in (row["file"] for row in corpus if row["kind"] == "gene_tree"):
        copies = rb.parse_trees(cli("convert", file, "--to", written_as).stdout)
        for original, copy in zip(rb.read_trees(file), copies, strict=True):
            assert copy.to_newick() == original.to_newick()
            if not original.repeated_leaves:
                assert rb.distance(original, copy, "lrf" if original.has_events else "rf") == 0


def test_topologies_agree_with_other_readers(corpus):
    agreed = 0
    for file in (row["file"] for row in corpus if row["trees"]):
        ours = rb.read_trees(file)
        if ours[0].format == "phyloxml" and len(ours) == 1:
            theirs = [rb.from_biopython(Phylo.read(file, "phyloxml"))]
        elif "xml" in ours[0].format:
            continue
        else:
            schema = "nexus" if ours[0].format == "nexus" else "newick"
            try:
                read = dendropy.TreeList.get(path=file, schema=schema, preserve_underscores=True)
            except dendropy.utility.error.DataParseError:
                continue
            theirs = list(map(rb.from_dendropy, read))
        assert not rb.paired(ours, theirs, "rf", rooted=True).any(), file
        agreed += 1
    assert agreed >= 20


PLANTS = "families/plants_Phy003AED5"
PLANT_OPTIONS = (
    f"--label-from reconciliation --species-tree {PLANTS}/speciesTree.newick --map {PLANTS}"
)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("generax/radte/gene_tree.nhx", "--species-tree generax/radte/species_tree.nwk"),
        (
            "generax/FAM001109_reconciliated.nhx",
            "--species-tree generax/FAM000001_reconciliated.xml",
        ),
        ("generax/FAM000001_reconciliated.xml", ""),
        ("recphyloxml/FAM000715_reconciliated_2genes.recphylo", ""),
        ("recphyloxml/gene_tree_HBG011000.newick_recs.recphylo", ""),
        ("recphyloxml/reconciliationsFile_canonical_symmetric.recPhyloXML", ""),
        ("scorpios_nhx/forest.nhx", "--species-tree scorpios_nhx/species_tree.nwk"),
        ("treebest/ex2.nucl.nhx", "--species-tree treebest/spec.nh"),
        ("treebest/galaxy_genetree.nhx", "--species-tree treebest/galaxy_species.nhx"),
        (f"{PLANTS}/raxml-ng.LG.geneTree.newick", f"{PLANT_OPTIONS}/mapping.link"),
        (f"{PLANTS}/raxml-ng.LG.geneTree.newick", f"{PLANT_OPTIONS}/treerecs_mapping.link"),
    ],
)
def test_plr_and_lrf_from_the_command_line(corpus, cli, file, options):
    result = cli("compare", file, file, "--paired", "-m", "plr,lrf", *options.split())
    assert {line.split("\t")[-1] for line in result.stdout.splitlines()} == {"value", "0"}, (
        result.stderr
    )
