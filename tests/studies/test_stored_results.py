"""A run's folders, as the inputs of a later run and of the commands."""

import bz2
import json
import re
import shutil
from pathlib import Path

import pytest
from benchmarking import design_of, whole_run

import reconbench as rb
from reconbench.families.stored.files import FILES
from reconbench.pipeline.config import load_config
from reconbench.reporting.benchmark import Benchmark
from reconbench.reporting.methods_text import MethodsText
from reconbench.scoring.rows import OF_METHODS
from reconbench.studies.benchmark.description import run_record
from reconbench.studies.benchmark.export import export_methods
from reconbench.studies.benchmark.folders import Folders
from reconbench.studies.benchmark.plan import Plan
from reconbench.studies.benchmark.portable_text import portable
from reconbench.studies.benchmark.summary import ranking_settings

RELEASES = Path(__file__).parents[1] / "release"
METRICS = ["rf", "plr", "transfer_f1", "loss_f1"]
NOTE = "It was built with another library."
SIMULATED = {
    "species": 7,
    "families": 3,
    "simulation": {"sequence_length": 30, "transfer_rate": 0.5, "duplication_rate": 0.4},
    "metrics": METRICS,
}
ALIGNED = {"aligner": "true_alignment"}
METHODS = [
    {"name": "plain", "tree_builder": "neighbor_joining", "note": NOTE} | ALIGNED,
    {"name": "corrected", "correct": 0.9, "labelling": "dtl"} | ALIGNED,
    {"name": "midpoint", "tree_builder": "cat {tree}", "rooting": "midpoint"} | ALIGNED,
    {"name": "sample", "tree_builder": "cat {sample}", "sample_size": 5}
    | {"sample": "mcc", "burnin": 2, "short_names": True}
    | ALIGNED,
    {"name": "true", "tree_builder": "true_topology", "control": True},
    {"name": "guess", "tree_builder": "star", "correct": 0, "control": True},
]
FAILING = (
    "case {family} in F0001) ls $PWD/absent {input};; F0002) echo '((x,y),z);';; "
    "F0003) echo '((x';; *) cat {tree};; esac"
)


def copied(run, names, to):
    """Only the five files, as they would be sent to someone."""
    for name in names:
        (to / name).mkdir(parents=True)
        for file in FILES:
            shutil.copy(run / "methods" / name / file, to / name)
    return [{"name": name, "trees": str(to / name)} for name in names]


def rows(results):
    """A stored result has no file of its log."""
    results.outcomes = [row._replace(log="") for row in results.outcomes]
    return {table: list(map(repr, getattr(results, table))) for table in OF_METHODS}


def paragraph(design, results):
    benchmark = Benchmark(results, design.config.scoring(), ranking_settings(design.config))
    return MethodsText(benchmark, "", run_record(design.config)).paragraph


def assert_scores_again(section, folder):
    """Run the methods, then score their folders. Return the first run's folder and results."""
    old = design_of(**section)
    before = whole_run(old, folder / "old")
    methods = copied(folder / "old/study", old.methods, folder / "sent")
    new = design_of(**section | {"methods": methods})
    after = whole_run(new, folder / "new")
    assert before.distances and rows(after) == rows(before)
    assert ranking_settings(new.config) == ranking_settings(old.config)
    return folder / "old/study", before, old, new, after


def scored(reference, methods, metrics=METRICS, **options):
    table = rb.score(reference, methods, metrics, table="distances", threads=1, **options)
    return [repr(tuple(row)) for row in table.astype(object).itertuples(index=False)]


def distances(results, *methods):
    kept = (row for row in results.distances if not methods or row.method in methods)
    return [repr(tuple(row._replace(**as_floats(row)))) for row in kept]


def as_floats(row):
    return {
        key: float(getattr(row, key)) for key in ("value", "matched", "out_of", "true", "inferred")
    }


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    return assert_scores_again(SIMULATED | {"methods": METHODS}, tmp_path_factory.mktemp("run"))


@pytest.fixture
def run(simulated):
    return simulated[0]


def test_a_later_run_has_the_same_rows_and_the_same_paragraph(simulated):
    _, before, old, new, after = simulated
    assert {"passed_on_clade", "clade"} <= {row.kind for row in before.support}
    text = paragraph(old, before)
    assert paragraph(new, after) == text and NOTE in text and "burn-in of 2 trees" in text


def test_score_has_the_rows_of_the_run(simulated, tmp_path):
    run, before, old, *_ = simulated
    methods = {name: run / "methods" / name for name in old.methods}
    assert scored(run, methods) == distances(before)
    board = rb.score(run, methods, ["rf"], output=tmp_path / "out").set_index("method")
    assert sorted(board.index[board["control"]]) == ["guess", "true"]
    assert board.loc["plain", ["note", "programs"]].tolist() == [
        NOTE,
        "the true alignment, then neighbor_joining",
    ]
    section = json.loads((tmp_path / "out/section.json").read_text())
    with_it = [t for t in section["tables"] if any("plain" in row for row in t["rows"])]
    assert len(with_it) > 4 and all(f"Note on plain: {NOTE}" in t["notes"] for t in with_it)
    assert "The supports of midpoint were not judged" in section["citable"][0]
    for name in ("leaderboard.md", "leaderboard.tex", "diagnostics.tsv", "report.html"):
        assert NOTE in (tmp_path / "out" / name).read_text()
    assert len((tmp_path / "out/usage.tsv").read_text().splitlines()) == 1 + len(before.usage)


def test_events_and_diagnose_see_the_method_with_its_own_settings(simulated, cli):
    run, before, *_ = simulated
    columns = ["duplications", "transfers", "losses"]
    finished = [row.inferred_tree for row in before.trees if row.method == "corrected"]
    trees = {str(at): rb.parse_trees(text) for at, text in enumerate(finished)}
    expected = rb.count_events(trees, "family", run / "species_tree.nwk")[columns]
    assert expected["transfers"].sum() > 0
    assert rb.count_events(run / "methods/corrected", "family")[columns].equals(expected)
    table = rb.diagnose({name: run / "methods" / name for name in ("plain", "corrected")})
    totals = [sum(r.losses for r in before.diagnoses if r.method == m) for m in table["method"]]
    assert table["losses"].tolist() == totals and table["note"].tolist() == [NOTE, ""]
    assert NOTE in cli("events", run / "methods/plain").stderr
    said = cli("events", run / "methods/sample", "--by", "family", "--burnin", 2)
    assert "does not apply" in said.stderr and "F0001\t3\t" in said.stdout


def test_an_entry_can_make_a_new_method_of_old_trees(run, tmp_path):
    stored = {"name": "m", "trees": str(run / "methods/true")}
    methods = [stored | {"labelling": "dtl", "control": False}]
    anew = [{"name": "m", "tree_builder": "true_topology", "labelling": "dtl"}]
    found, expected = (
        whole_run(design_of(**SIMULATED, methods=m), tmp_path) for m in (methods, anew)
    )
    assert rows(found) == rows(expected)
    with pytest.raises(rb.InputError, match="keep the burnin of their own run"):
        design_of(methods=[stored | {"burnin": 1}])


def test_a_run_is_the_reference_of_a_later_one(simulated, tmp_path):
    run, before, *_ = simulated
    methods = [
        METHODS[0] | {"name": "again"},
        {"name": "plain", "trees": str(run / "methods/plain")},
    ]
    after = whole_run(design_of(reference=str(run), methods=methods, metrics=METRICS), tmp_path)
    assert distances(after, "plain") == distances(before, "plain")
    assert distances(after, "again") == [
        row.replace("'plain'", "'again'") for row in distances(before, "plain")
    ]


def test_a_copy_that_lost_its_links_is_still_a_reference(simulated, tmp_path):
    run, before, *_ = simulated
    copy = shutil.copytree(
        run, tmp_path / "copy", ignore=lambda at, _: ["families"] * (at == str(run))
    )
    assert scored(copy, {"plain": copy / "methods/plain"}) == distances(before, "plain")
    stale = shutil.copytree(copy / "prepared/batch1", copy / "prepared/batch2")
    (stale / "families/F0001/reference.nhx").write_text("((a,b),c);")
    with pytest.raises(rb.InputError, match="links in this folder are lost"):
        rb.read_families(copy)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"simulation": SIMULATED["simulation"] | {"sequence_length": 31}}, "other sequences"),
        ({"species": 8}, "other genes"),
        ({"species_tree_error": 0.5}, "another species tree for the methods"),
    ],
)
def test_other_families_under_the_same_names_are_refused(run, tmp_path, change, cause):
    methods = [{"name": "m", "trees": str(run / "methods/true")}]
    with pytest.raises(rb.InputError, match=f"other families. There, 'F0001' had {cause}"):
        whole_run(design_of(**SIMULATED | change, methods=methods), tmp_path)


def test_fewer_families_and_more_are_fine(simulated, tmp_path):
    run, before, *_ = simulated
    methods = [{"name": "true", "trees": str(run / "methods/true")}]
    few, more = (
        whole_run(design_of(**SIMULATED | {"families": n}, methods=methods), tmp_path)
        for n in (1, 4)
    )
    assert distances(few) == distances(before.of_families(["F0001"]), "true")
    assert [row.status for row in more.outcomes] == ["ok", "ok", "ok", "missing"]


def test_a_sweep_keeps_its_scenarios_apart(tmp_path, caplog):
    section = SIMULATED | {"families": 2, "methods": [METHODS[4] | {"labelling": "dtl"}]}
    sweep = {"species_tree_error": [0.6], "branch_scale": [3]}
    run, before, *_ = assert_scores_again(section | {"sweep": sweep}, tmp_path)
    methods = {"true": run / "methods/true"}
    for scenario in ("", "species_tree_error_0.6"):
        own = [f"{scenario}-{name}".removeprefix("-") for name in ("F0001", "F0002")]
        found = scored(f"{run}@{scenario}" if scenario else run, methods)
        assert found == distances(before.of_families(own))
    assert "only the base scenario was read" in caplog.text
    assert list(rb.read_families(f"{methods['true']}@species_tree_error_0.6")) == own
    with pytest.raises(rb.InputError, match=r"no scenario 'x'\. Choose from 'species_tree_e"):
        rb.read_families(f"{run}@x")

    # A level is now the base, and another level is new.
    later = {"species_tree_error": 0.6, "sweep": {"sequence_length": [9]}}
    later["methods"] = [{"name": "true", "trees": str(methods["true"])}]
    after = whole_run(design_of(**section | later), tmp_path / "later")
    values = [repr(row.value) for row in before.of_families(own).distances]
    assert [repr(row.value) for row in after.distances] == values
    assert [row.status for row in after.outcomes] == ["ok", "ok", "missing", "missing"]


def test_failures_are_kept_with_their_reasons_and_without_paths(here, tmp_path):
    (tmp_path / "far").mkdir()
    here(
        {
            "far/m.sh": FAILING.replace("{family}", "$1")
            .replace("{input}", "$2")
            .replace("{tree}", "$2")
        }
    )
    command = f"bash {tmp_path}/far/m.sh {{family}} {{tree}} # {Path.home()}/x/y {Path(__file__)}"
    section = SIMULATED | {
        "families": 4,
        "methods": [{"name": "m", "tree_builder": command} | ALIGNED],
    }
    before = whole_run(design_of(**section), tmp_path / "old")
    folder = tmp_path / "old/study/methods/m"
    after = rb.score(folder.parents[1], {"m": folder}, ["rf"], table="outcomes")
    statuses = ["crashed", "wrong_leaves", "bad_output", "ok"]
    assert after["status"].tolist() == [row.status for row in before.outcomes] == statuses
    messages = [row.message.replace(f"{folder}/batch1/", "") for row in before.outcomes]
    assert after["message"].tolist() == messages

    def contents():
        return [(folder / name).read_bytes() for name in FILES]

    text = b"".join(bz2.decompress(one) if one[:2] == b"BZ" else one for one in contents()).decode()
    assert "./absent" in text and "bash ./far/m.sh" in text and ".../test_stored_results.py" in text
    assert not re.search(r"[^.\w]/\w|reconbench-[0-9a-f]{16}", text)
    scripts = json.loads(contents()[0])["steps"][-1]["scripts"]
    assert len(scripts["./far/m.sh"]) == 64

    first = contents()
    whole_run(design_of(**section, batch_size=1), tmp_path / "old")
    assert contents() == first


@pytest.mark.parametrize(
    ("column", "roles"),
    [("alignment", ["tree builder"]), ("sequences", ["aligner", "tree builder"])],
)
def test_the_record_has_an_aligner_only_if_one_ran(here, column, roles):
    here({"t.nwk": "((a,b),(c,d));", "g.fa": ">a\nMK\n>b\nMK\n>c\nML\n>d\nML\n"})
    here({"sheet.csv": f"family,reference_tree,{column}\nf,t.nwk,g.fa\n"})
    method = {"name": "m", "tree_builder": "neighbor_joining"}
    (export,) = design_of(sheet="sheet.csv", metrics=["rf"], methods=[method]).exports()
    assert [step.role for step in export.record.steps] == roles


@pytest.mark.parametrize(
    "text", ["sed 's/a/b/' 2>/dev/null", "awk '/^>/ || /gene/' {folder}/usr", "https://x.org/usr/a"]
)
def test_only_paths_are_shortened(text):
    assert portable(text) == text
    assert portable(f"{text} -I/usr/lib/a >/usr/b x=/usr/c:/usr/d") == (
        f"{text} -I.../a >.../b x=.../c:.../d"
    )


def test_only_what_is_out_of_date_is_written_again(tmp_path):
    design = design_of(**SIMULATED | {"families": 1}, methods=METHODS[-2:])
    whole_run(design, tmp_path)
    folders, (true, guess) = Folders(tmp_path / "study"), design.exports()
    assert export_methods(folders, [true, guess]) == []
    (folders.method("true") / FILES[2]).unlink()
    assert export_methods(folders, [true, guess]) == ["true"]
    (folders.trees("guess", "batch1") / "outcomes.tsv").touch()
    assert export_methods(folders, [true, guess]) == ["guess"]


TRUTH = "(((a_1,(c_2,d_2))[&&NHX:H=Y],b_1)S,((c_1,d_1)S,(c_3,e_1)S)D)S;"
SPECIES = "((a,b)x,((c,d)y,e)z)r;"
GENES = re.findall(r"[a-e]_\d", TRUTH)


def write_set(here, folder, first_letter="A", species=SPECIES):
    """Three families with the same genes and tree, and other sequences."""
    sheet = "family\treference_tree\tsequences\tgiven\n"
    for name in "FGH":
        fasta = "".join(
            f">{gene}\nM{first_letter}{name}{'L' * at}\n" for at, gene in enumerate(GENES)
        )
        here({f"{folder}/{name}.fasta": fasta})
        sheet += f"{name}\ttrue.nhx\t{name}.fasta\tgiven.nhx\n"
    given = "(((a_1,b_1)[&&NHX:S=x:D=N],(c_2,d_2)[&&NHX:S=y:D=N])[&&NHX:S=r:D=N],"
    given += "((c_1,d_1)[&&NHX:S=y:D=N],(c_3,e_1)[&&NHX:S=z:D=N])[&&NHX:S=r:D=Y])[&&NHX:S=r:D=Y];"
    files = {"sheet.tsv": sheet, "true.nhx": TRUTH, "given.nhx": given, "species_tree.nwk": species}
    here({f"{folder}/{name}": text for name, text in files.items()})


OWN = {
    "blind": True,
    "metrics": METRICS,
    "methods": [{"name": "given", "column": "given"}, METHODS[5] | {"labelling": "dtl"}],
}


@pytest.fixture
def blind(here, tmp_path):
    write_set(here, "A")
    return assert_scores_again(OWN | {"dataset": "A"}, tmp_path)


def test_hidden_names_break_the_ties_as_in_the_run(blind):
    run, before, old, *_ = blind
    assert len({row.inferred_tree for row in before.trees if row.method == "guess"}) > 1
    methods = {name: run / "methods" / name for name in old.methods}
    assert scored(run, methods) == distances(before)
    assert scored("A/sheet.tsv", methods, species_tree="A/species_tree.nwk") == distances(before)


def test_a_method_is_corrected_even_if_the_reference_has_no_species_tree(blind):
    _, before, *_ = blind
    found = scored("A/sheet.tsv", {"guess": "sent/guess"}, ["rf"])
    assert found == [row for row in distances(before, "guess") if "'rf'" in row]


def test_a_later_run_on_the_same_families_hides_their_names_too(blind, tmp_path):
    run, before, *_ = blind
    design = design_of(reference=str(run), metrics=METRICS, methods=OWN["methods"][1:])
    assert design.config.blind
    assert distances(whole_run(design, tmp_path)) == distances(before, "guess")


def test_ancestors_are_known_by_their_clades(blind, here):
    run, before, *_ = blind
    here({"other.nwk": "((e,(d,c)x)r,(b,a)z)y;"})
    found = scored(
        "A/sheet.tsv", {"given": run / "methods/given"}, ["plr"], species_tree="other.nwk"
    )
    assert found == [row for row in distances(before, "given") if "'plr'" in row]


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("G.fasta", "MAGL\n", "MAGI\n", "'G' had other sequences"),
        ("species_tree.nwk", "(c,d)y,e", "(c,e)y,d", "'F' had another species tree"),
        ("true.nhx", "c_3", "c_3[&&NHX:S=d]", "'F' had other species for its genes"),
        ("true.nhx", "c_3", "c_4", "'F' had other genes"),
    ],
)
def test_score_refuses_other_families(blind, cli, file, old, new, cause):
    path = Path("A", file)
    path.write_text(path.read_text().replace(old, new))
    result = cli("score", "A/sheet.tsv", "sent/given", "--species-tree", "A/species_tree.nwk")
    assert result.exit_code == 1 and "sent/given: these results were made on" in result.stderr
    assert cause in result.stderr


def test_a_renamed_family_is_found_by_its_sequences(blind):
    _, before, *_ = blind
    sheet = Path("A/sheet.tsv")
    swapped = sheet.read_text().replace("\nF\t", "\nnew\t").replace("\nG\t", "\nF\t")
    sheet.write_text(swapped)
    found = scored(sheet, {"guess": "sent/guess"}, species_tree="A/species_tree.nwk")
    assert [row.split(",", 1)[1] for row in found] == [
        row.split(",", 1)[1] for row in distances(before, "guess")
    ]


def test_results_are_found_however_the_data_sets_are_listed(here, tmp_path, caplog):
    section = OWN | {"methods": OWN["methods"][1:]}
    before = {}
    for name, letter in zip("ABC", "ACD", strict=True):
        write_set(here, name, letter)
    for name in "AB":
        before[name] = whole_run(design_of(**section, dataset=name), tmp_path / name)
        shutil.copytree(tmp_path / name / "study", tmp_path / "old/datasets" / name, symlinks=True)
    here({"old/datasets.tsv": "dataset\nA\nB\n"})
    shutil.copytree("B", "renamed")

    def designs(trees, dataset):
        methods = [{"name": "guess", "trees": trees}, {"name": "given", "column": "given"}]
        benchmark = section | {"dataset": dataset, "methods": methods}
        return Plan(load_config({"benchmark": benchmark})).designs

    later = designs("old/methods/guess", ["C", "renamed", "A"])
    assert "guess" not in later["C"].methods
    for name, then in (("renamed", "B"), ("A", "A")):
        assert distances(whole_run(later[name], tmp_path), "guess") == distances(before[then])
    later = designs("A/study/methods/guess", ["B", "A"])
    assert [list(one.stored) for one in later.values()] == [[], ["guess"]]

    methods = {"guess": "old/methods/guess"}
    assert scored("old/datasets/B", methods) == distances(before["B"])
    assert scored("old", methods) == distances(before["A"])
    assert "this is the first of 2 data sets" in caplog.text
    with pytest.raises(rb.InputError, match="without its sequences, the family 'F' fits"):
        rb.score({"F": rb.parse_trees(TRUTH)}, methods, ["rf"])


def test_an_unrooted_reference_with_no_events_stays_so(here, tmp_path):
    write_set(here, "A")
    here({"A/true.nhx": "((a_1,b_1),(c_2,d_2),((c_1,d_1),(c_3,e_1)));"})
    before = whole_run(design_of(**OWN, dataset="A"), tmp_path)
    assert {row.rooting for row in before.distances if row.metric == "rf"} == {"unrooted"}
    assert scored("study", {"given": "study/methods/given"}) == distances(before, "given")


@pytest.mark.parametrize("release", ["e64ed49", "c0fb08b"])
def test_the_folders_of_earlier_releases(release, cli):
    run = RELEASES / release / "results/released/benchmark"
    result = cli("events", run / "methods/fasttree")
    assert result.exit_code == 1 and "repeat its `reconbench run`" in result.stderr
    for near in (run.parent, run / "methods"):
        assert f"one of the folders in {run / 'methods'}" in cli("events", near).stderr
    found = rb.score(run, {"fasttree": run / "trees.tsv"}, ["rf"], table="distances")
    table = [line.split("\t") for line in (run / "distances.tsv").read_text().splitlines()]
    then = [float(r[6]) for r in table if r[0][0] == "F" and (r[1], r[3]) == ("fasttree", "rf")]
    assert found["value"].tolist() == then


@pytest.mark.parametrize("preset", ["ale", "alerax", "generax_dtl", "treerecs", "eccetera"])
def test_real_programs_score_again(preset, outside, tmp_path):
    outside(preset)
    method = {"preset": preset} | ALIGNED
    if preset.startswith("ale"):
        method |= {"sampler": "bootstrap", "sample_size": 10}
    run, before, *_ = assert_scores_again(SIMULATED | {"methods": [method]}, tmp_path)
    assert scored(run, {preset: run / "methods" / preset}) == distances(before)
