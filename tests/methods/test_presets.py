"""Each preset with its real program, and the placeholders that make wrappers needless."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from benchmarking import benchmarked, design_of
from outside import forget_found_programs

import reconbench as rb
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source, Splitting
from reconbench.formats.fasta import to_fasta
from reconbench.formats.recphyloxml_writing import recphyloxml_lines
from reconbench.methods.bootstrap import resampled
from reconbench.methods.calls import Call
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import Program
from reconbench.methods.starting_tree import starting_newick
from reconbench.methods.tools import find_preset, launcher
from reconbench.pipeline.config import load_config
from reconbench.reporting.methods_text import _paper_of_program
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.families import simulator
from reconbench.studies.benchmark.scenarios import scenarios

SIMULATION = {"sequence_length": 200, "duplication_rate": 0.4, "loss_rate": 0}
WITH_ALL_EVENTS = {"transfer_rate": 0.6, "loss_rate": 0.2, "substitution_model": "K80"}
SMALL_SAMPLES = {"ale": 10, "alerax": 10, "mrbayes": 10, "ranger_dtl": 5}
SLOW_CHOICES = {("iqtree", "WAG"), ("ufboot", "WAG")}


@pytest.fixture
def entry(outside):
    """A preset as a method. Its programs are then the only outside ones on PATH."""

    def of(name, **keys):
        outside(name)
        if PRESETS[name].sampler == "mrbayes" and "sampler" not in keys:
            outside("mrbayes")
        size = {"sample_size": SMALL_SAMPLES[name]} if name in SMALL_SAMPLES else {}
        return {"preset": name} | size | keys

    return of


def scored(folder, method, families=1, scratch=None, **simulation):
    design = design_of(
        species=5,
        families=families,
        methods=[{"name": "m"} | method],
        simulation=SIMULATION | simulation,
        metrics=["rf", "plr", "loss_f1"],
        normalize=True,
        unrooted=True,
    )
    return benchmarked(design, folder, scratch)


@pytest.mark.parametrize("model", ["WAG", "K80"])
@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_a_whole_method(name, model, entry, tmp_path):
    # To choose among all the models of proteins takes IQ-TREE long.
    few = {"options": "-mset WAG -mrate G"} if (name, model) in SLOW_CHOICES else {}
    results = scored(tmp_path, entry(name, **few), substitution_model=model)
    assert results.outcomes[0].status == "ok", Path(results.outcomes[0].log).read_text()
    assert results.distances[0].value < 0.5 and results.distances[1].value >= 0
    for tool in find_preset(name):
        assert f"{tool.name} {tool.version}" in results.usage[0].programs
        assert tool.version != "unknown"


def own_counts(name, scratch, family):
    """The mean duplications and transfers, from the program's own table."""
    if name == "ale":
        (path,) = scratch.glob("*.uml_rec")
        return list(map(float, re.search(r"\nTotal\s+(\S+)\s+(\S+)", path.read_text()).groups()))
    counts = []
    for path in scratch.glob(f"out/reconciliations/**/{family}_eventCounts*.txt"):
        stated = {k: int(n) for k, n in re.findall(r"(\w+):(\d+)", path.read_text())}
        counts.append([stated["D"], stated["T"] + stated["TL"]])
    return np.mean(counts, axis=0)


def sample_of(outcome):
    files = tuple(map(str, Path(outcome.log).parent.glob(f"{outcome.family}.*tree")))
    return FamilyReader().family(Source("", files, splitting=Splitting.ONE_FAMILY)).trees


def our_counts(sample, species_tree, kinds=("duplication", "transfer", "loss")):
    found = [event.event for tree in sample for event in rb.events(tree, species_tree)]
    return [found.count(kind) / len(sample) for kind in kinds]


@pytest.mark.parametrize(("name", "families"), [("ale", 1), ("alerax", 3), ("generax", 3)])
def test_the_events_are_those_that_the_program_counts(name, families, entry, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    model = "WAG" if name == "ale" else "K80"  # DNA is quicker
    changes = {"transfer_rate": 0.6, "substitution_model": model}
    results = scored(tmp_path, entry(name), families, scratch, **changes)
    species_tree = rb.read_species_tree(scratch / "species_tree.nwk")
    for outcome in results.outcomes:
        sample = sample_of(outcome)
        ours = our_counts(sample, species_tree, ("duplication", "transfer"))
        assert ours == pytest.approx(own_counts(name, scratch, outcome.family), abs=1e-3)
        assert len(sample) == (1 if name == "generax" else 100)


def each_family(method, folder, scratch_name="a scratch"):
    """Yields the trees of each family, its species tree, and the files that the program left."""
    for number in range(3):
        (scratch := folder / str(number) / scratch_name).mkdir(parents=True)
        changes = WITH_ALL_EVENTS | {"transfer_rate": 0.6 + number / 2}
        (outcome,) = scored(scratch.parent, method, 1, scratch, **changes).outcomes
        log = Path(outcome.log).read_text()
        assert outcome.status == "ok", log
        yield sample_of(outcome), rb.read_species_tree(scratch / "species_tree.nwk"), scratch, log


def test_ranger_samples_every_optimal_rooting_and_has_our_counts(entry, tmp_path):
    method = entry("ranger_dtl", options="-D 3 -T 4", sample_size=20)
    histories = []
    for sample, species_tree, scratch, _ in each_family(method, tmp_path):
        rootings = (scratch / "rootings.txt").read_text()
        least, count = map(int, re.findall(r"is: (\d+)", rootings))
        text = "".join(path.read_text() for path in scratch.glob("rooting*.out"))
        stated = re.findall(r"Duplications: (\d+), Transfers: (\d+), Losses: (\d+)", text)
        assert len(sample) == len(stated) == 20 * count
        ours = our_counts(sample, species_tree)
        assert ours == pytest.approx(np.array(stated, float).mean(axis=0))
        assert np.dot(ours, [3, 4, 1]) == pytest.approx(least)
        histories.append(len(set(re.findall(r"(?s)Reconciliation:.*?The minimum", text))) / count)
    assert max(histories) > 1, "each run needs a seed of its own"


def test_ranger_does_not_take_a_living_species_for_an_ancestor(entry, here, tmp_path):
    here({"t.nwk": "(((n1_1,n2_1),n3_1),(n4_1,n5_1));", "s.nwk": "(((n1,n2),n3),(n4,n5));"})
    here({"g.fa": "".join(f">n{number}_1\nMKVLAWHE\n" for number in range(1, 6))})
    here({"sheet.csv": "family,reference_tree,alignment\nf,t.nwk,g.fa\n"})
    method = entry("ranger_dtl", starting_tree="true_topology")
    section = {"sheet": "sheet.csv", "species_tree": "s.nwk", "metrics": ["plr"]}
    design = design_of(**section, methods=[method])
    results = benchmarked(design, tmp_path)
    assert (results.outcomes[0].guesses, results.distances[0].value) == ("", 0)


def test_treerecs_keeps_the_most_likely_of_its_trees_and_has_our_counts(entry, tmp_path):
    chosen = set()
    for sample, species_tree, scratch, _ in each_family(entry("treerecs"), tmp_path):
        tried = re.findall(
            r"duplications = (\d+), losses = (\d+).*logLk = (\S+), .*logLk = (\S+)\)\n(.*)",
            (scratch / "tried" / "start.nwk_recs.nwk").read_text(),
        )
        best = max(tried, key=lambda row: float(row[2]) + float(row[3]))
        assert len(tried) > 2 and len(sample) == 1
        assert our_counts(sample, species_tree) == [int(best[0]), 0, int(best[1])]
        assert rb.distance(sample[0], rb.parse_trees(best[4])[0], "rf") == 0
        chosen.add(tried.index(best))
    assert len(chosen) > 1


def test_treerecs_with_one_threshold_gives_the_tree_of_its_plain_call(entry, tmp_path):
    method = entry("treerecs", options="-t 0.9")
    for (tree,), species_tree, scratch, log in each_family(method, tmp_path):
        seed = re.search(r"--seed (\d+)", log)[1]
        plain = "treerecs -g start.nwk -s species_tree.nwk -S map.tsv -r -t 0.9 -O recphyloxml"
        subprocess.run([*plain.split(), "-o", "plain", "-q", "--seed", seed], cwd=scratch)
        (earlier,) = rb.read_trees(scratch / "plain" / "start.nwk_recs.recphylo.xml")
        assert rb.distance(tree, earlier, "rf") == 0
        assert our_counts([tree], species_tree) == our_counts([earlier], species_tree)


@pytest.mark.parametrize("options", ["", "compute.TD=false"])
def test_our_counts_give_the_cost_that_eccetera_states(options, entry, tmp_path):
    method = entry("eccetera", options=options)
    for sample, species_tree, _, log in each_family(method, tmp_path, "no_space"):
        cost = float(re.search(r"Cost of a most parsimonious reconciliation: (\S+)", log)[1])
        assert np.dot(our_counts(sample, species_tree), [2, 3, 1]) == cost > 0


def test_astral_pro_keeps_a_tree_without_duplications_free_of_them(entry, tmp_path):
    """Transfers make these trees conflict with the species tree, which ASTRAL-Pro does not see."""
    changes = {"duplication_rate": 0, "transfer_rate": 2, "replacing_share": 1}
    (scratch := tmp_path / "scratch").mkdir()
    results = scored(tmp_path, entry("astral_pro"), 1, scratch, **changes)
    assert results.distances[0].value < 0.5 and "D=Y" not in results.trees[0].inferred_tree
    assert ")D" not in (scratch / "output").read_text()
    assert results.shapes[0].own_events


@pytest.mark.parametrize("name", ["generax", "treerecs", "eccetera", "ale", "alerax", "ranger_dtl"])
def test_awkward_names_change_no_score(name, entry, here, tmp_path):
    config = load_config({"benchmark": {"species": 5, "simulation": SIMULATION}})
    family = simulator(next(scenarios(BenchmarkConfig.of(config))), 1)("F0001")
    species = {own: f"Homo sapiens_{own} (é)" if own else "" for own in family.species_tree.names}
    gene = {
        own: f"sp|{own}|a very long name of a gene".replace(" ", "_") for own in family.sequences
    }
    tree = family.tree.rebuilt(
        family.tree.parent,
        names=[gene.get(own, "") for own in family.tree.names],
        species=[species[own] for own in family.tree.species],
    )
    renamed = family.species_tree.rebuilt(
        family.species_tree.parent, names=[species[own] for own in family.species_tree.names]
    )
    here({"true.nhx": tree.to_nhx(), "species.nwk": renamed.to_newick()})
    here({"genes.fa": to_fasta({gene[own]: row for own, row in family.true_alignment.items()})})
    here({"sheet.csv": "family,reference_tree,alignment\nf $x,true.nhx,genes.fa\n"})
    section = {"sheet": "sheet.csv", "species_tree": "species.nwk", "metrics": ["rf", "plr"]}
    results = benchmarked(design_of(**section, methods=[entry(name)]), tmp_path)
    assert (results.outcomes[0].status, results.outcomes[0].guesses) == ("ok", "")
    assert max(row.value for row in results.distances) < 1


@pytest.mark.parametrize(
    "name",
    ["raxml", "mrbayes", "ufboot", "iqtree", "phyml", "ale", "treerecs", "eccetera", "ranger_dtl"],
)
def test_three_genes_have_one_tree(name, entry, here, tmp_path):
    here({"t.nwk": "((a_1,b_1),c_1);", "s.nwk": "((a,b),c);"})
    here({"g.fa": ">a_1\nMKVLAWHE\n>b_1\nMKVLAWHD\n>c_1\nMRILAWHD\n"})
    here({"sheet.csv": "family,reference_tree,alignment\nf,t.nwk,g.fa\n"})
    section = {"sheet": "sheet.csv", "species_tree": "s.nwk", "metrics": ["rf"], "unrooted": True}
    results = benchmarked(design_of(**section, methods=[entry(name)]), tmp_path)
    assert (results.outcomes[0].status, results.distances[0].value) == ("ok", 0)


@pytest.mark.parametrize(
    ("sampler", "program", "keys", "trees"),
    [
        ("bootstrap", None, {"sample_size": 7}, 7),
        ("bootstrap", "fasttree", {"sample_size": 7}, 7),
        ("iqtree", "iqtree", {}, 1000),
        ("mrbayes", "mrbayes", {"sample_size": 22}, 2 * 9),
        ("mrbayes", "mrbayes", {"sample_size": 22, "burnin": 2}, 2 * 10),
    ],
)
def test_a_sample_is_plain_binary_trees(sampler, program, keys, trees, outside, tmp_path):
    if program:
        outside(program)
    method = {"tree_builder": "cat {sample}", "sampler": sampler} | keys
    results = scored(tmp_path, method, substitution_model="K80")
    assert results.distances[0].trees == trees and results.distances[0].value < 0.5
    (path,) = tmp_path.glob("study/inputs/*/batch1/*.nwk")
    assert not re.search(r"\)[^:;]|\[", path.read_text())
    assert {len(tree.parent) - 2 * len(tree.leaves) for tree in rb.read_trees(path)} == {-2}


@pytest.mark.parametrize(
    ("placeholder", "step"), [("sample", "sampler"), ("tree", "builder of the starting tree")]
)
@pytest.mark.parametrize(
    ("script", "problem"), [("exit 3", "ended with status 3"), ("echo '(a,'", "wrote trees that")]
)
def test_a_failure_before_the_tree_builder_is_not_blamed_on_it(
    placeholder, step, script, problem, on_path, monkeypatch, tmp_path
):
    path = os.environ["PATH"]
    on_path({"FastTree": f"\n{script}"})
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{path}")
    (outcome,) = scored(tmp_path, {"tree_builder": f"cat {{{placeholder}}}"}).outcomes
    assert outcome.message.startswith(f"the {step} {problem}")


def test_the_bootstrap_draws_whole_columns_with_replacement():
    lines = resampled({"a": "ABCDEFGH", "b": "abcdefgh"}, 500, seed=1).split()
    first, second = lines[3::6], lines[5::6]
    assert [row.lower() for row in first] == second
    assert np.mean([len(set(row)) for row in first]) == pytest.approx(8 * (1 - (7 / 8) ** 8), 0.02)


@pytest.fixture
def on_path(here, monkeypatch, tmp_path):
    """Makes a PATH that has only programs of these names, with these contents."""

    def install(programs):
        here({name: f"#!/bin/sh\necho 2.0 # {text}" for name, text in programs.items()})
        for name in programs:
            Path(name).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        forget_found_programs()

    yield install
    forget_found_programs()


def test_a_missing_program_says_how_to_install_it(on_path):
    on_path({"ALEml_undated": ""})
    with pytest.raises(
        rb.InputError, match=r"iqtree3 or iqtree2 or iqtree on PATH. Install iqtree"
    ):
        find_preset("iqtree")
    with pytest.raises(rb.InputError, match=r"ALEobserve on PATH. Install ALE"):
        find_preset("ale")


@pytest.mark.parametrize(
    ("builds", "threads", "chosen", "wanted"),
    [
        (["-AVX2", "-PTHREADS-AVX2", ""], 1, "-AVX2", 1),
        (["-AVX2", "-PTHREADS-AVX2", ""], 4, "-PTHREADS-AVX2", 4),
        (["-PTHREADS-AVX", ""], 1, "-PTHREADS-AVX", 2),
    ],
)
def test_raxml_takes_the_build_that_suits_its_threads(on_path, builds, threads, chosen, wanted):
    on_path({f"raxmlHPC{build}": "" for build in builds})
    program = Program("tree_builder", "raxml", threads=threads)
    assert (Path(program.tool.path).name, program.wanted_threads) == (f"raxmlHPC{chosen}", wanted)


def test_only_a_build_with_mpi_is_started_by_mpiexec(on_path, caplog):
    on_path({"generax": "MPI_Init", "alerax": "", "mpiexec": ""})
    (parallel,), (serial,) = find_preset("generax"), find_preset("alerax")
    assert launcher(parallel, 3).endswith("mpiexec -np 3 ")
    assert launcher(parallel, 1) == launcher(serial, 3) == ""
    assert "alerax: the program runs on one core" in caplog.text


@pytest.mark.parametrize("version", ["1.0.0", "1.2.0", "1.3.0", "1.4.0", "1.10.0"])
def test_an_alerax_that_does_not_know_the_command_is_refused_before_any_job(on_path, version):
    on_path({"alerax": ""})
    Path("alerax").write_text(f"#!/bin/sh\necho '[00:00:00] AleRax v{version}'")
    design = design_of(methods=[{"preset": "alerax", "sampler": "bootstrap"}])
    if version in ("1.4.0", "1.10.0"):
        assert design.tool_versions()["alerax"] == version
    else:
        method = design.methods["alerax"]
        with pytest.raises(rb.InputError, match=f"version {version}, .* needs 1.4 or later"):
            design.program_content(method, method.builder, "all")


@pytest.mark.parametrize(
    "name", ["generax", "generax_dtl", "ale", "alerax", "treerecs", "eccetera", "ranger_dtl"]
)
@pytest.mark.parametrize(
    ("species", "cause"),
    [
        ("((a,b),c,d);", "the root has 3 children"),
        ("((a,b,c)x,d);", "the species 'x' has 3 children"),
        ("((a,b,c)x,(d)y);", "the species 'x' has 3 children"),
    ],
)
def test_a_species_tree_that_is_not_binary_is_refused_before_any_job(name, species, cause, here):
    here({"t.nwk": "((a_1,b_1),(c_1,d_1));", "g.fa": "", "odd.nwk": species})
    here({"s.nwk": "((a,b),(c,d));"})
    rows = "f,t.nwk,g.fa,\ng,t.nwk,g.fa,odd.nwk\n"
    here({"sheet.csv": f"family,reference_tree,alignment,species_tree\n{rows}"})
    section = {"sheet": "sheet.csv", "species_tree": "s.nwk"}
    design_of(**section, methods=[{"preset": "astral_pro"}])
    with pytest.raises(rb.InputError, match=f"{name} needs a rooted binary .*odd.nwk {cause}"):
        design_of(**section, methods=[{"name": "first"}, {"preset": name}])


def test_the_species_tree_inside_a_reference_must_be_binary_too(here):
    genes, species_tree = rb.parse_trees("((a_1,b_1),c_1);[&R](a,b,c)r;")
    labelled = rb.label_by_reconciliation(genes, species_tree)
    here({"t.xml": "\n".join(recphyloxml_lines([labelled], species_tree))})
    here({"g.fa": "", "sheet.csv": "family,reference_tree,alignment\nf,t.xml,g.fa\n"})
    with pytest.raises(rb.InputError, match=r"t\.xml \(its species tree\) the root has 3 children"):
        design_of(sheet="sheet.csv", methods=[{"preset": "ale"}])


def test_ale_runs_on_the_bootstrap_trees_of_the_bundled_tree_builder(outside, tmp_path):
    pytest.importorskip("veryfasttree")
    outside("ale")
    assert not (shutil.which("FastTree") or shutil.which("fasttree"))
    (scratch := tmp_path / "scratch").mkdir()
    results = scored(tmp_path, {"preset": "ale", "sampler": "bootstrap"}, scratch=scratch)
    assert re.search(r"veryfasttree \S+ on 100 bootstrap .* ale ", results.usage[0].programs)
    assert "#observations\n100\n" in (scratch / "sample.nwk.ale").read_text()
    assert results.distances[0].trees == 100 and results.distances[0].value < 0.2


@pytest.mark.parametrize(
    ("step", "cited"),
    [
        ("iqtree 2.0.7", "Minh et al. 2020"),
        ("iqtree 3.0.1", "Wong et al. 2026"),
        ("ranger_dtl 2.0 with OptRoot 2.0", "Bansal et al. 2012"),
        ("mrbayes 3.2.7 for 1,000 trees", "Ronquist et al. 2012"),
    ],
)
def test_a_program_is_cited_by_its_version(step, cited):
    assert _paper_of_program(step).cited_as == cited


def test_alerax_gets_no_more_processes_than_families_that_it_takes():
    calls = [
        Call("", map="".join(f"g{n}\ts{n % species}\n" for n in range(9))) for species in (3, 4, 9)
    ]
    assert Program("tree_builder", "alerax").processes(8, calls) == 2
    assert Program("tree_builder", "generax").processes(8, calls) == 8


def test_a_starting_tree_a_file_of_its_own_and_a_named_result(tmp_path):
    method = {
        "tree_builder": 'cd {folder}; mkdir out; cp "$(cut -d= -f2 job.ini)" out/{family}.x.nwk',
        "files": {"job.ini": "start={tree}"},
        "result": "out/{family}.*.nwk",
        "starting_tree": "true_topology",
        "aligner": "true_alignment",
    }
    assert scored(tmp_path / "1", method).distances[0].value == 0
    (outcome,) = scored(tmp_path / "2", method | {"result": "out/*.xml"}).outcomes
    assert outcome.message == "the tree builder wrote no file that fits out/*.xml"


def test_a_starting_tree_is_binary_with_supports_and_lengths():
    (given,) = rb.parse_trees("((a:0,b:0,c:0,d:0)0.000:0.1,(e:1,f:1)95:1,g:1,h:2);")
    (start,) = rb.parse_trees(starting_newick(given, seed=1))
    assert (len(start.parent), start.rooted) == (2 * 8 - 2, False)
    supports = sorted(start.names.take((~start.is_leaf).nonzero()[0][:-1]))
    assert supports == ["0.001"] * 4 + ["0.950"]
    assert start.length[:-1].min() > 0
