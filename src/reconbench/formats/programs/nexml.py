"""NeXML, which lists a tree's nodes and then its edges."""

import math
from xml.etree.ElementTree import Element

from reconbench.errors import InputError, notice
from reconbench.trees.events import code_events, event_in_tags
from reconbench.trees.tree import Tree


def read(root: Element, source: str) -> list[Tree]:
    taxa = {otu.get("id"): otu.get("label", "") for otu in root.iterfind("otus/otu")}
    trees = [_tree(tree, taxa, source) for tree in root.iterfind("trees/tree[node]")]
    if root.find("trees/network") is not None:
        if not trees:
            raise InputError("this NeXML holds only networks.", "Give a tree.", place=source)
        notice("networks", "its networks were passed over.", place=source)
    return trees


def _tree(tree: Element, taxa: dict[str | None, str], source: str) -> Tree:
    nodes, title = tree.findall("node"), tree.get("label") or tree.get("id", "")
    number = {node.get("id"): at for at, node in enumerate(nodes)}
    parent, length = [-1] * len(nodes), [math.nan] * len(nodes)
    for edge in tree.iterfind("edge"):
        try:
            child = number[edge.get("target")]
            if parent[child] >= 0:
                raise ValueError
            parent[child], length[child] = (
                number[edge.get("source")],
                float(edge.get("length", "nan")),
            )
        except (KeyError, ValueError):
            raise InputError(
                f"the edge {edge.get('id')!r} must join two of its nodes, be the only one into "
                "its target, and have a number as its length.",
                place=f"{source}, tree {title!r}",
            ) from None
    if parent.count(-1) != 1:
        raise InputError(
            "its edges do not join its nodes into one tree.", place=f"{source}, tree {title!r}"
        )
    inner, names, labels, species = set(parent), [], [], []
    for at, node in enumerate(nodes):
        own = node.get("label", "") if node.get("label") != node.get("id") else ""
        name = taxa.get(node.get("otu")) or own or node.get("otu") or ""
        tags = {
            m.get("property", "").rpartition(":")[2]: m.get("content") for m in node.iter("meta")
        }
        names.append(name if at in inner else name or node.get("id") or "")
        labels.append(event_in_tags(tags, name))
        species.append(tags.get("S") or "")
    event, event_names = code_events(labels, inner)
    try:
        return Tree.from_parents(
            parent,
            names,
            length=length,
            event=event,
            event_names=event_names,
            species=species,
            name=title,
            source=source,
            declared_rooted=any(node.get("root") in ("true", "1") for node in nodes),
        )
    except InputError:
        raise InputError("its edges form a cycle.", place=f"{source}, tree {title!r}") from None
