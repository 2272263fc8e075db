"""Trees in and out of ete3, Biopython and DendroPy, with events, species, lengths and rooting.

Each library is imported only to make one of its own trees.
"""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from reconbench.errors import notice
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

# ete3's own feature; it has no letter for other kinds, so those go in `event`.
_EVOLTYPES = {"speciation": "S", "duplication": "D", "transfer": "T"}
_LOST = "\0"  # a name that no gene has


class _Node(NamedTuple):
    name: str
    length: float | None
    event: str
    species: str
    route: Route = STAYS


def _described(name: object, length: float | None, tags: Mapping[str, Any]) -> _Node:
    text = "" if name is None else str(name)
    return _Node(
        text, length, event_in_tags(tags, text), str(tags.get("S") or ""), route_in_tags(tags)
    )


def _gathered(
    root: Any,
    children: Callable[[Any], Iterable[Any]],
    describe: Callable[[Any], _Node],
    **fields: Any,
) -> Tree:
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


def _grown(tree: Tree, make: Callable[[_Node], Any], attach: Callable[[Any, Any], object]) -> Any:
    made = [make(node) for node in _nodes(tree)]
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        attach(made[parent], made[node])
    return made[-1]


def _nodes(tree: Tree) -> Iterator[_Node]:
    columns = tree.names, tree.length.tolist(), tree.event.tolist(), tree.species
    for node, (name, length, event, species) in enumerate(zip(*columns, strict=True)):
        length = None if math.isnan(length) else length
        yield _Node(name, length, tree.event_names[event], species, tree.routes.get(node, STAYS))


def to_ete3(tree: Tree) -> Any:
    """An `ete3.Tree` with the features `evoltype` (S, D or T), `event` and `S`, the species.

    ete3 has no missing length and gives such a branch 1.
    """
    import ete3

    def make(node: _Node) -> Any:
        made = ete3.Tree(name=node.name, dist=node.length)
        features = {"event": node.event, "evoltype": _EVOLTYPES.get(node.event), "S": node.species}
        made.add_features(**{key: value for key, value in features.items() if value})
        made.add_features(**route_tags(node.route))
        return made

    root = _grown(tree, make, lambda parent, child: parent.add_child(child))
    root.add_features(rooted=tree.rooted, rooted_above=_mark_of_root(root))
    return root


def _mark_of_root(root: Any) -> str:
    """What `set_outgroup` changes, though it keeps the root's features."""
    sides = sorted(sorted(leaf.name for leaf in child) for child in root.children)
    return f"{zlib.crc32(repr(sides).encode()):x}"


def from_ete3(root: Any) -> Tree:
    """Reads `evoltype`, NHX features or inner names as events, and a PhyloTree's species.

    It takes ETE 4's trees too. The lost lineages that `reconcile` adds are dropped.
    """
    kinds = {letter: kind for kind, letter in _EVOLTYPES.items()}

    def features(node: Any) -> dict[str, Any]:
        if hasattr(node, "props"):
            return dict(node.props)
        return {key: getattr(node, key) for key in node.features}

    def describe(node: Any) -> _Node:
        tags = features(node)
        if tags.get("evoltype") in kinds:
            tags["event"] = kinds[tags["evoltype"]]
        if not node.children and tags.get("evoltype") == "L":
            return _Node(_LOST, None, "", "")
        if not node.children and not tags.get("S"):
            tags["S"] = getattr(node, "species", None)
        return _described(node.name, node.dist, tags)

    declared, own = None, features(root)
    if "rooted" in own:
        rerooted = own.get("rooted_above") not in (None, _mark_of_root(root))
        declared = str(own["rooted"]) == "True" or (rerooted and len(root.children) == 2)
    tree = _gathered(root, lambda node: node.children, describe, declared_rooted=declared)
    lost = np.array([name == _LOST for name in tree.names])
    if lost.any():
        notice("loss_tips", "tips that stand for gene losses were dropped.", place="from_ete3")
    return keep_leaves(tree, ~lost)


def to_biopython(tree: Tree) -> Any:
    """A `Bio.Phylo.PhyloXML.Phylogeny` with `events`, and species as `taxonomy`."""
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

    root = _grown(tree, make, lambda parent, child: parent.clades.append(child))
    return PhyloXML.Phylogeny(root, rooted=tree.rooted, name=tree.name or None)


def from_biopython(tree: Any) -> Tree:
    """Reads phyloXML events and taxonomy, NHX comments, or inner names as events."""

    def describe(clade: Any) -> _Node:
        tags = parse_tags(f"[{getattr(clade, 'comment', None) or ''}]")
        if (events := getattr(clade, "events", None)) is not None:
            counted = (
                "duplication" if events.duplications else "speciation" if events.speciations else ""
            )
            tags["event"] = events.type if events.type in EVENT_NAMES else counted
        for given in getattr(clade, "properties", ()):
            if given.ref == EVENT_PROPERTY:
                tags["event"] = given.value
        for taxonomy in getattr(clade, "taxonomies", ()):
            tags["S"] = taxonomy.code or taxonomy.scientific_name
        return _described(clade.name, clade.branch_length, tags)

    # Only phyloXML declares a rooting; Biopython calls every Newick tree unrooted.
    declares = hasattr(tree, "clade_relations")
    return _gathered(
        tree.root,
        lambda clade: clade.clades,
        describe,
        declared_rooted=bool(tree.rooted) if declares else getattr(tree, "rooted", None) or None,
        name=tree.name or "",
    )


def to_dendropy(tree: Tree, taxon_namespace: Any = None) -> Any:
    """A `dendropy.Tree` with the annotations `event` and `S`, the species.

    A node with an event is labelled with it, as pylabeledrf expects, and its own name becomes the
    annotation `name`.
    """
    import dendropy

    taxa = dendropy.TaxonNamespace() if taxon_namespace is None else taxon_namespace

    def make(node: _Node) -> Any:
        made = dendropy.Node(label=node.event or node.name or None, edge_length=node.length)
        tags = {"event": node.event, "name": node.event and node.name, "S": node.species}
        for key, value in (tags | route_tags(node.route)).items():
            if value:
                made.annotations.add_new(key, value)
        return made

    root = _grown(tree, make, lambda parent, child: parent.add_child(child))
    known = {taxon.label: taxon for taxon in taxa}
    for leaf in root.leaf_iter():
        leaf.taxon, leaf.label = known.get(leaf.label) or taxa.new_taxon(leaf.label), None
    return dendropy.Tree(
        seed_node=root, taxon_namespace=taxa, is_rooted=tree.rooted, label=tree.name or None
    )


def from_dendropy(tree: Any) -> Tree:
    """Reads inner labels, annotations or NHX comments as events, the first that says one."""

    def describe(node: Any) -> _Node:
        tags = parse_tags("".join(f"[{comment}]" for comment in node.comments))
        tags |= node.annotations.values_as_dict()
        name = node.taxon.label if node.taxon else node.label
        if not node.is_leaf() and (str(name).lower() in EVENT_WORDS or name == tags.get("event")):
            tags["event"], name = name, tags.get("name")
        return _described(name, node.edge.length, tags)

    return _gathered(
        tree.seed_node,
        lambda node: node.child_nodes(),
        describe,
        declared_rooted=tree.is_rooted,
        name=tree.label or "",
    )
