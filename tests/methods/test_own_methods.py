"""A user's own method: the names that it sees, its samples, its scope, and `reconbench debug`."""

import json
import subprocess
from pathlib import Path

import pytest
from benchmarking import benchmarked, design_of

import reconbench as rb
from reconbench.methods.aliases import Aliases

RIGHT, WRONG = "((a_1,b_1),(c_1,d_1));", "((a_1,c_1),(b_1,d_1));"
SECTION = {"sheet": "sheet.csv", "species_tree": "species.nwk", "metrics": ["rf"]}


@pytest.fixture
def families(here):
    here({"right.nwk": RIGHT, "wrong.nwk": WRONG, "species.nwk": "((a,b)x,(c,d)y)r;"})
    here({"genes.fa": ">a_1\nMKVLAW\n>b_1\nMKVLAH\n>c_1\nMRIEAW\n>d_1\nMRIEPW\n"})
    rows = (f"{family},right.nwk,genes.fa\n" for family in ("one", "t$(touch X)o", "three"))
    here({"sheet.csv": "family,reference_tree,alignment\n" + "".join(rows)})


@pytest.fixture
def run(families, tmp_path):
    def results(method, **section):
        design = design_of(**SECTION | section, methods=[{"name": "m"} | method])
        return benchmarked(design, tmp_path)

    return results


@pytest.mark.parametrize(
    ("keys", "trees", "rf"),
    [({}, 5, 2.4), ({"burnin": 1}, 3, 4 / 3), ({"burnin": 1, "sample": "mcc"}, 3, 0)],
)
def test_several_files_are_one_sample_with_a_burn_in_each(run, keys, trees, rf):
    command = (
        "cat wrong.nwk right.nwk > {folder}/1.t; cat wrong.nwk wrong.nwk right.nwk > {folder}/2.t"
    )
    for _ in ("anew", "from the store"):
        results = run({"tree_builder": command, "result": "*.t"} | keys)
        assert (results.distances[0].trees, results.distances[0].value) == (
            trees,
            pytest.approx(rf),
        )
        assert "taken as one sample" in results.outcomes[0].guesses


def test_a_file_has_a_block_for_each_family(run):
    method = {
        "scope": "all",
        "tree_builder": "cp {families} seen.tsv; sh {folder}/all",
        "files": {"all": {"head": "cd {folder}\n", "each": "cp {tree} {family}.out\n"}},
        "result": "{family}.out",
        "starting_tree": "true_topology",
    }
    assert [row.value for row in run(method, unrooted=True).distances] == [0] * 3
    header, *rows = map(str.split, Path("seen.tsv").read_text().splitlines())
    assert header == ["family", "alignment", "map", "tree"]
    assert [row[0] for row in rows] == ["F0001", "F0002", "F0003"]


def test_families_with_another_species_tree_are_another_run(run, here):
    here({"other.nwk": "((a,c),(b,d));"})
    rows = (f"f{at},right.nwk,genes.fa,{tree}\n" for at, tree in enumerate(["", "other.nwk", ""]))
    here({"sheet.csv": "family,reference_tree,alignment,species_tree\n" + "".join(rows)})
    command = "echo $(cut -f1 {families}) >> calls.log; for f in $(cut -f1 {families}); do "
    command += "cp right.nwk {folder}/$f; done"
    assert len(run({"scope": "all", "tree_builder": command, "result": "{family}"}).distances) == 3
    assert Path("calls.log").read_text() == "family F0001 F0003\nfamily F0002\n"


@pytest.mark.parametrize("script", ["run.sh", "job"])
def test_a_name_in_a_shell_script_stays_text(run, script):
    files = {script: 'echo "{family}" {family} >> names.log; cat right.nwk'}
    assert len(run({"tree_builder": f"bash {{folder}}/{script}", "files": files}).distances) == 3
    assert "t$(touch X)o t$(touch X)o" in Path("names.log").read_text()
    assert not Path("X").exists()


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ({"tree_builder": "python {folder}/x.py", "files": {"x.py": "'{family}'"}}, "run as code"),
        ({"tree_builder": "sh {folder}/x", "files": {"x": "eval echo {family}"}}, "second shell"),
        ({"tree_builder": "x {families}"}, "needs scope: all"),
        ({"tree_builder": "x {families}", "scope": "all"}, "result must have"),
        ({"tree_builder": "x {input}", "scope": "all", "result": "{family}"}, "for one family"),
        ({"preset": "ale", "scope": "all"}, "presets generax, generax_dtl, alerax"),
        ({"sampler": "mrbayes"}, "takes {sample}"),
        ({"sample_size": 5}, "is a sampler"),
        ({"preset": "ale", "sampler": "iqtree", "sample_size": 5}, "1000 or more"),
        ({"tree_builder": "x {input}", "depends_on": ["absent"]}, "no file or folder"),
        ({"aligner": "x {nexus}"}, "for a tree builder"),
    ],
)
def test_mistakes(run, method, message):
    with pytest.raises(rb.InputError, match=message):
        run(method)


def test_plain_names_begin_with_the_plain_species():
    species_of = {"sp|P1": "Homo sapiens", "sp|P2": "Homo erectus", "x": "Mus_musculus", "y": "7"}
    usual, short = (Aliases.of(species_of, ["人"], short=short) for short in (False, True))
    assert usual.species.keys() == {"Homo sapiens", "Homo erectus", "人"}
    assert usual.genes["x"] == "Mus_musculus_3"
    for gene, species in species_of.items():
        assert short.genes[gene].partition("_")[0] == short.species[species]
    assert all(alias.isascii() and alias.isidentifier() for alias in short.species.values())
    assert len(set(short.species.values())) == 5
    assert Aliases.of({"geneA": "7"}, []) == ({"geneA": "geneA"}, {})


def test_a_programs_inner_species_get_their_real_names_back(run, here):
    here({"species.nwk": "((a,b)x,(c,d)y)'the root';"})
    command = r"""root=$(sed 's/.*)//; s/;//' {species_tree}); test "${root// /}" = "$root" &&
        echo "((a_1,b_1)[&&NHX:D=Y:S=$root],(c_1,d_1)S)[&&NHX:D=Y:S=$root];" """
    results = run({"tree_builder": command}, metrics=["plr"])
    assert results.outcomes[0].guesses == ""
    assert list(rb.parse_trees(results.trees[0].inferred_tree)[0].species).count("the root") == 2


@pytest.mark.parametrize(
    ("keys", "minutes"),
    [
        ({}, 60),
        ({"timeout_seconds": 60}, 25),
        ({"timeout_seconds": 7200}, 130),
        ({"job_minutes": 20}, 20),
    ],
)
def test_a_job_asks_for_a_short_queue(keys, minutes):
    for section in (keys | {"methods": [{"name": "m"}]}, {"methods": [{"name": "m"} | keys]}):
        assert design_of(**section).methods["m"].minutes(15) == minutes


def test_neighbor_joining_costs_its_own_time(run):
    """Python alone needs over 5 MB to start."""
    usage = run({"tree_builder": "neighbor_joining"}).usage[0]
    assert 0 < usage.peak_mb < 1 and usage.cpu_seconds > 0


@pytest.fixture
def debug(families, here, cli):
    def run(command, *arguments):
        section = SECTION | {"methods": [{"name": "m", "tree_builder": command}]}
        here({"config.yaml": json.dumps({"benchmark": section})})
        return cli("debug", "m", "--configfile", "config.yaml", *arguments)

    return run


def test_debug_shows_a_call_that_can_be_repeated(debug):
    command = "echo working on {family} >&2; wc -l {input} {map} >&2; cp wrong.nwk {output}"
    shown = debug(command, "--family", "t$(touch X)o")
    assert shown.exit_code == 0
    for part in ("input.fasta (48 bytes): >a_1", "working on t$(touch X)o", "RF = 4"):
        assert part in shown.stdout
    variables, call = (
        shown.stdout.partition(f"Its {x}:\n")[2].partition("\n")[0] for x in ("variables", "call")
    )
    again = subprocess.run(["bash", "-c", f"{variables}\n{call}"], capture_output=True, text=True)
    assert again.returncode == 0 and "working on t$(touch X)o" in again.stderr
    assert not Path("X").exists()


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("echo no licence {input} >&2; exit 3", "crashed"),
        ("echo '(a,b,c);' # {input}", "wrong_leaves"),
    ],
)
def test_debug_shows_a_failure_and_stores_nothing(debug, command, said):
    shown = debug(command)
    assert shown.exit_code == 1 and said in shown.stderr and "family one" in shown.stdout
    assert not list(Path("results").glob(".store/*/*/*"))


def test_debug_names_the_choices(debug):
    assert "Choose from 'one'" in debug("cat {input}", "--family", "absent").stderr
