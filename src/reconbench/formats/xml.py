"""What the two XML formats share: safe parsing, and turning nested clades into a Tree."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from reconbench.errors import InputError
from reconbench.formats.dialects import without_losses
from reconbench.trees.events import code_events
from reconbench.trees.names import Names
from reconbench.trees.shape import postorder
from reconbench.trees.tree import Tree

_LINE = " line"  # no attribute can have this name


class Clade(NamedTuple):
    name: str
    event: str = ""
    species: str = ""
    is_loss: bool = False


def parse_xml(data: bytes, source: str) -> Element:
    """The root element, with namespaces dropped. Entities could expand without limit."""

    def refuse(*_: object) -> None:
        raise InputError(
            f"{source}, line {parser.CurrentLineNumber}: XML that defines or uses its own "
            "entities or attributes is refused. Remove the DOCTYPE and write the text out."
        )

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "clade":
            attributes[_LINE] = str(parser.CurrentLineNumber + blank_lines)
        builder.start(tag, attributes)

    text = data.lstrip()
    blank_lines = data.count(b"\n", 0, len(data) - len(text))
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(
            f"{source}, line {error.lineno + blank_lines}, column {error.offset + 1}: not valid "
            f"XML: {expat.ErrorString(error.code)}. Is the file cut off?"
        ) from None
    return builder.close()


def text_of(element: Element, path: str) -> str:
    # A plain tag is looked up in C and a path in Python, so first see whether the path can exist.
    found = (
        None
        if element.find(path.partition("/")[0].partition("[")[0]) is None
        else element.find(path)
    )
    if found is None or not found.text:
        return ""
    return found.text if found.get("xml:space") == "preserve" else found.text.strip()


def clades_of(phylogeny: Element) -> tuple[list[Element], list[int]]:
    """The clades, parents first, and the index of each one's parent."""
    clades, parent = phylogeny.findall("clade"), [-1]
    if len(clades) > 1:  # the phylogeny itself stands for their root
        clades = [Element("clade")]
        clades[0].extend(phylogeny.findall("clade"))
    for index, clade in enumerate(clades):  # the list grows as it is read
        children = clade.findall("clade")
        clades += children
        parent += [index] * len(children)
    return clades, parent


def _length(clade: Element, source: str) -> float:
    text = text_of(clade, "branch_length") or clade.get("branch_length")
    try:
        return float(text) if text else math.nan
    except ValueError:
        raise InputError(
            f"{source}, line {clade.get(_LINE)}: {text!r} is not a branch length. Write it as 0.25."
        ) from None


def build_tree(
    clades: Sequence[Element], parent: list[int], read: Sequence[Clade], source: str, **fields: Any
) -> Tree:
    inner = set(parent)
    for index, clade in enumerate(read):
        if not (clade.name or clade.is_loss or index in inner):
            line = clades[index].get(_LINE)
            raise InputError(f"{source}, line {line}: a leaf has no name. Give it a <name>.")
    names, labels, species, lost = zip(*read, strict=True)
    event, event_names = code_events(labels, inner)
    order, ordered_parent = postorder(np.array(parent, np.int32), 0)
    tree = Tree(
        ordered_parent,
        Names.of(names).take(order),
        length=np.array([_length(clade, source) for clade in clades])[order],
        event=event[order],
        event_names=event_names,
        species=Names.of(species).take(order),
        source=source,
        **fields,
    )
    return without_losses(tree, np.array(lost)[order] & tree.is_leaf)
