"""The labels of ALE and AleRax, which list the events on each branch.

| label | undated ALE: own event first, then upwards | AleRax and dated ALE: downwards, own last |
| `.7` | a speciation in 7 | the same |
| `.D@7`, `.T@7->b` | a duplication; a transfer, whose second child arrives | AleRax alone |
| `D@slice|7`, `T@slice|7`, `.T@slice|7` | | dated: a duplication; a copy leaves; the gene leaves |
| `@slice|7`, `Tb@slice|7` | | dated: the gene comes back in 7; a copy of it does |
"""

import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from reconbench.trees.routes import OUTSIDE

_MOST_DOTS_TRIED = 64
_KEPT_LABELS = 2**15  # the families of one species tree share many
_DOT, _ITEM_START = re.compile(r"\."), re.compile("[.@]")


class Item(NamedTuple):
    """An event of a label. A transfer has `to`; either end may be OUTSIDE."""

    event: str
    species: str
    to: str = ""


Items = tuple[Item, ...]
Parser = Callable[[str], Items | None]  # gives the items from the top, or None


@lru_cache(8)
def ale_parser(names: tuple[str, ...] = (), *, dated: bool = False) -> Parser:
    """Without the species' `names`, inner species are numbers and no name has a dot."""
    known = "|".join(map(re.escape, sorted(filter(None, names), key=len, reverse=True)))
    name = f"(?:{known}|-1)" if known else r"(?:(?!->)[^.@])+"
    inner = name if known else r"\d+"
    item = re.compile(
        rf"(\.T|Tb|[TD]|)@-?\d+\|({name})()|\.({name})" if dated else
        rf"\.([DT])@({name})(?:->({name}))?(?=\.|\Z)|\.({inner})(?=\.|\Z)"
    )  # fmt: skip

    @lru_cache(_KEPT_LABELS)
    def parse(label: str) -> Items | None:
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
        return None if at < len(label) else tuple(items if dated else reversed(items))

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

    def parse(label: str) -> Items | None:
        items: list[Item] = []
        at = 0
        while at < len(label):
            if label.startswith(".D@", at):  # only a node's own event can be a duplication
                return (*items, Item("duplication", label[at + 3 :]))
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
        is_whole = all(item.species and "@" not in item.species for item in items)
        return tuple(items) if is_whole else None

    return parse


class LabelledBranch(NamedTuple):
    """The events on a branch from the top, and the gene at its end if that is a leaf."""

    name: str
    items: Items = ()


def leaf_reader(
    parse: Parser, daughters: Mapping[str, Collection[str]], *, dated: bool
) -> Callable[[str, Item, bool], LabelledBranch]:
    """A gene's name may end in `.1` too, so take the split whose events lead up to its parent."""

    @lru_cache(_KEPT_LABELS)
    def splits(ending: str, species: str) -> list[tuple[int, Items, str]]:
        """Where a label's ending can be cut so that its events lead down to the gene's species.

        Each comes with the species in which the branch would begin. The fewest events come first.
        """
        found = []
        for start in (len(ending), *reversed(_starts(_ITEM_START, ending))):
            items, at = parse(ending[start:]), species
            for item in reversed(items or ()):
                if not (item.to == at if item.to else at in daughters.get(item.species, ())):
                    items = None
                    break
                at = item.species
            if items is not None:
                found.append((start, items, at))
        return found

    def read_leaf(label: str, above: Item, is_last: bool) -> LabelledBranch:
        entered: Collection[str]
        if above.event == "speciation":
            entered = daughters.get(above.species, ())
        elif dated:
            entered = above.species, above.to
        else:
            entered = (above.to if above.to and is_last else above.species,)
        first = _ITEM_START.search(label, 1)
        stem = first.start() if first else len(label)
        for start, items, top in splits(label[stem:], label.partition("_")[0]):
            fitting = LabelledBranch(label[: stem + start], items)
            if top in entered and "@" not in fitting.name:
                break
        return fitting

    return read_leaf


def leaf_by_numbers(label: str, parse: Parser, lowest_inner: int) -> LabelledBranch:
    """With no species tree: an ending such as `.7` is an event if 7 can be an inner species."""
    for start in _starts(_DOT, label, 1):
        items = parse(label[start:]) or ()
        numbers = [int(item.species[:9]) for item in items if item.event == "speciation"]
        if items and min(numbers, default=lowest_inner) >= lowest_inner:
            return LabelledBranch(label[:start], items)
    return LabelledBranch(label)
