"""The kinds of event that label inner nodes."""

from collections.abc import Container, Iterable, Mapping, Sequence

import numpy as np

from reconbench.trees.names import Indices

NO_EVENT, SPECIATION, DUPLICATION, TRANSFER = range(4)

# Every tree's `event_names` begins with these; further kinds follow.
EVENT_NAMES = ("", "speciation", "duplication", "transfer")

# The phyloXML property that holds a kind for which the format has no element.
EVENT_PROPERTY = "reconbench:event"

# Lower-case words that stand for an event in a node's name or in a tag.
EVENT_WORDS = {
    "speciation": SPECIATION,
    "spec": SPECIATION,
    "s": SPECIATION,
    "duplication": DUPLICATION,
    "dup": DUPLICATION,
    "d": DUPLICATION,
    "transfer": TRANSFER,
    "t": TRANSFER,
}

_EVENT_OF_D_TAG = {"Y": "duplication", "T": "duplication", "N": "speciation", "F": "speciation"}


def code_events(
    labels: Iterable[str], inner: Container[int], known: Sequence[str] = EVENT_NAMES
) -> tuple[Indices, tuple[str, ...]]:
    """Turn each node's label into a Tree's `event` and `event_names`.

    An unknown word becomes a new kind of event. Only the nodes in `inner` get an event.
    """
    kinds = {name: code for code, name in enumerate(known)}
    event = []
    for node, label in enumerate(labels):
        if node in inner:
            event.append(EVENT_WORDS.get(label.lower()) or kinds.setdefault(label, len(kinds)))
        else:
            event.append(NO_EVENT)
    return np.array(event, np.int32), tuple(kinds)


def event_of_d_tag(value: object) -> str:
    """NHX's `D=` says whether a node is a duplication."""
    return _EVENT_OF_D_TAG.get(str(value), "")


def event_in_tags(tags: Mapping[str, object], name: str) -> str:
    """A node's event by its tags. If they give none, its name counts if it is an event's word."""
    if label := tags.get("event") or tags.get("Ev"):
        return str(label)
    if str(tags.get("H")).startswith("Y"):
        return "transfer"
    if tags.get("DD") == "Y":
        return "duplication"
    return event_of_d_tag(tags.get("D")) or (name if name.lower() in EVENT_WORDS else "")
