"""Trees in and out of ete3, Biopython and DendroPy, with events, species, lengths and rooting.

A library is imported only when one of its trees has to be made.
"""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from reconbench.base.errors import notice
from reconbench.trees.edit import keep_leaves
from reconbench.trees.events import (
    EVENT_NAMES,
    EVENT_PROPERTY,
    EVENT_WORDS,
    code_events,
    event_in_tags,
)
from reconbench.trees.routes import STAYS, Route
from reconbench.trees.tags import parse_tags, route_in_tags, route_tags
from reconbench.trees.tree import Tree

# The values of ete3's feature `evoltype`. It has none for other events, so we also write `event`.
_EVOLTYPES = {"speciation": "S", "duplication": "D", "transfer": "T"}
_EVENT_OF_EVOLTYPE = {letter: event for event, letter in _EVOLTYPES.items()}
_LOST = "\0"  # a name that no gene has


class _Node(NamedTuple):
    """What is carried from one library's node to the other's."""

    name: str
    length: float | None
    event: str
    species: str
    route: Route = STAYS


def _described(name: object, length: float | None, tags: Mapping[str, Any]) -> _Node:
    text = "" if name is None else str(name)
    return _Node(
        name=text,
        length=length,
        event=event_in_tags(tags, text),
        species=str(tags.get("S") or ""),
        route=route_in_tags(tags),
    )


def _imported(
    root: Any,
    children: Callable[[Any], Iterable[Any]],
    describe: Callable[[Any], _Node],
    **fields: Any,
) -> Tree:
    """Make a Tree from another library's nodes, without recursion."""
    nodes, parent = [root], [-1]
    for index, node in enumerate(nodes):  # the list grows as it is read
        for child in children(node):
            nodes.append(child)
            parent.append(index)
    names, lengths, events, species, routes = zip(*map(describe, nodes), strict=True)
    event, event_names = code_events(events, inner=set(parent))
    return Tree.from_parents(
        parent,
        names,
        length=[math.nan if length is None else length for length in lengths],
        event=event,
        event_names=event_names,
        species=species,
        routes={node: route for node, route in enumerate(routes) if route != STAYS},
        **fields,
    )


def _exported(
    tree: Tree, make: Callable[[_Node], Any], attach: Callable[[Any, Any], object]
) -> Any:
    """Make another library's nodes from a Tree, and return their root."""
    made = [make(node) for node in _nodes(tree)]
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        attach(made[parent], made[node])
    return made[-1]


def _nodes(tree: Tree) -> Iterator[_Node]:
    rows = zip(tree.names, tree.length.tolist(), tree.event.tolist(), tree.species, strict=True)
    for node, (name, length, event, species) in enumerate(rows):
        yield _Node(
            name=name,
            length=None if math.isnan(length) else length,
            event=tree.event_names[event],
            species=species,
            route=tree.routes.get(node, STAYS),
        )


def to_ete3(tree: Tree) -> Any:
    """Convert a tree to an ete3 tree.

    A node gets the features `event`, `evoltype` (S, D or T) and `S`, its species, if it has them.
    ete3 has no missing lengths, so it gives the length 1 to a branch that has none.

    Args:
        tree: The tree to convert.

    Returns:
        The root, as an `ete3.Tree`.

    Raises:
        ImportError: If ete3 is not installed.

    Example:
        >>> (tree,) = rb.parse_trees("((a_1,a_2)D,b_1)S;")
        >>> rb.to_ete3(tree).get_common_ancestor("a_1", "a_2").evoltype
        'D'
    """
    import ete3

    def make(node: _Node) -> Any:
        made = ete3.Tree(name=node.name, dist=node.length)
        features = {"event": node.event, "evoltype": _EVOLTYPES.get(node.event), "S": node.species}
        made.add_features(**{key: value for key, value in features.items() if value})
        made.add_features(**route_tags(node.route))
        return made

    root = _exported(tree, make, lambda parent, child: parent.add_child(child))
    root.add_features(rooted=tree.rooted, rooted_above=_mark_of_root(root))
    return root


def _mark_of_root(root: Any) -> str:
    """A checksum of the leaves on each side of the root.

    ete3's `set_outgroup` keeps the root's features, so only this shows that the root has moved.
    """
    sides = sorted(sorted(leaf.name for leaf in child) for child in root.children)
    return f"{zlib.crc32(repr(sides).encode()):x}"


def _ete_features(node: Any) -> dict[str, Any]:
    if hasattr(node, "props"):  # ETE 4
        return dict(node.props)
    return {key: getattr(node, key) for key in node.features}


def _describe_ete(node: Any) -> _Node:
    tags = _ete_features(node)
    if tags.get("evoltype") in _EVENT_OF_EVOLTYPE:
        tags["event"] = _EVENT_OF_EVOLTYPE[tags["evoltype"]]
    if not node.children and tags.get("evoltype") == "L":
        return _Node(name=_LOST, length=None, event="", species="")
    if not node.children and not tags.get("S"):
        tags["S"] = getattr(node, "species", None)
    return _described(node.name, node.dist, tags)


def _ete_rooting(root: Any) -> bool | None:
    """Whether the tree is rooted by what `to_ete3` recorded, or was given a root since then."""
    features = _ete_features(root)
    if "rooted" not in features:
        return None
    was_rerooted = features.get("rooted_above") not in (None, _mark_of_root(root))
    return str(features["rooted"]) == "True" or (was_rerooted and len(root.children) == 2)


def from_ete3(root: Any) -> Tree:
    """Convert a tree from ete3 or ETE 4.

    Events come from `evoltype`, from NHX features or from the names of inner nodes. Species come
    from the feature `S`, or from a `PhyloTree`. The lost lineages that ete3's `reconcile` adds are
    removed, with a notice.

    Args:
        root: The root node of the tree.

    Returns:
        The same tree as a `Tree`.

    Raises:
        InputError: If every leaf is a lost lineage.

    Example:
        >>> import ete3
        >>> theirs = ete3.Tree("((a_1,a_2)[&&NHX:D=Y],b_1);")
        >>> rb.from_ete3(theirs).event_at(2)
        'duplication'
    """
    rooted = _ete_rooting(root)
    tree = _imported(root, lambda node: node.children, _describe_ete, declared_rooted=rooted)
    lost = np.array([name == _LOST for name in tree.names])
    if lost.any():
        notice("loss_tips", "tips that stand for gene losses were dropped.", place="from_ete3")
    return keep_leaves(tree, ~lost, keeps_origin=True)


def to_biopython(tree: Tree) -> Any:
    """Convert a tree to a Biopython phylogeny.

    A clade's event is in its `events`, and its species is its `taxonomy`. The recipients of
    transfers are not kept.

    Args:
        tree: The tree to convert.

    Returns:
        A `Bio.Phylo.PhyloXML.Phylogeny`.

    Raises:
        ImportError: If Biopython is not installed.

    Example:
        >>> (tree,) = rb.parse_trees("((a_1,a_2)D,b_1)S;")
        >>> rb.to_biopython(tree).common_ancestor("a_1", "a_2").events.duplications
        1
    """
    from Bio.Phylo import PhyloXML

    def make(node: _Node) -> Any:
        clade = PhyloXML.Clade(node.length, name=node.name or None)
        if node.event == "transfer":
            clade.events = PhyloXML.Events(type="transfer")
        elif node.event in EVENT_NAMES[1:]:
            clade.events = PhyloXML.Events(**{f"{node.event}s": 1})
        elif node.event:
            clade.properties = [PhyloXML.Property(node.event, EVENT_PROPERTY, "node", "xsd:string")]
        if node.species:
            clade.taxonomies = [PhyloXML.Taxonomy(scientific_name=node.species)]
        return clade

    root = _exported(tree, make, lambda parent, child: parent.clades.append(child))
    return PhyloXML.Phylogeny(root, rooted=tree.rooted, name=tree.name or None)


def _phyloxml_event(events: Any) -> str:
    if events.type in EVENT_NAMES:
        return str(events.type)
    if events.duplications:
        return "duplication"
    return "speciation" if events.speciations else ""


def from_biopython(tree: Any) -> Tree:
    """Convert a tree from Biopython.

    Events come from phyloXML's `events`, from NHX comments or from the names of inner nodes.
    Species come from the taxonomy or from NHX comments. It raises no error for a valid tree.

    Args:
        tree: A tree from `Bio.Phylo`.

    Returns:
        The same tree as a `Tree`.

    Example:
        >>> from io import StringIO
        >>> from Bio import Phylo
        >>> theirs = Phylo.read(StringIO("((a_1,a_2)D,b_1)S;"), "newick")
        >>> rb.from_biopython(theirs).event_at(2)
        'duplication'
    """

    def describe(clade: Any) -> _Node:
        tags = parse_tags(f"[{getattr(clade, 'comment', None) or ''}]")
        if (events := getattr(clade, "events", None)) is not None:
            tags["event"] = _phyloxml_event(events)
        for given in getattr(clade, "properties", ()):
            if given.ref == EVENT_PROPERTY:
                tags["event"] = given.value
        for taxonomy in getattr(clade, "taxonomies", ()):
            tags["S"] = taxonomy.code or taxonomy.scientific_name
        return _described(clade.name, clade.branch_length, tags)

    # Only phyloXML declares a rooting; Biopython calls every Newick tree unrooted.
    is_phyloxml = hasattr(tree, "clade_relations")
    rooted = bool(getattr(tree, "rooted", False))
    return _imported(
        tree.root,
        lambda clade: clade.clades,
        describe,
        declared_rooted=rooted if rooted or is_phyloxml else None,
        name=tree.name or "",
    )


def to_dendropy(tree: Tree, taxon_namespace: Any = None) -> Any:
    """Convert a tree to a DendroPy tree.

    A node gets the annotations `event` and `S`, its species, if it has them. The label of a node
    with an event is that event, as pylabeledrf expects. Its own name then becomes the annotation
    `name`.

    Args:
        tree: The tree to convert.
        taxon_namespace: The `dendropy.TaxonNamespace` of the leaves, by default a new one.
            DendroPy compares only trees that share a namespace.

    Returns:
        A `dendropy.Tree`.

    Raises:
        ImportError: If DendroPy is not installed.

    Example:
        >>> (tree,) = rb.parse_trees("((a_1,a_2)D,b_1)S;")
        >>> [node.label for node in rb.to_dendropy(tree).internal_nodes()]
        ['speciation', 'duplication']
    """
    import dendropy

    taxa = dendropy.TaxonNamespace() if taxon_namespace is None else taxon_namespace

    def make(node: _Node) -> Any:
        made = dendropy.Node(label=node.event or node.name or None, edge_length=node.length)
        tags = {"event": node.event, "name": node.name if node.event else "", "S": node.species}
        for key, value in (tags | route_tags(node.route)).items():
            if value:
                made.annotations.add_new(key, value)
        return made

    root = _exported(tree, make, lambda parent, child: parent.add_child(child))
    known = {taxon.label: taxon for taxon in taxa}
    for leaf in root.leaf_iter():
        leaf.taxon = known.get(leaf.label) or taxa.new_taxon(leaf.label)
        leaf.label = None
    return dendropy.Tree(
        seed_node=root, taxon_namespace=taxa, is_rooted=tree.rooted, label=tree.name or None
    )


def from_dendropy(tree: Any) -> Tree:
    """Convert a tree from DendroPy.

    A node's event comes from its label, or else from its annotations or NHX comments.
    It raises no error for a valid tree. DendroPy reads `_` in a name as a space, unless you give it
    `preserve_underscores=True`.

    Args:
        tree: A `dendropy.Tree`.

    Returns:
        The same tree as a `Tree`.

    Example:
        >>> import dendropy
        >>> theirs = dendropy.Tree.get(data="((a,b)D,c)S;", schema="newick")
        >>> rb.from_dendropy(theirs).to_newick()
        '((a,b)duplication,c)speciation;'
    """

    def describe(node: Any) -> _Node:
        tags = parse_tags("".join(f"[{comment}]" for comment in node.comments))
        tags |= node.annotations.values_as_dict()
        name = node.taxon.label if node.taxon else node.label
        if not node.is_leaf() and (str(name).lower() in EVENT_WORDS or name == tags.get("event")):
            tags["event"] = name
            name = tags.get("name")
        return _described(name, node.edge.length, tags)

    return _imported(
        tree.seed_node,
        lambda node: node.child_nodes(),
        describe,
        declared_rooted=tree.is_rooted,
        name=tree.label or "",
    )
