"""The path from a family's stated origin down to the root of its tree."""

import pickle
import random
import re
from pathlib import Path
from xml.etree.ElementTree import XML

import pytest
from histories import SPECIES_NEWICK, busy_simulator, random_history
from program_samples import recphyloxml
from samples import tree

import reconbench as rb
from reconbench.base.errors import collected_notices
from reconbench.formats.recphyloxml_writing import recphyloxml_lines
from reconbench.methods.aliases import Aliases
from reconbench.reconciliation.extinct import among_the_living
from reconbench.reconciliation.placing import in_species_tree, with_portable_species
from reconbench.simulate.blinding import Blinding
from reconbench.trees.keys import sorted_by_name

SPECIES = tree(SPECIES_NEWICK)


def ale_text(gene_tree):
    return (
        "#ALEml_undated using ALE v1.0\nS:\t(((a:1,b:1)4:1,c:2)5:1,d:3)6;\n\n"
        f"Input ale from:\tfam.ale\n1 reconciled G-s:\n\n{gene_tree}\n# of\t Duplications\n"
    )


def ale(gene_tree):
    return tree(ale_text(gene_tree))


def origins(one, species=None):
    table = rb.count_events({"family": one}, "species", species)
    return dict(table[table.origins > 0][["species", "origins"]].to_numpy())


def stem_in(text):
    """Walk down the XML until a clade has two children with genes."""
    clade = XML(text).find("recGeneTree/phylogeny/clade")
    path, hops = [], []
    while True:
        event = clade.find("eventsRec")[-1]
        path.append(event.get("speciesLocation"))
        living = [one for one in clade.findall("clade") if one.find(".//leaf") is not None]
        if len(living) != 1:
            return (path[0], tuple(hops)) if hops or path[0] != path[-1] else None
        (clade,) = living
        if event.tag == "branchingOut":
            hops.append((path[-1], clade.find("eventsRec")[0].get("destinationSpecies")))


def test_a_stem_is_that_of_the_history_and_survives_every_copy():
    rng, with_hops = random.Random(0), 0
    for _ in range(150):
        text, _ = random_history(rng, with_stem=True)
        read, expected = tree(text), stem_in(text)
        with_hops += bool(expected and expected[1])
        for copy in (
            read,
            tree(read.to_nhx()),
            tree("\n".join(recphyloxml_lines([read]))),
            pickle.loads(pickle.dumps(read)),
            rb.from_ete3(rb.to_ete3(read)),
            rb.from_dendropy(rb.to_dendropy(read)),
            sorted_by_name(read),
            in_species_tree(read, SPECIES),
        ):
            assert copy.stem == expected
            assert not copy.hops(len(copy.parent) - 1)
    assert with_hops > 10


def test_ales_root_label_gives_the_origin():
    read = ale("(a_1:1,b_1:1).4.5.6:0;")
    assert read.stem == ("6", ())
    assert origins(read) == {"6": 1}
    assert rb.events(read) == [] and not read.has_transfers
    assert ale("(a_1:1,b_1:1).4:0;").stem is None
    assert ale("(a_1:1,b_1:1).4.T@d->4.6:0;").stem == ("6", (("d", "4"),))


def test_aleraxs_root_label_gives_the_origin():
    with collected_notices():
        read = tree("(d_1:1,e_1:1).x.T@a->y.y;")
    assert read.stem == ("x", (("a", "y"),))


def test_events_listed_in_one_clade_give_the_origin():
    def with_root_events(events):
        leaves = "".join(
            f'<clade><name>{s}_1</name><eventsRec><leaf speciesLocation="{s}"/></eventsRec></clade>'
            for s in "bc"
        )
        record = f'<eventsRec>{events}<speciation speciesLocation="z"/></eventsRec>'
        return tree(recphyloxml("", f"<clade>{record}{leaves}</clade>")).stem

    lost = '<speciationLoss speciesLocation="x"/>'
    arrives = '<transferBack destinationSpecies="x"/>'
    assert with_root_events(lost) == ("x", ())
    assert with_root_events(arrives + lost) == ("x", ())  # It came from outside the species tree.
    left = '<speciationOutLoss speciesLocation="d"/>'
    assert with_root_events(left + arrives + lost) == ("d", (("d", "x"),))


def test_a_stem_follows_its_species_into_other_names():
    read = ale("(a_1:1,b_1:1).4.5:0;")
    assert with_portable_species(read).stem == ("a+c", ())
    named = tree("(d,(c,(b,a)6)4)5;")  # The same numbers mean other ancestors here.
    assert origins(read, named) == origins(in_species_tree(read, named), named) == {"4": 1}
    aliases = Aliases({"a_1": "a_1", "b_1": "b_1"}, {"real d": "d"})
    restored = aliases.restored(ale("(a_1:1,b_1:1).4.T@d->4:0;"))
    assert restored.stem == ("real d", (("real d", "4"),))


@pytest.mark.parametrize("stem", ["unknown", "y", "r|a>unknown"])
def test_a_stem_that_does_not_fit_the_species_tree_is_dropped_with_a_notice(stem, caplog):
    read = tree(f"(b_1[&&NHX:S=b],c_1[&&NHX:S=c])[&&NHX:S=z:D=N:Stem={stem}];")
    assert origins(read, SPECIES) == {"z": 1}
    assert "the stated origin does not lead" in caplog.text


def test_zombis_root_is_found_in_a_species_tree_that_does_not_name_it():
    read = tree("(a_1[&&NHX:S=a],b_1[&&NHX:S=b])[&&NHX:S=n1:D=N:Stem=Root];")
    assert origins(read, tree("((a,b)n1,c);")) == {"a+c": 1}


def test_a_new_root_or_new_events_drop_the_stem():
    read = ale("((a_1:1,b_1:1).4:1,c_1:1).5.6:0;")
    assert rb.prune(read, ["a_1", "c_1"]).stem == ("6", ())
    assert rb.prune(read, ["a_1", "b_1"]).stem is None
    assert rb.reconcile(read, read.species_tree).stem is None
    assert not tree("((a_1,b_1)[&&NHX:Stem=r],c_1);").routes


@pytest.mark.parametrize(
    ("stem", "expected"),
    [
        ("dead|dead>y", ("a", (("a", "y"),))),
        ("r|dead>y", ("r", (("a", "y"),))),
        ("r", ("r", ())),
    ],
)
def test_a_stem_through_an_extinct_species_lies_on_the_branch_that_it_left(stem, expected):
    full = tree("(((a,dead)w,(b,c)z)x,(d,e)y)r;")
    read = tree(f"(d_1[&&NHX:S=d],e_1[&&NHX:S=e])[&&NHX:S=y:D=N:Stem={stem}];")
    assert among_the_living(read, full, SPECIES).stem == expected


def test_every_simulated_family_begins_at_the_root_under_any_names():
    simulator = busy_simulator(species=5)
    blinding = Blinding(simulator.species_tree, seed=1)
    families = (blinding.family(simulator.family(seed), seed) for seed in range(30))
    trees = {str(n): tree(one.tree.to_nhx()) for n, one in enumerate(families) if one.tree}
    assert any(one.stem and one.stem.hops for one in trees.values())
    table = rb.count_events(trees, "species", blinding.species_tree)
    assert table.origins.tolist() == [0] * 8 + [len(trees)]


def test_scoring_keeps_both_stems_under_the_names_of_its_species_tree(here, table):
    here(
        true="((a_1,a_2)D,b_1)[&&NHX:S=ab:D=N:Stem=root];",
        mine=ale_text("((a_1:1,a_2:1).D@a:1,b_1:1).4.5:0;"),
        species="(((a,b)ab,c)abc,d)root;",
    )
    options = "--species-tree", "species", "-m", "copy_error", "-o", "out"
    assert table("score", "true", "mine", *options)[0]["mean"] == "0"
    assert re.findall(r"Stem=(\w+)", Path("out/trees.tsv").read_text()) == ["root", "abc"]
