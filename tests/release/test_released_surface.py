"""Whatever a release offered is still there. Each folder here was written by that release."""

import inspect
import pickle
from operator import attrgetter
from pathlib import Path

import click
import pytest
import yaml

import reconbench as rb
from reconbench.cli import main
from reconbench.pipeline.config import load_config

RELEASE = Path(__file__).with_name("e64ed49")
SURFACE = yaml.safe_load((RELEASE / "surface.yaml").read_text())
A, B, SPECIES = rb.parse_trees("((a1,b1)S,(a2,c1)S)D; (((a1,a2)D,b1)S,c1)S; ((a,b),c);")


def test_names_and_metrics():
    assert set(SURFACE["names"]) <= set(rb.__all__)
    assert all(getattr(rb, name) for name in SURFACE["names"])
    assert set(SURFACE["metrics"]) <= rb.METRICS.keys()


@pytest.mark.parametrize(("name", "signature"), SURFACE["functions"].items())
def test_arguments_keep_their_names_places_and_defaults(name, signature):
    released = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    now = inspect.signature(attrgetter(name)(rb)).parameters
    for key, old in released.items():
        assert (now[key].kind, now[key].default) == (old.kind, old.default), key
    positional = [key for key, old in released.items() if old.kind is old.POSITIONAL_OR_KEYWORD]
    assert list(now)[: len(positional)] == positional
    assert all(now[key].default is not now[key].empty for key in now.keys() - released.keys())


def test_every_option_of_a_distance():
    values = (SPECIES, 0.5, 0, False, True, False, "lca")
    options = dict(zip(SURFACE["distance_options"], values, strict=True))
    assert rb.distance(A, B, "plr", **options) == rb.paired([A], [B], "plr", **options)[0] == 3


def test_members():
    lrf, plr = rb.explain(A, B), rb.explain(A, B, "plr", species_tree=SPECIES)
    objects = {"tree": A, "metric": rb.METRICS["rf"], "explanation": lrf}
    objects |= {"island": lrf.islands[0], "edit": lrf.edits[0], "share": plr.shares[0]}
    for kind, members in SURFACE["members"].items():
        assert [member for member in members if not hasattr(objects[kind], member)] == []


@pytest.mark.parametrize(("words", "released"), SURFACE["commands"].items())
def test_flags_and_their_choices(words, released):
    command = main
    for word in words.split():
        command = command.get_command(None, word)
    flags = {flag: p.type for p in command.params for flag in (*p.opts, *p.secondary_opts)}
    for flag, _, choice in (entry.partition("=") for entry in released):
        assert flag in flags
        if choice and isinstance(flags[flag], click.Choice):
            assert choice in flags[flag].choices


@pytest.mark.parametrize(("command", "columns"), SURFACE["command_columns"].items())
def test_columns_of_the_commands(cli, command, columns):
    header = cli(command, "-", input=A.to_nhx() + B.to_nhx()).stdout.splitlines()[0]
    assert header.split("\t")[: len(columns)] == columns


def test_a_config_with_every_key_keeps_its_values():
    def within(released, now):
        if isinstance(released, dict):
            return all(within(value, now[key]) for key, value in released.items())
        return released == now

    assert within(SURFACE["config"], load_config(SURFACE["config"]))


def test_a_pickled_tree_opens_whole():
    tree = pickle.loads((RELEASE / "tree.pickle").read_bytes())
    assert tree.to_newick() == (
        "((a1:1.0,b1:2.0)speciation:0.5,(a2:1.0,c1:3.0)transfer:1.0)duplication;"
    )
    assert list(tree.species) == ["a", "b", "ab", "a", "c", "a", "abc"]
    assert (tree.name, tree.names[2], tree.tags(2)["B"]) == ("family", "x", "90")
    assert tree.species_tree.to_newick() == "((a,b)ab,c)abc;"
    assert rb.distance(tree, rb.parse_trees(tree.to_nhx())[0], "plr") == 0
