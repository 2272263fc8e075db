"""What the tags and names of Newick mean, where the compiled reader has only marked them."""

import re
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from reconbench.errors import notice, some_of
from reconbench.formats import tags
from reconbench.formats.nodes import with_implied_speciations, without_losses
from reconbench.formats.programs import generax, notung, simphy
from reconbench.trees.events import EVENT_NAMES, code_events
from reconbench.trees.names import Indices, Names
from reconbench.trees.tags import route_in_tags
from reconbench.trees.tree import Tree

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
    """Turn a scanned tree, whose nodes are still those of the file, into a proper one."""

    def marked(mark: int) -> NDArray[np.intp]:
        return np.flatnonzero(marks & mark & all_marks)

    if from_simphy:
        return simphy.as_genes(tree, simphy.ended_tips(tree, (marks & tags.ODD_NAME) > 0))
    by_notung = bool(all_marks & (tags.NOTUNG | tags.LOSS))
    if all_marks & tags.DECIMALS:
        notice(
            "decimal_commas",
            "text such as ':0,25' was read as a length and then a leaf. If the commas are decimal "
            "commas, replace them with points.",
            place=tree.source,
        )
    if all_marks & tags.DUBIOUS:
        notice(
            "dubious_duplications",
            "dubious duplications (DD=Y) count as duplications.",
            place=tree.source,
        )
    if all_marks & (tags.ODD_NAME | tags.ODD_TAG):
        _notice_oddities(tree, marked(tags.ODD_NAME), marked(tags.ODD_TAG))
    if all_marks & tags.ESCAPED_SPECIES:
        tree = tree.replace(species=Names.of(map(unquote, tree.species)))
    if all_marks & tags.UNROOTED:
        tree = tree.replace(declared_rooted=False)
    if all_marks & tags.OTHER_EVENT:
        tree = _with_other_events(tree, marked(tags.OTHER_EVENT))
    if all_marks & tags.ROUTE:
        routes = {node: route_in_tags(tree.tags(node)) for node in marked(tags.ROUTE).tolist()}
        tree = tree.replace(routes=routes)
    says_no = bool(all_marks & tags.NOT_TRANSFERRED)
    if len(nodes := marked(tags.TRANSFERRED)):
        by_notung = by_notung or (not tree.routes and notung.marks_arrivals(tree, nodes, says_no))
        tree = (notung if by_notung else generax).with_transfers(tree, nodes)
    if says_no and not by_notung:
        tree = tree.replace(partial=True)
    if not all_marks & tags.UNDECIDED:
        reconciled = by_notung and bool(tree.species.given[~tree.is_leaf].any())
        tree = with_implied_speciations(tree, reconciled)
    return without_losses(tree, (marks & all_marks & tags.LOSS) > 0)


def _notice_oddities(tree: Tree, named: NDArray[np.intp], tagged: NDArray[np.intp]) -> None:
    for node in named[tree.is_leaf[named]][:1]:
        notice(
            "odd_tips",
            "some tips look like losses, but were read as genes.",
            example=f"One is {tree.names[node]!r}.",
            place=tree.source,
        )
    for node in named[~tree.is_leaf[named]][:1]:
        notice(
            "odd_labels",
            "some labels look like events, but were read as names.",
            "Write S, D or T.",
            example=f"One is {tree.names[node]!r}.",
            place=tree.source,
        )
    for node in tagged[:1]:
        texts = [f"{key}={value}" for key, value in tree.tags(node).items()]
        odd = [text for text in texts if _ODD_TAG.search(text) and text[2:] not in ("Y", "N")]
        notice(
            "odd_tags",
            "some tags look like events, but were not understood.",
            "Write Ev=S, Ev=D or Ev=T.",
            example=f"One node has {some_of(odd or texts)}.",
            place=tree.source,
        )


def _with_other_events(tree: Tree, nodes: NDArray[np.intp]) -> Tree:
    labels = []
    for node in nodes:
        texts = (text for key, text in tree.tags(node).items() if key.lower() in tags.EVENT_KEYS)
        label = next(texts, "")
        # Version 2 of NHX: duplications>speciations>losses>type>...
        counts = label.split(">")[:2]
        if label.count(">") >= 3 and all(count.isdecimal() or not count for count in counts):
            duplicated, speciated = (bool(count.strip("0")) for count in counts)
            label = "duplication" if duplicated else "speciation" if speciated else ""
        labels.append(label)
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
