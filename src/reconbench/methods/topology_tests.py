"""The likelihood of an alignment on each of some trees, and the AU test, from IQ-TREE."""

import math
import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError
from reconbench.formats.fasta import is_dna, to_fasta
from reconbench.methods.calls import Call
from reconbench.methods.neighbor_joining import tree_of
from reconbench.methods.presets import PRESETS
from reconbench.methods.programs import TREE_BUILDER, Program
from reconbench.methods.runner import Runner, last_lines
from reconbench.methods.sequences import safe_names
from reconbench.methods.starting_tree import sample_newick
from reconbench.methods.store import OK
from reconbench.methods.tools import find_preset
from reconbench.trees.edit import rename_leaves
from reconbench.trees.keys import sorted_by_name
from reconbench.trees.rooting import root_above
from reconbench.trees.tree import Tree

_REPLICATES = 10_000
_ROW = re.compile(r"^ *(\d+) +(-\d[\d.e+]*)(.*)$", re.MULTILINE)


class Fit(NamedTuple):
    log_likelihood: float = math.nan
    p_au: float = math.nan


def has_iqtree() -> bool:
    return any(map(shutil.which, PRESETS["iqtree"].names))


def _program(dna: bool, trees: int) -> Program:
    (tool,) = find_preset("iqtree")
    test = f" -zb {_REPLICATES} -au" if trees > 1 else ""
    command = (
        f"{Path(tool.path).name} -s {{input}} {PRESETS['iqtree'].models[dna]} -te {{tree}} "
        f"-z {{sample}}{test} --keep-ident -T 1 --seed 1 --prefix {{folder}}/out"
    )
    return Program(TREE_BUILDER, command, version=tool.version, result="out.iqtree")


def _in_one_form(tree: Tree, alias: Mapping[str, str]) -> Tree:
    """The same text for a topology, however it was written."""
    tree = rename_leaves(tree.replace(event=None, routes=None, length=None), alias)
    return sorted_by_name(
        root_above(tree, int(tree.leaves[tree.leaf_names.index(min(tree.leaf_names))]))
    )


def fits(alignment: Mapping[str, str], trees: Sequence[Tree], runner: Runner) -> list[Fit]:
    """The model is fitted on the neighbour-joining tree, which favours no method.

    Each topology is tested once, since copies of it would share its support.
    """
    alias = {gene: name for name, gene in safe_names(sorted(alignment)).items()}
    rows = {name: alignment[gene] for gene, name in alias.items()}
    texts = [sample_newick([_in_one_form(tree, alias)], seed=0) for tree in trees]
    distinct = sorted(set(texts))
    call = Call(to_fasta(rows), is_dna(rows), tree=tree_of(rows), sample="".join(distinct))
    result = runner.result(_program(call.dna, len(distinct)), call)
    table = result.output.decode(errors="replace").partition("USER TREES")[2]
    found = _ROW.findall(table)
    if result.status != OK or len(found) != len(distinct):
        problem = result.problem or "gave no table of the trees"
        raise InputError(f"IQ-TREE {problem}.{last_lines(result.log)}")
    # A row ends with the AU test's p-value, and a sign that says whether it passed.
    by_text = {
        text: Fit(float(likelihood), float(rest.split()[-2]) if len(distinct) > 1 else 1.0)
        for text, (_, likelihood, rest) in zip(distinct, found, strict=True)
    }
    return [by_text[text] for text in texts]
