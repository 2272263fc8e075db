"""No command destroys an input, or a user's file in an output folder."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import reconbench as rb

TREE, OTHER = "((a_1:1,b_1:1):1,(a_2:1,c_1:1):1);", "((a_1,a_2),(b_1,c_1));"


@pytest.fixture(autouse=True)
def files(here):
    here({f"{side}/f{n}.nwk": text for side, text in (("t", TREE), ("m", OTHER)) for n in (1, 2)})
    here({"s.nwk": "((a,b),c);", "x.nwk": TREE, "x.svg": TREE, "map": "a_1 a", "keep": "a_1\nb_1"})
    here({"trees.tsv": f"f1\t{TREE}\nf2\t{TREE}\n", "n.nwk": "((a_1,a_2)n1,b_1)n0;"})
    here({"table": "node,event\nn1,D\n", "d.nwk": "((a,b)D,c)S;"})
    Path("link.nwk").symlink_to("x.nwk")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "events x.nwk --species-tree s.nwk -o x.nwk",
        "events x.nwk --species-tree s.nwk -o link.nwk",
        "events x.svg --species-tree s.nwk --figure x.svg",
        "events x.nwk --species-tree s.nwk --species-output s.nwk",
        "events t --species-tree s.nwk -o t/f2.nwk",
        "events n.nwk --species-tree s.nwk --events table -o table",
        "orthologs x.nwk --species-tree s.nwk --map map -o map",
        "inspect x.nwk -o ./x.nwk",
        "compare x.nwk t -o t/f1.nwk",
        "explain x.nwk x.svg -m elrf --label-from overlap --species-tree s.nwk --figure x.svg",
        "draw x.svg --species-tree s.nwk -o x.svg",
        "reconcile x.nwk --species-tree s.nwk -o s.nwk",
        "reconcile s.nwk --species-tree s.nwk -o s.nwk",
        "reconcile x.nwk t --species-tree s.nwk -o x.nwk",
        "convert t -o t/f1.nwk",
        "convert x.nwk --keep @keep -o keep",
        "simulate edits d.nwk --edits 1 --seed 1 -o d.nwk",
        "simulate reconciliations s.nwk --seed 1 -o s.nwk",
        "score trees.tsv m -o .",
    ],
)
@pytest.mark.parametrize("force", ["", "--force"])
def test_an_input_is_never_written(cli, command, force):
    before = contents()
    result = cli(*command.split(), *force.split())
    assert result.exit_code == 1 and "is an input of this command" in result.stderr
    assert contents() == before


def test_standard_input_from_a_file_is_an_input_too():
    command = [sys.executable, "-m", "reconbench", "inspect", "-", "-o", "x.nwk"]
    with Path("x.nwk").open() as stream:
        assert subprocess.run(command, stdin=stream, capture_output=True).returncode == 1
    assert Path("x.nwk").read_text() == TREE


@pytest.mark.parametrize("command", ["convert", "reconcile"])
def test_one_file_of_gene_trees_may_be_rewritten_in_place(cli, command):
    assert cli(command, "x.nwk", "--species-tree", "s.nwk", "-o", "x.nwk").exit_code == 0
    assert len(rb.read_trees("x.nwk")[0].leaves) == 4 and Path("x.nwk").read_text() != TREE


def test_an_output_in_the_input_folder_is_not_counted_twice(cli):
    arguments = "t", "--species-tree", "s.nwk", "-o"
    assert [cli("events", *arguments, "t/events.tsv").exit_code for _ in range(2)] == [0, 0]
    assert [cli("reconcile", *arguments, "t/all.nhx").exit_code for _ in range(2)] == [0, 1]
    assert len(rb.read_trees("t/all.nhx")) == 2


def test_a_write_protected_file_needs_force(cli):
    Path("map").chmod(0o444)
    assert "--force" in cli("inspect", "x.nwk", "-o", "map").stderr
    assert cli("inspect", "x.nwk", "-o", "map", "--force").exit_code == 0


def test_an_output_folder_keeps_the_users_files(cli, here):
    here({"out/summary.tsv": "mine", "out/figures/cost.png": "mine", "out/notes": "mine"})
    before, arguments = contents(), ("score", "t", "m", "-o", "out")
    refused = cli(*arguments)
    assert refused.exit_code == 1 and "'summary.tsv'" in refused.stderr and contents() == before
    assert cli(*arguments, "--force").exit_code == cli(*arguments).exit_code == 0
    assert [Path("out", name).read_text() for name in ("figures/cost.png", "notes")] == ["mine"] * 2
    here({"out/leaderboard.tex": "edited for the paper"})
    with pytest.raises(rb.InputError, match="force=True"):
        rb.score("t", {"m": "m"}, output="out")


def test_an_earlier_runs_own_files_are_replaced_or_removed(cli, here):
    here({f"boot/f{n}.nwk": "((a_1,a_2)90,(b_1,c_1)80);" for n in (1, 2)})
    assert cli("score", "t", "boot", "-o", "t").exit_code == 0
    assert Path("t/figures/calibration.png").exists()
    assert "is an input" in cli("score", "t/trees.tsv", "m", "-o", "t").stderr
    assert "(2 families)" in cli("score", "t", "m", "-o", "t").stderr
    assert not Path("t/figures/calibration.png").exists()


def test_a_failed_run_leaves_no_folder(cli, here):
    here({f"bad/f{n}.nwk": "((x,y),z);" for n in (1, 2)})
    assert cli("score", "t", "bad", "-o", "new").exit_code == 1 and not Path("new").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf8_is_escaped(cli, here):
    name = os.fsdecode(b"caf\xe9")
    here({f"t/{name}.nwk": TREE, f"{name}/{name}.nwk": OTHER, f"{name}/f1.nwk": "(("})
    assert cli("score", "t", name, "-o", f"{name}_out").exit_code == 0
    assert "caf\\xe9\tcaf\\xe9\t" in Path(f"{name}_out/distances.tsv").read_text()
    assert "caf\\xe9.nwk" in cli("inspect", "t").stdout


@pytest.mark.parametrize(
    "command",
    [
        "inspect x.nwk -o bad.svg",
        "inspect x.nwk -o bad.svg/file",
        "draw x.nwk -o bad.svg",
        "events x.nwk --species-tree s.nwk --figure bad.svg",
        "score t m -o bad.svg",
        "score t m -o bad.svg/inner",
        "score t m -o out",
        "diagnose m --species-tree s.nwk -o bad.svg",
        "simulate families bad.svg --species 4 --families 1 --seed 1",
        "init bad.svg",
        "init --example bad.svg",
        "run --preset smoke -d bad.svg",
    ],
)
@pytest.mark.parametrize("is_loop", [True, False], ids=["to itself", "dangling"])
def test_an_output_that_is_a_broken_link_is_named(cli, command, is_loop):
    Path("out").mkdir()
    links = Path("bad.svg"), Path("out/figures")
    for link in links:
        link.symlink_to(link.name if is_loop else "absent/file")
    before = contents()
    result = cli(*command.split())
    assert result.exit_code == 1 and contents() == before and all(map(Path.is_symlink, links))
    named = "out/figures" if command.endswith(" out") else "bad.svg"
    assert f"{named}: reconbench cannot write there, because this symbolic link" in result.stderr


def test_an_output_goes_through_a_link_to_a_new_file(cli):
    Path("link").symlink_to("new")
    assert cli("convert", "x.nwk", "-o", "link").exit_code == 0
    assert Path("link").is_symlink() and len(rb.read_trees("new")) == 1
