"""The labels of ALE and AleRax, which list the events on each branch.

| label | undated ALE: own event first, then upwards | AleRax and dated ALE: downwards, own last |
| `.7` | a speciation in 7 | the same |
| `.D@7`, `.T@7->b` | a duplication; a transfer, whose second child arrives | AleRax alone |
| `D@slice|7`, `T@slice|7`, `.T@slice|7` | | dated: a duplication; a copy leaves; the gene leaves |
| `@slice|7`, `Tb@slice|7` | | dated: the gene comes back in 7; a copy of it does |
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from reconbench.trees.routes import OUTSIDE

_MOST_DOTS_TRIED = 64
_DOT, _ITEM_START = re.compile(r"\."), re.compile("[.@]")


class Item(NamedTuple):
    """An event of a label. A transfer has `to`; either end may be OUTSIDE."""

    event: str
    species: str
    to: str = ""


Parser = Callable[[str], list[Item] | None]  # gives the items from the top, or None


def ale_parser(names: Iterable[str] = (), *, dated: bool = False) -> Parser:
    """Without the species' `names`, inner species are numbers and no name has a dot."""
    known = "|".join(map(re.escape, sorted(filter(None, names), key=len, reverse=True)))
    name = f"(?:{known}|-1)" if known else r"(?:(?!->)[^.@])+"
    inner = name if known else r"\d+"
    item = re.compile(
        rf"(\.T|Tb|[TD]|)@-?\d+\|({name})()|\.({name})" if dated else
        rf"\.([DT])@({name})(?:->({name}))?(?=\.|\Z)|\.({inner})(?=\.|\Z)"
    )  # fmt: skip

    def parse(label: str) -> list[Item] | None:
        items, at = [], 0
        while found := item.match(label, at):
            at, (kind, species, to, speciation) = found.end(), found.groups()
            species = OUTSIDE if species == "-1" else species
            if speciation:
                items.append(Item("speciation", speciation))
            elif kind == "D":
                items.append(Item("duplication", species))
            elif not dated or kind.endswith("T"):
                items.append(Item("transfer", species, OUTSIDE if dated else to or ""))
            else:
                items.append(Item("transfer", OUTSIDE, species))
        return None if at < len(label) else items if dated else items[::-1]

    return parse


def _starts(pattern: re.Pattern[str], text: str, at: int = 0) -> list[int]:
    return [found.start() for found in islice(pattern.finditer(text, at), _MOST_DOTS_TRIED)]


def _recipient(label: str, at: int) -> str:
    """The next event of a label is in the recipient, so its name ends where it is repeated."""
    for dot in _starts(_DOT, label, at):
        name = label[at:dot]
        is_last = len(label) - dot == 1 + len(name) and label.endswith(name)
        if is_last or label.startswith((f".{name}.", ".D@", ".T@"), dot):
            return name
    return label[at:]


def alerax_parser(dotted: Collection[str]) -> Parser:
    """A species' name may hold dots. `dotted` are the ones that are known to."""

    def parse(label: str) -> list[Item] | None:
        items: list[Item] = []
        at = 0
        while at < len(label):
            if label.startswith(".D@", at):  # only a node's own event can be a duplication
                return [*items, Item("duplication", label[at + 3 :])]
            if label.startswith(".T@", at) and (arrow := label.find("->", at)) >= 0:
                items.append(Item("transfer", label[at + 3 : arrow], _recipient(label, arrow + 2)))
                at = arrow + 2 + len(items[-1].to)
            elif label[at] == ".":
                ends = [*_starts(_DOT, label, at + 1), len(label)]
                end = max((end for end in ends if label[at + 1 : end] in dotted), default=ends[0])
                items.append(Item("speciation", label[at + 1 : end]))
                at = end
            else:
                return None
        return items if all(item.species and "@" not in item.species for item in items) else None

    return parse


class Leaf(NamedTuple):
    """A gene, and the events on its branch."""

    name: str
    items: list[Item]


def leaf_in_tree(
    label: str, parse: Parser, daughters: Mapping[str, Collection[str]], entered: Collection[str]
) -> Leaf:
    """A gene's name may end in `.1` too, so take the split whose events lead up to its parent.

    `entered` are the species in which its branch may begin.
    """
    fitting = Leaf(label, [])
    for start in (len(label), *reversed(_starts(_ITEM_START, label, 1))):
        if (items := parse(label[start:])) is None:
            continue
        at = label.partition("_")[0]
        for item in reversed(items):
            if not (item.to == at if item.to else at in daughters.get(item.species, ())):
                break
            at = item.species
        else:
            fitting = Leaf(label[:start], items)
            if "@" not in fitting.name and at in entered:
                break
    return fitting


def leaf_by_numbers(label: str, parse: Parser, lowest_inner: int) -> Leaf:
    """With no species tree: an ending such as `.7` is an event if 7 can be an inner species."""
    for start in _starts(_DOT, label, 1):
        items = parse(label[start:]) or []
        numbers = [int(item.species[:9]) for item in items if item.event == "speciation"]
        if items and min(numbers, default=lowest_inner) >= lowest_inner:
            return Leaf(label[:start], items)
    return Leaf(label, [])
