"""Each program's form, on inputs of our own and on the programs' real files."""

import csv
import gzip
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from program_samples import (
    COPIED_IN_UNSAMPLED,
    LEAVING_FOR_UNSAMPLED,
    SAMPLES,
    WITH_UNSAMPLED,
    WITHOUT_UNSAMPLED,
)
from samples import tree

import reconbench as rb
from reconbench.formats.programs import FORMS

every_form = pytest.mark.parametrize("sample", SAMPLES.values(), ids=list(SAMPLES))
SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def counts(trees, species_tree=None):
    """The mean duplications, transfers and losses."""
    found = Counter(event.event for one in trees for event in rb.events(one, species_tree))
    return [found[kind] / len(trees) for kind in ("duplication", "transfer", "loss")]


def test_the_table_the_samples_and_the_docs_agree():
    assert {form.programs: form.format for form in FORMS} == {
        name: sample.format for name, sample in SAMPLES.items()
    }
    page = (Path(__file__).parents[2] / "docs" / "programs.md").read_text()
    assert [f for f in FORMS if f"| {f.programs} | `{f.format}` |" not in page] == []


@every_form
def test_what_each_form_holds(sample):
    found = rb.parse_trees(sample.text)[0]
    assert (found.format, " ".join(found.leaf_names)) == (sample.format, sample.genes)
    inner = (node for node, is_leaf in enumerate(found.is_leaf) if not is_leaf)
    assert "".join(found.event_at(node)[:1] or "-" for node in inner) == sample.events
    assert " ".join(found.species.take(found.leaves)).strip() == sample.species


@every_form
def test_encodings_change_nothing(sample, tmp_path):
    expected = [(one.name, one.to_nhx()) for one in rb.parse_trees(sample.text)]
    for save in SAVED_AS.values():
        (tmp_path / "file").write_bytes(save(sample.text))
        assert [(one.name, one.to_nhx()) for one in rb.read_trees(tmp_path / "file")] == expected


@every_form
def test_cut_off_anywhere_it_gives_trees_or_an_input_error(sample):
    for end in range(len(sample.text)):
        with suppress(rb.InputError):
            assert rb.parse_trees(sample.text[:end])


def test_ale_samples_family_and_hops():
    first, second = rb.parse_trees(SAMPLES["ALE, undated"].text)
    assert (first.name, second.hops(1)) == ("fam", (("b", "a"),))
    assert counts([first, second]) == [0.5, 0.5, 1]


def test_ales_file_with_no_sample_is_refused():
    text = re.sub(
        r"(?s)2 reconciled G-s:.*# of", "0 reconciled G-s:\n\n# of", SAMPLES["ALE, undated"].text
    )
    with pytest.raises(rb.InputError, match="holds no gene tree"):
        rb.parse_trees(text)


@pytest.mark.parametrize("form", ["ALE, dated", "RANGER-DTL"])
def test_a_transfer_has_its_donor_and_recipient(form):
    assert rb.events(tree(SAMPLES[form].text)) == [("transfer", "a", "c", ("c_1",))]


def test_ecceteras_unsampled_leaf_changes_nothing():
    added, plain = rb.parse_trees(WITH_UNSAMPLED + WITHOUT_UNSAMPLED)
    assert added.to_nhx() == plain.to_nhx()
    assert rb.distance(added, plain, "plr") == 0


@pytest.mark.parametrize(
    ("text", "events"),
    [
        (COPIED_IN_UNSAMPLED, [("transfer", "b", "a"), ("transfer", "b", "c")]),
        (LEAVING_FOR_UNSAMPLED, [("loss", "b", ""), ("transfer", "b", "c")]),
    ],
    ids=["a duplication there", "a false arrival"],
)
def test_only_what_eccetera_pays_for_is_counted_of_its_unsampled_lineages(text, events):
    assert sorted(event[:3] for event in rb.events(tree(text))) == events


def test_deep_json():
    leaf, inner = '{"id": {"accession": "g%d"}}', '{"taxonomy": {}, "children": ['
    text = inner * 20_000 + leaf % 0 + "".join(f",{leaf % n}]}}" for n in range(1, 20_001))
    assert len(tree(text).leaves) == 20_001


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,(b)#H1),(#H1,c));", "is a network"),
        ("((a:1,(b)#H1:1::0.3),(#H1:1::0.7,c));", "is a network"),
        ("SEQ oak P1\nDATA\nMK\n//", "Ensembl's EMF, with no tree"),
        ('{"a": 1}', "is JSON"),
    ],
)
def test_what_is_recognised_and_not_read_is_refused_by_name(text, message):
    with pytest.raises(rb.InputError, match=message):
        rb.parse_trees(text)


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        ("((a,b)HGT,c);", "'HGT'"),
        ("((a,b_lost),c);", "'b_lost'"),
        ("((a,b)[&&NHX:type=transfer],c);", "'type=transfer'"),
        ("((a,b)[&&NHX:D=maybe],c);", "'D=maybe'"),
        ("((a,b)[&&NHX:Ev=fusion],c);", "'fusion'"),
    ],
)
def test_what_looks_like_an_event_and_is_not_understood_is_quoted(text, quoted, caplog):
    rb.parse_trees(text)
    assert quoted in caplog.text


@pytest.mark.parametrize(
    ("table", "events"),
    [
        ("node,event,species,recipient\nn1,transfer,a,c\nn0,S,,\n", [3, 1]),
        ("Orthogroup\tSpecies Tree Node\tGene Tree Node\tSupport\nOG1\tN0\tn1\t1\n", [2, 1]),
        ("a1\ta\tgene\nn1\tx\tspec\nn0\tx\tdup\n", [1, 2]),
    ],
)
def test_events_beside_the_tree(table, events, tmp_path, cli):
    files = tmp_path / "OG1_tree.txt", tmp_path / "table"
    files[0].write_text("((a1,c1)n1,b1)n0;")
    files[1].write_text(table)
    (found,) = rb.read_trees(files[0], events=files[1])
    assert found.event[[2, 4]].tolist() == events
    assert cli("convert", files[0], "--events", files[1]).stdout.strip() == found.to_nhx()
    files[0].write_text("((a1,c1)other,b1)n0;")
    assert "'n1'" in cli("inspect", files[0], "--events", files[1]).stderr


@pytest.fixture
def real(shared, monkeypatch):
    monkeypatch.chdir(shared / "programs")


def test_counts_of_the_real_files(real):
    beside = {"zombi/3_prunedtree.nwk": "zombi/3_events.tsv"}
    beside["dlcpar/paper.locus.tree"] = "dlcpar/paper.locus.recon"
    with Path("SOURCES.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["trees"]]
    for row in rows:
        if "enewick" in row["file"]:
            with pytest.raises(rb.InputError, match="network"):
                rb.read_trees(row["file"])
            continue
        first, *others = rb.read_trees(row["file"], events=beside.get(row["file"]))
        if "treerecs" in row["file"]:  # its events are in the header alone
            row["spec"] = ""
        elif "prime" in row["file"]:  # counted there before the loss, and its parent, go
            row |= {"leaves": int(row["leaves"]), "spec": int(row["spec"]) - 1}
        found = {"trees": 1 + len(others), "leaves": len(first.leaves), "loss": first.losses}
        found |= {k: (first.event == n).sum() for n, k in enumerate(("spec", "dup", "transfer"), 1)}
        stated = {key: int(row[key]) for key in found if row[key] != ""}
        assert {key: found[key] for key in stated} == stated, row["file"]


@pytest.mark.parametrize(
    ("file", "within"), [("22.uml_rec", 1e-9), ("52.uml_rec", 0.05), ("HBG745965.ml_rec", 1e-9)]
)
def test_ales_own_totals(real, file, within):
    totals = re.search(r"Total\s+(\S+)\s+(\S+)\s+(\S+)", Path("ale", file).read_text()).groups()
    found = counts(rb.read_trees(f"ale/{file}"))
    assert found == pytest.approx(list(map(float, totals)), abs=within + 1e-9)


@pytest.mark.parametrize("file", ["ranger/E_sample1_reconciliation1", "ranger/representatives"])
def test_rangers_own_totals(real, file):
    totals = re.search(
        r"Duplications: (\d+), Transfers: (\d+), Losses: (\d+)", Path(file).read_text()
    )
    assert counts(rb.read_trees(file)) == list(map(int, totals.groups()))


@pytest.mark.parametrize("family", ["fam8", "fam15"])
def test_one_data_set(real, family):
    folder = Path("one_data_set")
    species = rb.read_species_tree(folder / "input/species.nwk")
    stated = (folder / f"generax/{family}_eventCounts.txt").read_text()
    own = {key: int(count) for key, count in re.findall(r"(\w+):(\d+)", stated)}
    (xml,), (nhx,) = (
        rb.read_trees(folder / f"generax/{family}_reconciliated.{end}") for end in ("xml", "nhx")
    )
    expected = [own["D"], own["T"] + own["TL"], own["SL"] + own["TL"]]
    assert counts([xml]) == counts([nhx], species) == expected

    (treerecs,) = rb.read_trees(folder / f"treerecs/{family}.fasttree.nwk_recs.recphylo.xml")
    header = (folder / f"treerecs/{family}.fasttree.nwk_recs.nwk").read_text()
    duplications, losses = re.search(r"duplications = (\d+), losses = (\d+)", header).groups()
    assert counts([treerecs]) == [int(duplications), 0, int(losses)]
    (eccetera,) = rb.read_trees(next(folder.glob(f"eccetera/{family}_*")))
    for metric in ("lrf", "plr", "loss_f1"):
        assert (rb.paired([xml, treerecs, eccetera], [treerecs, eccetera, xml], metric) >= 0).all()


@pytest.mark.parametrize(
    ("one", "other", "metrics"),
    [
        ("generax/transfers.xml", "generax/transfers_events.newick", "lrf"),
        ("generax/transfers.xml", "generax/transfers.nhx", "lrf plr transfer_f1 loss_f1"),
        ("zombi/3_rec.xml", "zombi/3_prunedtree.nwk", "lrf"),
        *(
            (f"one_data_set/{stem}{one}", f"one_data_set/{stem}{other}", metrics)
            for stem, one, other, metrics in (
                ("generax/fam8_", "reconciliated.xml", "reconciliated.nhx", "lrf plr loss_f1"),
                ("generax/fam15_", "reconciliated.xml", "events.newick", "lrf"),
                ("treerecs/fam8.fasttree.nwk_recs", ".recphylo.xml", ".nhx", "lrf plr loss_f1"),
                ("treerecs/fam8.fasttree.nwk_recs", ".recphylo.xml", ".phylo.xml", "rf"),
                ("treerecs/fam15.fasttree.nwk_recs", ".recphylo.xml", ".nwk", "rf"),
            )
        ),
    ],
)
def test_one_reconciliation_in_two_forms(real, one, other, metrics):
    events = "zombi/3_events.tsv" if "zombi" in other else None
    (a,), (b,) = rb.read_trees(one), rb.read_trees(other, events=events)
    for metric in metrics.split():
        value = rb.distance(a, b, metric, match="both")
        assert value == 0 if rb.METRICS[metric].is_distance else not value < 1, metric
