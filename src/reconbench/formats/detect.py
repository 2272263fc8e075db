"""Telling a file's format from its content."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from reconbench.errors import InputError, NoTreeError, collected_notices, distinct_notices
from reconbench.formats.newick import read_newick
from reconbench.formats.programs import astral_pro, read_by_program
from reconbench.formats.text import StrPath, peek_utf8
from reconbench.trees.tree import Tree

_FORMATS = "Give Newick, NHX, NEXUS, phyloXML, recPhyloXML or a reconciliation program's own file."
_HEAD = 4096
_NEXUS = re.compile(rb"\s*(#\s*nexus|begin\s+(trees|taxa)\s*;)", re.IGNORECASE)
_XML = re.compile(rb"\s*<")
# What a broken file of trees still has, and a log or a table of counts has not.
_TREE_LIKE = re.compile(
    rb"\A\s*(\[[^\]]*\]\s*)?\(|\(\s*\(|\)[^\s()]*;|<(clade|orthoXML|recPhylo|phyloxml|[\w:]*nexml)|#ALE|"
    rb'Lt_event|"children"|(?i:begin\s+trees)|Reconciliation for Gene|> ?family \d'
)
_LONE_GENE = re.compile(rb"\s*[^\s;,()<>#]+;\s*\Z")
_NOT_TREES = {
    rb"\s*>[^\r\n]*\s+\(": (
        "has a `>` line above its tree, as no known program has.",
        "Remove it.",
    ),
    rb"\s*>": ("is FASTA, not a tree: it holds sequences.", _FORMATS),
    rb"(?is)\s*(?=<)(<\?xml.*?>\s*)?(<!--.*?-->\s*)?<(!doctype\s+html|html|head|body)\b": (
        "is an HTML page, not a tree.",
        "If it was downloaded, fetch the raw file instead.",
    ),
    rb"\s*(\{\s*\"|\[\s*\{)": ("is JSON, but not Ensembl's gene tree.", _FORMATS),
    rb"(?i)\s*(clustal |# stockholm)": ("is an alignment, not a tree.", _FORMATS),
    rb"version https://git-lfs": (
        "is a Git LFS pointer.",
        "Fetch the file itself with `git lfs pull`.",
    ),
}


def read_any(data: bytes, source: str, events: bool = True) -> list[Tree]:
    """The trees in UTF-8 text. Without `events`, Newick names and tags are not read as events."""
    with distinct_notices():
        try:
            trees = _read(data, source, events)
        except InputError as error:
            if not re.search(rb'"children"', data[:_HEAD]):
                _refuse_other_kinds(data, source)
            if not _TREE_LIKE.search(data):
                raise NoTreeError(error.cause, *error.advice, place=error.place) from None
            raise
    if not trees:
        _refuse_other_kinds(data, source)
        state = "holds no tree" if data.strip() else "is empty"
        raise NoTreeError(f"{state}.", _FORMATS, place=source)
    return trees


def read_all(texts: Mapping[str, bytes]) -> list[list[Tree]]:
    """As `read_any` for each text, by the name of its file. A sample in XML is read as one."""
    with distinct_notices():
        if all(map(_XML.match, texts.values())):
            from reconbench.formats.recphyloxml import read_sample

            with suppress(InputError):  # the general reader will say what is wrong, and where
                if sample := read_sample(texts):
                    return [[tree] for tree in sample]
        return [read_any(data, source) for source, data in texts.items()]


class Glance(NamedTuple):
    """What a quick look at a file shows."""

    might_hold_trees: bool
    inner_labels: astral_pro.Labels = astral_pro.Labels.NONE


def glance_at(path: StrPath) -> Glance:
    """A file that cannot be read may well be a broken file of trees."""
    try:
        with collected_notices():
            data = peek_utf8(path)
    except InputError as error:
        return Glance(not isinstance(error, NoTreeError))
    if not _TREE_LIKE.search(data) and not _LONE_GENE.match(data):
        return Glance(False)
    return Glance(True, astral_pro.labels_in(data))


def _read(data: bytes, source: str, events: bool) -> list[Tree]:
    if _XML.match(data):
        try:
            return _read_xml(data, source, with_lines=False)
        except InputError:  # once more, to say where
            return _read_xml(data, source, with_lines=True)
    if _NEXUS.match(data):
        from reconbench.formats.nexus import read_nexus

        return read_nexus(data, source, events)
    if (trees := read_by_program(data, source)) is not None:
        return trees
    if data[:_HEAD].lstrip().startswith(b">"):  # a header with a semicolon would pass for a leaf
        return []
    return read_newick(data, source, events)


def _read_xml(data: bytes, source: str, with_lines: bool) -> list[Tree]:
    from reconbench.formats.phyloxml import read_phylogeny
    from reconbench.formats.recphyloxml import read_recphyloxml
    from reconbench.formats.xml import parse_xml

    trees = []
    for root in parse_xml(data, source, with_lines):
        if (by_program := read_by_program(root, source)) is not None:
            trees += by_program
        elif any(next(root.iter(tag), None) is not None for tag in ("eventsRec", "spTree")):
            trees += read_recphyloxml(root, source)
        else:
            found = (tree for tree in root.iter("phylogeny") if tree.find("clade") is not None)
            trees += [read_phylogeny(phylogeny, source) for phylogeny in found]
    return trees


def _refuse_other_kinds(data: bytes, source: str) -> None:
    for start, (cause, advice) in _NOT_TREES.items():
        if re.match(start, data[:_HEAD]):
            raise NoTreeError(cause, advice, place=source) from None
