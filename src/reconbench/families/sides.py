"""Pairing the families of two inputs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from reconbench.errors import InputError, counted, remark, some_of
from reconbench.families.names import FAMILY, in_natural_order
from reconbench.families.pairing import (
    Affixes,
    AmbiguousNamesError,
    NamePairs,
    pair_names,
    refuse_several_forms,
)
from reconbench.families.sources import Listing, Source
from reconbench.families.splitting import TAKE_AS_FAMILIES, TAKE_AS_SAMPLES

Leaves = Callable[[Source], list[str]]


def _shown(source: Source) -> str:
    return source.name if source.positions or source.program else Path(source.files[0]).name


def _form(affixes: Affixes, sources: Sequence[Source]) -> str:
    """As a pattern would have it, with what a file's name has beyond its stem."""
    source = next(one for one in sources if affixes.inside(one.name))
    file_name = Path(source.files[0]).name
    if source.positions or source.name not in file_name:
        return str(affixes)
    return file_name.replace(source.name, str(affixes), 1)


def by_name(first: Sequence[Source], second: Listing) -> NamePairs:
    """By their names. Their aliases serve where they pair more."""
    own, theirs = ([source.name for source in side] for side in (first, second.sources))
    try:
        pairs = pair_names(own, theirs)
    except AmbiguousNamesError as error:
        forms = sorted(_form(affixes, second.sources) for affixes in error.forms)
        raise refuse_several_forms(second.place, forms) from None
    if len(pairs.partners) == min(len(own), len(theirs)):
        return pairs
    called = {source.alias: source.name for source in second.sources if source.alias}
    called |= {name: name for name in theirs}
    partners = {
        source.name: partner
        for source in first
        if (partner := called.get(source.name) or called.get(source.alias))
    }
    is_better = len(set(partners.values())) == len(partners) > len(pairs.partners)
    return NamePairs(partners) if is_better else pairs


def _by_position(first: Listing, second: Listing, leaves: Leaves) -> dict[str, str]:
    """A shell lists OG10 before OG2 and a person after it, so both orders are tried."""
    unnamed = first if first.sources[0].is_unnamed else second
    advice = f"Give each tree its family's name, or use a folder or a pattern with {FAMILY}."
    if len(first.sources) != len(second.sources):
        raise InputError(
            f"its trees have no names, so they pair by position, but {first.place} has "
            f"{counted(len(first.sources), 'family', 'families')} and {second.place} has "
            f"{len(second.sources):,}.",
            advice,
            TAKE_AS_FAMILIES if min(len(first.sources), len(second.sources)) == 1 else "",
            TAKE_AS_SAMPLES if min(len(first.sources), len(second.sources)) == 1 else "",
            place=unnamed.place,
        )

    def natural(sources: list[Source]) -> list[Source]:
        return (
            sources
            if sources[0].positions
            else sorted(sources, key=lambda s: in_natural_order(s.name))
        )

    orders = {
        frozenset(zip(own, theirs, strict=True))
        for own, theirs in (
            (first.sources, second.sources),
            map(natural, (first.sources, second.sources)),
        )
    }
    fitting = [order for order in orders if all(leaves(a) == leaves(b) for a, b in order)]
    if len(fitting) != 1:
        why = "their order is not clear" if fitting else "their leaves do not agree in that order"
        raise InputError(
            f"its trees have no names, and cannot be paired by position, since {why}.",
            advice,
            place=unnamed.place,
        )
    return {own.name: theirs.name for own, theirs in fitting[0]}


def paired_sources(first: Listing, second: Listing, leaves: Leaves) -> dict[str, Source]:
    """The second side's source for each family of the first that it has. Says what it paired."""
    theirs = {source.name: source for source in second.sources}
    families = [source.name for source in first.sources]
    if first.sources[0].is_unnamed or second.sources[0].is_unnamed:
        partners, how = _by_position(first, second, leaves), ", by position"
    elif len(families) == len(theirs) == 1 and not (first.sources[0].positions):
        partners, how = {families[0]: second.sources[0].name}, ""
    else:
        partners, _, affixes = by_name(first.sources, second)
        if not partners:
            raise InputError(
                f"nothing here has a tree and the name of a family, such as "
                f"{some_of(families, 3)}. It has {some_of(list(theirs), 3)}.",
                f"Give a pattern with {FAMILY}, or check the names.",
                TAKE_AS_FAMILIES if len(theirs) == 1 else "",
                place=second.place,
            )
        form = _form(affixes, [theirs[name] for name in partners.values()])
        how = "" if form == FAMILY or second.sources[0].program else f", as {form}"
    said = f"paired {len(partners):,} of {counted(len(families), 'family', 'families')}{how}."
    if missing := [family for family in families if family not in partners]:
        said += f" It has no tree for {some_of(missing, 3)}."
    taken = set(partners.values())
    if spare := [_shown(source) for name, source in theirs.items() if name not in taken]:
        said += f" No family is left for {some_of(spare, 3)}."
    remark(said, place=second.place)
    return {family: theirs[partners[family]] for family in families if family in partners}
