"""The reconciled trees of ALE and AleRax. `ale_labels` has the syntax of their labels."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from reconbench.base.errors import InputError, counted, notice
from reconbench.formats.newick import only_spans, read_newick, scanned_stack
from reconbench.formats.nodes import Node, annotated
from reconbench.formats.programs.ale_labels import (
    Item,
    LabelledBranch,
    ale_parser,
    alerax_parser,
    leaf_by_numbers,
    leaf_reader,
    likely_separator,
    species_reader,
)
from reconbench.formats.programs.ale_trees import Species, reconciled
from reconbench.formats.skipped import Span, around, refuse_skipped_trees
from reconbench.formats.species_trees import shared_species_tree
from reconbench.reconciliation.species_tree import ALE_PREFIX
from reconbench.trees.edit import children_of
from reconbench.trees.events import DUPLICATION, TRANSFER
from reconbench.trees.names import Names
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree

_SPECIES_TREE = re.compile(rb"(?:^|[\r\n])S:[ \t]*(\([^\r\n]*)")
_FAMILY = re.compile(rb"Input ale from:\s*(?:[^\r\n]*/)?([^\r\n/]*?)(?:\.ale)?[ \t]*+[\r\n]")
_SAMPLES = re.compile(rb"(?<![\d.])(\d{1,9}) reconciled G-s:")
_GENE_TREE = re.compile(rb"(?:reconciled G:)?+[ \t]*([^\s#][^\t]*;)")  # in one line
_TOTALS = re.compile(rb"# of(?<=[\r\n]# of)")  # It begins with plain text, which is fast.
_STATED = re.compile(rb"Total(?<=[\r\n]Total)\s+(\d{1,9}(?:\.\d+)?)\s+(\d{1,9}(?:\.\d+)?)\s")
_EVENT = re.compile(rb"\.[DT]@")
_DOTTED = re.compile(rb"\.[DT]@([^@>:,;()]{1,200}?)(?:->|[:,;)])")
_ALERAX_ROOT = re.compile(rb"\)\.[^;()':]*;")
_ALE_ROOT = re.compile(rb"\)\.\d+:0;")
_INNER_NUMBER = re.compile(rb"\)\.(\d{1,9})")


def _gene_trees(data: bytes, species_tree: Span, source: str) -> Stack:
    """The trees that stand between the heading `reconciled G` and the totals."""
    start = data.find(b"reconciled G")
    totals = _TOTALS.search(data)
    if start < 0 or not totals:
        raise InputError("ALE's file ends before its totals.", "Is it cut off?", place=source)
    spans, line_start = [], start
    for line in data[start : totals.start()].splitlines(keepends=True):
        if found := _GENE_TREE.match(line):
            spans.append((line_start + found.start(1), line_start + found.end(1)))
        line_start += len(line)
    heading = _SAMPLES.search(data[: start + 20])
    stated = int(heading[1]) if heading else 1
    if len(spans) != stated:
        raise InputError(
            f"ALE's file holds {counted(len(spans), 'gene tree')}, but its heading says {stated}.",
            "Give the file as ALE wrote it.",
            place=source,
        )
    refuse_skipped_trees(data, around(sorted([species_tree, *spans]), data), "ALE's file", source)
    raw = scanned_stack(only_spans(data, spans), data, source)
    if not len(raw.parent):
        raise InputError(
            "ALE's file holds no gene tree.", "Run ALE with at least one sample.", place=source
        )
    return raw


@lru_cache(8)
def _species_of_header(tree: Tree, *, dated: bool) -> Species:
    """How to read the labels of a file that has this species tree."""
    names = tuple(tree.names)
    leaves = set(tree.leaf_names)
    daughters = {
        names[node]: {names[child] for child in children}
        for node, children in enumerate(children_of(tree))
        if children
    }
    parse = ale_parser(names, dated=dated)
    of_gene = species_reader(leaves)
    read_leaf = leaf_reader(parse, daughters, of_gene, dated=dated)
    species = Species(tree=tree, leaves=leaves, of_gene=of_gene, parse=parse, read_leaf=read_leaf)
    # ALE numbers the inner species, and a living species may have the same number as its name.
    shared = leaves & daughters.keys()
    if not shared:
        return species
    marked = (
        ALE_PREFIX + name if name in shared and not is_leaf else name
        for name, is_leaf in zip(names, tree.is_leaf, strict=True)
    )
    tree = tree.replace(names=Names.of(marked))
    return species._replace(tree=tree, is_numbered=shared.__contains__)


def _compare_totals(trees: Sequence[Tree], data: bytes, source: str) -> None:
    """Give a notice if the mean duplications and transfers differ from the file's totals."""
    found = _STATED.search(data)
    if not found:
        return
    counts = np.bincount(np.concatenate([tree.event for tree in trees]), minlength=TRANSFER + 1)
    hops = sum([len(route.hops) for tree in trees for route in tree.routes.values()])
    hops += sum([len(stem.hops) for tree in trees if (stem := tree.stem)])
    ours = counts[DUPLICATION] / len(trees), (counts[TRANSFER] + hops) / len(trees)
    stated = float(found[1]), float(found[2])
    if not all(map(partial(math.isclose, rel_tol=1e-4, abs_tol=1e-8), ours, stated)):
        notice(
            "ale_totals",
            "ALE's own totals differ from the events in its trees, since its labels leave out "
            "some transfers and their losses.",
            example=f"It states {stated[0]:g} duplications and {stated[1]:g} transfers, and its "
            f"trees have {ours[0]:.4g} and {ours[1]:.4g}.",
            place=source,
        )


def _read(data: bytes, source: str, dated: bool) -> list[Tree]:
    found = _SPECIES_TREE.search(data)
    family = _FAMILY.search(data)
    if not found:
        raise InputError("ALE's file has no line `S:` with its species tree.", place=source)
    species_tree = shared_species_tree(
        found[1], source, lambda place: read_newick(found[1], place, events=False)[0]
    )
    return reconciled(
        _gene_trees(data, found.span(1), source),
        _species_of_header(species_tree, dated=dated),
        name=family[1].decode() if family else "",
        format="ale-dated" if dated else "ale",
    )


def read_undated(data: bytes, source: str) -> list[Tree]:
    trees = _read(data, source, dated=False)
    _compare_totals(trees, data, source)
    return trees


def read_dated(data: bytes, source: str) -> list[Tree]:
    return _read(data, source, dated=True)


def _labels(raw: Stack) -> tuple[list[str], list[str]]:
    """The distinct labels of the inner nodes, and those of the leaves."""
    inner = raw.names.take(np.flatnonzero(~raw.is_leaf))
    return inner.codes()[0], raw.leaf_names.codes()[0]


def read_alerax(data: bytes, source: str) -> list[Tree] | None:
    """AleRax's labelled Newick, or None. ALE's trees look alike, but have a length at the root."""
    raw = scanned_stack(data, data, source)
    labels, genes = _labels(raw)
    if not all(label.startswith(".") for label in labels) or not _ALERAX_ROOT.search(data):
        return None
    if any(".T@" in gene for gene in genes):
        return None
    notice(
        "alerax_leaf_hops",
        "this form of AleRax's trees leaves out the transfers on the branches to leaves, if the "
        "donor lost the gene.",
        "Its XML files have them.",
        place=source,
    )
    parse = alerax_parser({name.decode() for name in _DOTTED.findall(data) if b"." in name})
    species = Species(
        tree=None,
        leaves=(),
        of_gene=lambda _: "",
        parse=parse,
        read_leaf=lambda label, *_: LabelledBranch(label),
    )
    return reconciled(raw, species, format="alerax")


def read_cut_out(data: bytes, source: str) -> list[Tree] | None:
    """ALE's undated trees without the rest of their file, and perhaps without some labels."""
    if b"'" in data or b"[" in data:  # ALE writes neither quotes nor comments
        return None
    raw = scanned_stack(data, data, source)
    parse = ale_parser()
    labels, genes = _labels(raw)
    is_whole = all(map(parse, labels))
    if not (_EVENT.search(data) or (is_whole and _ALE_ROOT.search(data))):
        return None
    separator = likely_separator(genes, labels, parse)
    leaves = {gene.partition(separator)[0] for gene in genes}
    # With n species, ALE numbers the inner ones from n to 2n - 2.
    highest = max(map(int, _INNER_NUMBER.findall(data)), default=0)
    lowest = max(len(leaves), (highest + 3) // 2)
    species = Species(
        tree=None,
        leaves=leaves,
        of_gene=lambda gene: gene.partition(separator)[0],
        parse=parse,
        read_leaf=lambda label, *_: leaf_by_numbers(label, parse, lowest),
        is_numbered=str.isdecimal,
    )
    if is_whole:
        return reconciled(raw, species, format="ale")
    notice(
        "ale_without_labels",
        "the trees are ALE's with some labels removed, so only their duplications were read.",
        place=source,
    )
    return [_with_duplications(tree, species) for tree in raw.trees]


def _with_duplications(raw: Tree, species: Species) -> Tree:
    nodes = [
        Node(species.read_leaf(label, Item("", ""), False).name)
        if is_leaf
        else Node("", "duplication" if label.startswith(".D@") else "")
        for label, is_leaf in zip(raw.names, raw.is_leaf.tolist(), strict=True)
    ]
    return annotated(raw.replace(partial=True, declared_rooted=True), nodes)
