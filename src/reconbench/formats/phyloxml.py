"""phyloXML, read and written."""

import math
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from reconbench.errors import InputError, notice
from reconbench.formats.dialects import with_implied_speciations
from reconbench.formats.xml import Clade, build_tree, clades_of, text_of
from reconbench.trees.events import EVENT_PROPERTY
from reconbench.trees.tree import Tree

_SPECIES_FIELDS = ("taxonomy/code", "taxonomy/scientific_name", "taxonomy/id")
_NAME_FIELDS = (
    *("sequence/name", "sequence/symbol", "sequence/accession"),
    *("taxonomy/scientific_name", "taxonomy/code", "taxonomy/common_name", "taxonomy/id"),
)
_UNDECIDED = ("speciation_or_duplication", "unassigned", "mixed")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'}
_EVENT_ELEMENTS = {
    "speciation": "<events><speciations>1</speciations></events>",
    "duplication": "<events><duplications>1</duplications></events>",
    "transfer": "<events><type>transfer</type></events>",
}


def _count(clade: Element, kind: str) -> int:
    text = text_of(clade, f"events/{kind}")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _event(clade: Element) -> str:
    if own := text_of(clade, f"property[@ref='{EVENT_PROPERTY}']"):
        return own
    kind = text_of(clade, "events/type")
    if kind != "transfer" and _count(clade, "duplications"):
        return "duplication"
    if kind != "transfer" and _count(clade, "speciations"):
        return "speciation"
    return "" if kind in _UNDECIDED else kind


def _leaf_names(leaves: list[Element], source: str) -> list[str]:
    """For leaves with no <name>: the first field that tells them all apart, else any."""
    columns = {field: [text_of(leaf, field) for leaf in leaves] for field in _NAME_FIELDS}
    for field, names in columns.items():
        if all(names) and len(set(names)) == len(names):
            notice(f"{source}: leaves with no <name> were named after their {field}.")
            return names
    notice(f"{source}: leaves with no <name> were named after their sequence or taxonomy.")
    return [next(filter(None, names), "") for names in zip(*columns.values(), strict=True)]


def read_phylogeny(phylogeny: Element, source: str) -> Tree:
    clades, parent = clades_of(phylogeny)
    inner = set(parent)
    names = [text_of(clade, "name") for clade in clades]
    if unnamed := [at for at, name in enumerate(names) if not name and at not in inner]:
        for at, name in zip(
            unnamed, _leaf_names([clades[at] for at in unnamed], source), strict=True
        ):
            names[at] = name
    species = (
        next(filter(None, (text_of(clade, field) for field in _SPECIES_FIELDS)), "")
        for clade in clades
    )
    tree = build_tree(
        clades,
        parent,
        list(map(Clade, names, map(_event, clades), species)),
        source,
        name=text_of(phylogeny, "name"),
        format="phyloxml",
        declared_rooted={"true": True, "1": True, "false": False, "0": False}.get(
            phylogeny.get("rooted", "").lower()
        ),
        losses=sum(_count(clade, "losses") for clade in clades),
    )
    undecided = any(text_of(clade, "events/type") in _UNDECIDED for clade in clades)
    return tree if undecided else with_implied_speciations(tree)


def _element(tag: str, text: str, tree: Tree, attributes: str = "") -> str:
    if _NOT_IN_XML.search(text):
        raise InputError(f"{tree.place}: XML cannot hold the characters of {text!r}. Write NHX.")
    if text != text.strip():
        attributes += ' xml:space="preserve"'
    return f"<{tag}{attributes}>{text.translate(_ESCAPES)}</{tag}>" if text else ""


def _opening(tree: Tree, node: int) -> str:
    length, event = float(tree.length[node]), tree.event_at(node)
    parts = ["<clade>", _element("name", tree.names[node], tree)]
    if not math.isnan(length):
        parts.append(f"<branch_length>{length!r}</branch_length>")
    if species := _element("scientific_name", tree.species[node], tree):
        parts.append(f"<taxonomy>{species}</taxonomy>")
    attributes = f' ref="{EVENT_PROPERTY}" datatype="xsd:string" applies_to="node"'
    parts.append(_EVENT_ELEMENTS.get(event) or _element("property", event, tree, attributes))
    return "".join(parts)


def phyloxml_lines(trees: Iterable[Tree]) -> Iterator[str]:
    """Lines are not indented, since that would make a ladder's text quadratic."""
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<phyloxml xmlns="http://www.phyloxml.org">'
    for tree in trees:
        yield f'<phylogeny rooted="{str(tree.rooted).lower()}">{_element("name", tree.name, tree)}'
        opened_at: dict[int, list[int]] = {}
        for node, start in enumerate(tree.subtree_start.tolist()):
            opened_at.setdefault(start, []).append(node)
        for node in range(len(tree.parent)):
            yield from (_opening(tree, opened) for opened in reversed(opened_at.get(node, ())))
            yield "</clade>"
        yield "</phylogeny>"
    yield "</phyloxml>"
