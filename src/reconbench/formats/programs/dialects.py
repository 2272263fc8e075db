"""What the tags and names of Newick mean, where the compiled reader has only marked them."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from reconbench.base.errors import notice, some_of
from reconbench.formats import tags
from reconbench.formats.nodes import with_implied_speciations, without_losses
from reconbench.formats.programs import generax, notung, simphy
from reconbench.trees.events import EVENT_NAMES, code_events
from reconbench.trees.names import Indices, Names
from reconbench.trees.routes import STAYS
from reconbench.trees.tags import route_in_tags
from reconbench.trees.tree import Tree, has_routed_branch

# Marks that call for `apply_dialect`. So do events without a speciation, and unary nodes.
UNUSUAL = (
    tags.ESCAPED_SPECIES
    | tags.OTHER_EVENT
    | tags.DUBIOUS
    | tags.TRANSFERRED
    | tags.NOT_TRANSFERRED
    | tags.LOSS
    | tags.NOTUNG
    | tags.DECIMALS
    | tags.ROUTE
    | tags.UNROOTED
    | tags.ODD_NAME
    | tags.ODD_TAG
)
_ODD_TAG = re.compile(rf"^(D|H)=|(^|=)({'|'.join(tags.EVENT_LIKE)})(=|$)", re.IGNORECASE)


def apply_dialect(tree: Tree, marks: Indices, all_marks: int, from_simphy: bool = False) -> Tree:
    """Finish a scanned tree that still has all the nodes of the file.

    `marks` has each node's marks, and `all_marks` those that count in this tree.
    """

    def marked(mark: int) -> NDArray[np.intp]:
        return np.flatnonzero(marks & mark & all_marks)

    if from_simphy:
        return simphy.as_genes(tree, simphy.ended_tips(tree, (marks & tags.ODD_NAME) > 0))
    _notice_guesses(tree, all_marks)
    if all_marks & (tags.ODD_NAME | tags.ODD_TAG):
        _notice_oddities(tree, marked(tags.ODD_NAME), marked(tags.ODD_TAG))
    if all_marks & tags.ESCAPED_SPECIES:
        tree = tree.replace(species=Names.of(map(unquote, tree.species)))
    if all_marks & tags.UNROOTED:
        tree = tree.replace(declared_rooted=False)
    if all_marks & tags.OTHER_EVENT:
        tree = _with_other_events(tree, marked(tags.OTHER_EVENT))
    if all_marks & tags.ROUTE:
        tree = _with_routes(tree, marked(tags.ROUTE))
    by_notung = bool(all_marks & (tags.NOTUNG | tags.LOSS))
    says_no = bool(all_marks & tags.NOT_TRANSFERRED)
    transferred = marked(tags.TRANSFERRED)
    if len(transferred):  # NOTUNG puts H=Y on the child that arrives, and GeneRax on its parent.
        if not by_notung and not has_routed_branch(tree):
            by_notung = notung.marks_arrivals(tree, transferred, says_no)
        if by_notung:
            tree = notung.with_transfers(tree, transferred)
        else:
            tree = generax.with_transfers(tree, transferred)
    if says_no and not by_notung:
        tree = tree.replace(partial=True)
    if not all_marks & tags.UNDECIDED:
        reconciled = by_notung and bool(tree.species.given[~tree.is_leaf].any())
        tree = with_implied_speciations(tree, reconciled)
    return without_losses(tree, (marks & all_marks & tags.LOSS) > 0)


def _with_routes(tree: Tree, nodes: NDArray[np.intp]) -> Tree:
    routes = {}
    for node in nodes.tolist():
        route = route_in_tags(tree.tags(node))
        if route.stem and tree.parent[node] >= 0:  # Another program has rerooted the tree.
            route = route._replace(stem=None)
        if route != STAYS:
            routes[node] = route
    return tree.replace(routes=routes)


def _notice_guesses(tree: Tree, all_marks: int) -> None:
    if all_marks & tags.DECIMALS:
        notice(
            "decimal_commas",
            "text such as ':0,25' was read as a length and then a leaf.",
            "If the commas are decimal commas, replace them with points.",
            place=tree.source,
        )
    if all_marks & tags.DUBIOUS:
        notice(
            "dubious_duplications",
            "dubious duplications (DD=Y) count as duplications.",
            place=tree.source,
        )


def _notice_oddities(tree: Tree, named: NDArray[np.intp], tagged: NDArray[np.intp]) -> None:
    """Quote one example of each kind of name or tag that was not understood."""
    tips, inner = named[tree.is_leaf[named]], named[~tree.is_leaf[named]]
    if len(tips):
        notice(
            "odd_tips",
            "some tips look like losses, but were read as genes.",
            example=f"One is {tree.names[tips[0]]!r}.",
            place=tree.source,
        )
    if len(inner):
        notice(
            "odd_labels",
            "some labels look like events, but were read as names.",
            "Write S, D or T.",
            example=f"One is {tree.names[inner[0]]!r}.",
            place=tree.source,
        )
    if len(tagged):
        texts = [f"{key}={value}" for key, value in tree.tags(tagged[0]).items()]
        odd = [text for text in texts if _ODD_TAG.search(text) and text[2:] not in ("Y", "N")]
        notice(
            "odd_tags",
            "some tags look like events, but were not understood.",
            "Write Ev=S, Ev=D or Ev=T.",
            example=f"One node has {some_of(odd or texts)}.",
            place=tree.source,
        )


def _event_label(node_tags: Mapping[str, str]) -> str:
    label = next((text for key, text in node_tags.items() if key.lower() in tags.EVENT_KEYS), "")
    # Version 2 of NHX has counts instead: duplications>speciations>losses>type>...
    counts = label.split(">")[:2]
    if label.count(">") < 3 or not all(count.isdecimal() or not count for count in counts):
        return label
    duplications, speciations = counts
    if duplications.strip("0"):
        return "duplication"
    return "speciation" if speciations.strip("0") else ""


def _with_other_events(tree: Tree, nodes: NDArray[np.intp]) -> Tree:
    labels = [_event_label(tree.tags(node)) for node in nodes]
    event = tree.event.copy()
    event[nodes], kinds = code_events(labels, range(len(labels)), tree.event_names)
    if others := kinds[len(EVENT_NAMES) :]:
        notice(
            "other_events",
            "unknown events were read as kinds of their own.",
            example=f"They are {some_of(others)}.",
            place=tree.source,
        )
    return tree.replace(event=event, event_names=kinds)
