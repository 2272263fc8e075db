"""A method's `options`, `model` and `starting_tree`: what they reach, and what a run records."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from benchmarking import benchmarked, design_of
from outside import COMMANDS, forget_found_programs

import reconbench as rb
from reconbench.methods.calls import Call
from reconbench.methods.runner import Runner
from reconbench.methods.store import Store

DNA = {"substitution_model": "K80", "sequence_length": 120, "duplication_rate": 0.1, "loss_rate": 0}
PROTEINS = DNA | {"substitution_model": "WAG"}
AWKWARD = [
    *("$(touch X)", "`touch X`", "; touch X", "a b", "it's", '"', "\\", "*", "~", "", "\ntouch X"),
    *("{input}", "{nothing}", "<model>", "<program>", "$RECONBENCH_SEED", "> X", "é", "#"),
]
EVERY_PRESET = [name for name in COMMANDS if name not in ("mafft", "fasttree", "mpi")]


def method_of(simulation=DNA, **keys):
    return design_of(simulation=simulation, methods=[{"name": "m"} | keys]).methods["m"]


def scored(folder, simulation=DNA, **keys):
    """The outcome, the record of the programs, and the tree builder's own folder."""
    (scratch := folder / "scratch").mkdir(parents=True)
    method = {"name": "m", "aligner": "true_alignment"} | keys
    section = {"species": 6, "families": 1, "metrics": ["rf"], "normalize": True, "unrooted": True}
    design = design_of(**section, simulation=simulation, methods=[method])
    results = benchmarked(design, folder, scratch)
    (outcome,) = results.outcomes
    assert outcome.status == "ok", outcome.message + Path(outcome.log).read_text()
    assert results.distances[0].value < 0.7
    return Path(outcome.log).read_text(), results.usage[0].programs, scratch


@pytest.fixture
def listening(here, monkeypatch, tmp_path):
    """Puts on PATH, under every program's name, one that only writes down its arguments."""
    log = tmp_path / "calls.json"
    script = f"import json, sys\nprint(json.dumps(sys.argv[1:]), file=open({str(log)!r}, 'a'))"
    here({"listen.py": script})
    start = "#!/bin/sh\n[ $# -lt 2 ] && echo 2.0 && exit\n"  # it is asked for its version
    start += f'exec {sys.executable} -IS {tmp_path}/listen.py "$@"'
    for name in {name for own in (*EVERY_PRESET, "fasttree") for name in COMMANDS[own]}:
        here({f"bin/{name}": start})
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    forget_found_programs()

    def first_call(**keys):
        method = method_of(**keys)
        program = method.aligner if method.aligner.preset else method.builder
        tree = "(a,b,(c,d)0.9);\n"
        call = Call(">a\nAC\n", True, "f", 7, tree, "a\ta\n", tree, tree)
        log.unlink(missing_ok=True)
        Runner(Store(tmp_path / "store")).result(program, call, retry=True)
        return json.loads(log.read_text().splitlines()[0])

    yield first_call
    forget_found_programs()


@pytest.mark.parametrize(
    "keys",
    [
        *({"preset": name} for name in EVERY_PRESET if name != "mrbayes"),
        {"tree_builder": "fasttree"},
        {"tree_builder": "bootstrap"},
    ],
    ids=lambda keys: str(*keys.values()),
)
def test_words_arrive_as_they_are_and_are_never_run(keys, listening, tmp_path):
    call = listening(**keys, options=AWKWARD)
    start = call.index(AWKWARD[0])
    assert call[start : start + len(AWKWARD)] == AWKWARD
    assert not list(tmp_path.rglob("X"))


def test_text_is_split_at_spaces_outside_quotes_and_a_list_may_hold_numbers(listening):
    assert listening(preset="iqtree", options="-a 'b c' $HOME;")[-3:] == ["-a", "b c", "$HOME;"]
    assert listening(preset="iqtree", options=["-a", 0.5, 3])[-3:] == ["-a", "0.5", "3"]


@pytest.mark.parametrize(
    ("preset", "options", "gone"),
    [
        ("generax", "--rec-model UndatedDL", ["-r", "UndatedDTL"]),
        ("generax", "--max-spr-radius 3", ["5"]),
        ("generax", "--seed 8", ["7"]),
        ("ale", "sample=10", ["sample=100"]),
        ("treerecs", "-t 0.9", ["quantiles7"]),
        ("treerecs", "-t0.9", ["-t", "quantiles7"]),
        ("treerecs", "--threshold=0.9", ["-t", "quantiles7"]),
        ("treerecs", "-v", ["-q"]),
        ("eccetera", "collapse.threshold=0.5", ["collapse.threshold=0.8"]),
        ("ranger_dtl", "-T 4", ["3"]),
        ("ufboot", "-bb 2000", ["-B", "1000"]),
        ("iqtree", "-mset HKY", []),
        ("clustalo", "--threads 2", ["--threads=1"]),
    ],
)
def test_an_option_takes_the_place_of_the_presets_own(preset, options, gone, listening):
    usual, changed = (
        [word for word in listening(preset=preset, options=own) if "/" not in word]
        for own in ("", options)
    )
    assert [word for word in usual if word not in changed] == gone
    assert f" {options} " in f" {' '.join(changed)} "
    assert changed.count(options.split()[0]) == 1


def test_a_program_that_keeps_its_starting_topology_says_so_in_its_note(listening):
    for preset in ("ranger_dtl", "astral_pro"):
        assert "keeps the topology of its starting tree" in method_of(preset=preset).note
        assert method_of(preset=preset, note="Mine.").note == "Mine."
    assert method_of(preset="treerecs").note == ""


def test_every_change_of_the_call_changes_the_record_and_the_key(listening, here):
    here({"rates.txt": "1"})
    generax, command = {"preset": "generax"}, {"tree_builder": "cat {input} {folder}/a"}
    methods = [
        generax,
        generax | {"model": "HKY+G"},
        generax | {"scope": "family"},
        *(generax | {"options": words} for words in ("--seed 1", ["a b"], ["a", "b"], ["a\tb"])),
        *(generax | {"starting_tree": name} for name in ("iqtree", "raxml", "phyml", "mrbayes")),
        generax | {"starting_tree": "iqtree", "model": "HKY+G"},
        {"preset": "ale"},
        *({"preset": "ale", "sampler": name} for name in ("bootstrap", "iqtree")),
        *({"preset": "ale"} | keys for keys in ({"sample_size": 50}, {"model": "HKY+G"})),
        {"preset": "ranger_dtl"},
        {"preset": "ranger_dtl", "sample_size": 7},
        {"preset": "mrbayes"},
        {"preset": "mrbayes", "options": "nchains=2"},
        {"preset": "muscle"},
        {"preset": "muscle", "options": "-perturb 1"},
        {},
        {"model": "JC"},
        *({"options": [word]} for word in ("-gamma", "a b", "a c")),
        *(command | {"files": {"a": text}} for text in "12"),
        {"tree_builder": "cat {folder}", "result": "{family}"},
        {"tree_builder": "cat {folder}", "result": "{family}", "scope": "all"},
    ]
    records, keys = set(), set()
    for given in methods:
        programs = method_of(**given).programs
        records.add(", then ".join(program.record(dna=True) for program in programs))
        keys.add(tuple(program.key(Call("", dna=True)) for program in programs))
    assert len(records) == len(keys) == len(methods)
    assert not re.search(r"[\t\n]", "".join(records))


def test_a_file_among_the_options_enters_the_key(listening, here):
    keys = set()
    for text in "12":
        here({"missing.txt": text})
        for options in ("fraction_missing=missing.txt", "-g missing.txt"):
            keys.add(method_of(preset="ale", options=options).builder.key(Call("")))
    assert len(keys) == 4


@pytest.mark.parametrize(
    ("keys", "record"),
    [
        (
            {"preset": "generax", "options": "--max-spr-radius 3 --no-dup"},
            "generax 2.0 under GTR+G on all families at once with the options -r UndatedDTL "
            "--max-spr-radius 3 --no-dup",
        ),
        ({"preset": "iqtree"}, "iqtree 2.0 under the model chosen by MFP"),
        ({"preset": "iqtree", "options": "-m JC"}, "iqtree 2.0 with the options -m JC"),
        ({"preset": "mrbayes"}, "mrbayes 2.0 under GTR+G for 1,000 trees"),
        (
            {"preset": "mrbayes", "options": "Ngen=500"},
            "mrbayes 2.0 under GTR+G set up with sample_size 1000 with the options Ngen=500",
        ),
    ],
)
def test_the_record_claims_nothing_that_an_option_replaced(keys, record, listening):
    assert method_of(**keys).builder.record(dna=True) == record


@pytest.mark.parametrize(
    ("keys", "command"),
    [
        (
            {"preset": "generax", "scope": "family", "options": "-r UndatedDL --max-spr-radius 3"},
            "generax -f {folder}/families.txt -s {species_tree} -r UndatedDL -p {folder}/out "
            "--max-spr-radius 3 --seed {seed}",
        ),
        (
            {"preset": "iqtree", "model": "GTR+G4"},
            "iqtree3 -s {input} --seqtype DNA -m GTR+G4 -T {threads} --seed {seed} "
            "--prefix {folder}/out",
        ),
    ],
)
def test_the_manual_gives_back_an_earlier_call_word_for_word(keys, command, listening):
    assert method_of(**keys).builder.recipe(dna=True).command.endswith(f"/{command}")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"preset": "astral_pro", "model": "GTR"}, "astral_pro takes no .* starting_tree: iqtree"),
        ({"preset": "eccetera", "model": "GTR"}, "eccetera takes no substitution model"),
        ({"preset": "ranger_dtl", "model": "GTR"}, "ranger_dtl takes no substitution model"),
        ({"preset": "ale", "sampler": "bootstrap", "model": "GTR"}, "takes no .* sampler: mrbayes"),
        ({"tree_builder": "neighbor_joining", "model": "JC"}, "neighbor_joining takes no subst"),
        ({"tree_builder": "true_topology", "model": "JC"}, "true_topology takes no subst"),
        ({"tree_builder": "x {input}", "model": "JC"}, "a command takes no substitution model"),
        ({"trees": "out", "model": "JC"}, "no program to take a model"),
        ({"model": "HKY"}, "does not suit FastTree, .* Choose from JC, GTR"),
        ({"preset": "generax", "model": "MFP"}, "does not suit generax"),
        ({"preset": "generax", "model": "F81+G", "starting_tree": "raxml"}, "not suit raxml"),
        ({"preset": "mrbayes", "model": "GTR+R4"}, r"cannot be given \+R4. Choose from \+G, \+I"),
        ({"preset": "phyml", "model": "JC+F"}, "JC has equal frequencies"),
        ({"preset": "treerecs", "model": "GTR"}, r"Write GTR\+G"),
        ({"preset": "generax", "model": "LG+G"}, "is for proteins, but .* under K80 are DNA"),
        ({"preset": "generax", "model": "GTR\n- other"}, "a substitution model, such as"),
        ({"preset": "iqtree", "model": "JC", "options": "-m JC"}, "both model and options"),
        ({"tree_builder": "x {input}", "options": "-a"}, "in the command itself"),
        ({"tree_builder": "neighbor_joining", "options": "-a"}, "takes no options"),
        ({"trees": "out", "options": "-a"}, "no program to take options"),
        ({"preset": "generax", "options": "-a 'b"}, "quote that is not closed"),
        ({"preset": "generax", "options": ["a\0"]}, "null character"),
        ({"preset": "generax", "options": "--prefix there"}, "could not read the result"),
        ({"options": "-out there"}, "could not read the result"),
        ({"preset": "generax", "options": "--max-spr-radius"}, "needs a value"),
        ({"preset": "mrbayes", "options": "temp=1; system touch"}, "not a setting of"),
        ({"preset": "generax", "starting_tree": "muscle"}, "iqtree, ufboot, mrbayes, raxml, phyml"),
        ({"preset": "generax", "starting_tree": "treerecs"}, "no tree from an alignment alone"),
        ({"preset": "generax", "starting_tree": "iqtre"}, "did you mean iqtree"),
    ],
)
def test_mistakes_are_refused_before_any_job(keys, message):
    with pytest.raises(rb.InputError, match=message):
        method_of(**keys)


def test_a_model_of_proteins_is_refused_for_ones_own_dna(here, tmp_path):
    here({"t.nwk": "((a_1,b_1),c_1);", "g.fa": ">a_1\nACGTAC\n>b_1\nACGTAA\n>c_1\nACTTAA\n"})
    here({"sheet.csv": "family,reference_tree,alignment\nf,t.nwk,g.fa\n"})
    design = design_of(sheet="sheet.csv", metrics=["rf"], methods=[{"name": "m", "model": "LG"}])
    with pytest.raises(rb.InputError, match="LG is for proteins, but the sequences of f are DNA"):
        benchmarked(design, tmp_path)


def test_fasttree_takes_a_model_and_options(each_builder, tmp_path):
    log, record, _ = scored(tmp_path, PROTEINS, model="WAG+G", options="-spr 3")
    assert all(said in log for said in ("Whelan-And-Goldman", "Gamma(20)", "SPR (3 rounds"))
    assert record.endswith("under WAG+G with the options -spr 3")


@pytest.mark.parametrize(
    ("preset", "simulation", "keys", "file", "stated"),
    [
        ("iqtree", DNA, {}, "out.iqtree", ["Best-fit model according to BIC"]),
        ("iqtree", DNA, {"model": "HKY+I"}, "out.iqtree", [r"substitution: HKY\+F\+I"]),
        (
            "raxml",
            DNA,
            {"model": "JC+I+G"},
            "RAxML_info.out",
            [r"GAMMA\+P-Invar", "(1.000000 ){6}"],
        ),
        ("raxml", PROTEINS, {"model": "JTT+G+F"}, "RAxML_info.out", ["JTT", "empirical"]),
        ("raxml", DNA, {"options": "-N 2"}, "RAxML_info.out", ["Executing 2 inferences"]),
        ("phyml", DNA, {"model": "HKY"}, "*stats*", ["HKY85", r"classes:\s+1\n"]),
        (
            "phyml",
            PROTEINS,
            {"model": "dayhoff+G6+I"},
            "*stats*",
            ["Dayhoff", r"classes:\s+6", "inv"],
        ),
        (
            "generax",
            DNA,
            {"model": "HKY85+G"},
            "out/gene_optimization_4/per_job_logs/*",
            [r"HKY\+G"],
        ),
        ("generax", DNA, {}, "out/generax.log", ["radius: 5", "UndatedDTL"]),
        (
            "generax",
            DNA,
            {"scope": "family", "options": "-r UndatedDL --max-spr-radius 3"},
            "out/generax.log",
            ["radius: 3", "model: UndatedDL"],
        ),
    ],
)
def test_the_program_says_that_it_ran_so(preset, simulation, keys, file, stated, outside, tmp_path):
    outside(preset)
    *_, scratch = scored(tmp_path, simulation, preset=preset, **keys)
    text = next(scratch.glob(file)).read_text()
    assert [pattern for pattern in stated if not re.search(pattern, text)] == [], text


@pytest.mark.parametrize(
    ("simulation", "model", "columns"),
    [(DNA, "K80+I", "kappa\tpinvar"), (DNA, "F81+G6", "pi(T)\talpha"), (PROTEINS, "JTT", "TL")],
)
def test_mrbayes_estimates_what_the_model_has(simulation, model, columns, outside, tmp_path):
    outside("mrbayes")
    keys = {"model": model, "sample_size": 20, "options": "Samplefreq=100 nchains=1"}
    log, _, scratch = scored(tmp_path, simulation, preset="mrbayes", **keys)
    _, header, *rows = (scratch / "out.run1.p").read_text().splitlines()
    assert header.endswith(columns) and len(rows) == 21
    assert "Error" not in log


@pytest.mark.parametrize("name", ["iqtree", "raxml", "phyml", "ufboot", "mrbayes"])
def test_a_preset_gives_a_starting_tree_with_supports(name, outside, tmp_path):
    outside(name)
    size = {"sample_size": 40} if name == "mrbayes" else {}
    keys = {"tree_builder": "cat {tree}", "starting_tree": name, "model": "HKY+G"} | size
    _, record, scratch = scored(tmp_path, **keys)
    assert re.search(rf"then {name} \S+ under HKY\+G .*the starting tree, then cat", record)
    (start,) = rb.read_trees(scratch / "start.nwk")
    supports = [float(support) for support in start.names.take((~start.is_leaf).nonzero()[0][:-1])]
    assert len(supports) == len(start.leaves) - 3 and 0.9 < max(supports) <= 1


def test_a_starting_tree_gets_no_supports_that_would_not_be_read(listening):
    for preset, has_supports in (("generax", False), ("treerecs", True), ("eccetera", True)):
        (supplier,) = method_of(preset=preset, starting_tree="raxml").suppliers
        assert ("-N 100" in supplier.program.recipe().command) == has_supports


def test_the_record_has_the_burnin_of_a_sampler(outside, tmp_path):
    outside("mrbayes")
    keys = {"tree_builder": "cat {sample}", "sampler": "mrbayes", "sample_size": 20}
    _, record, _ = scored(tmp_path, **keys, burnin=0.1)
    assert "for 20 trees with a burn-in of 10% in each run, then cat" in record


def test_one_who_lacks_mrbayes_is_told_of_the_bootstrap():
    design = design_of(methods=[{"preset": "ale"}])
    with pytest.raises(rb.InputError, match=r"cannot find mb .* sampler: bootstrap"):
        design.tool_versions()
