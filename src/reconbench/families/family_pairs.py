"""Pairing the families of two inputs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from reconbench.base.errors import InputError, counted, remark, some_of
from reconbench.families.name_pairs import (
    Affixes,
    AmbiguousNamesError,
    NamePairs,
    pair_names,
    several_forms_error,
)
from reconbench.families.names import FAMILY, in_natural_order
from reconbench.families.sources import Listing, Source, Splitting
from reconbench.families.splitting import TAKE_AS_FAMILIES, TAKE_AS_SAMPLES

Leaves = Callable[[Source], list[str]]


def _shown(source: Source) -> str:
    if source.positions or source.conventions.program or source.stored or not source.files:
        return source.name
    return Path(source.files[0]).name


def _is_unnamed(listing: Listing) -> bool:
    return listing.sources[0].splitting is Splitting.BY_PLACE


def _form(affixes: Affixes, sources: Sequence[Source]) -> str:
    """The pattern that the files' names follow, such as `{family}_best.nwk`."""
    source = next(one for one in sources if affixes.inside(one.name))
    file_name = Path(source.files[0]).name if source.files else ""
    if source.positions or source.name not in file_name:
        return str(affixes)
    return file_name.replace(source.name, str(affixes), 1)


def check_the_names(listing: Listing) -> str:
    """The advice for an input whose names pair with none of the families."""
    if listing.sources and not listing.sources[0].files:
        return "Check the names."
    return f"Give a pattern with {FAMILY}, or check the names."


def by_name(first: Sequence[Source], second: Listing) -> NamePairs:
    """Pair families by their names, or by their aliases if that pairs more of them."""
    own = [source.name for source in first]
    theirs = second.names
    try:
        pairs = pair_names(own, theirs)
    except AmbiguousNamesError as error:
        forms = sorted(_form(affixes, second.sources) for affixes in error.forms)
        if second.sources[0].files:
            raise several_forms_error(second.place, forms) from None
        raise InputError(
            f"a family is there under several names, such as {some_of(forms)}.",
            "Keep one of them.",
            place=second.place,
        ) from None
    if len(pairs.partners) == min(len(own), len(theirs)):
        return pairs
    called = {source.alias: source.name for source in second.sources if source.alias}
    called |= {name: name for name in theirs}
    partners = {}
    for source in first:
        if partner := called.get(source.name) or called.get(source.alias):
            partners[source.name] = partner
    is_one_to_one = len(set(partners.values())) == len(partners)
    if is_one_to_one and len(partners) > len(pairs.partners):
        return NamePairs(partners)
    return pairs


def _in_natural_order(sources: list[Source]) -> list[Source]:
    """Sort files by their numbers. The trees of one file keep their order."""
    if sources[0].positions:
        return sources
    return sorted(sources, key=lambda source: in_natural_order(source.name))


def _by_position(first: Listing, second: Listing, leaves: Leaves) -> dict[str, str]:
    """Pair unnamed trees in order, and check that each pair has the same leaves.

    A shell lists OG10 before OG2, and a person lists it after OG2, so both orders are tried.
    """
    unnamed = first if _is_unnamed(first) else second
    advice = f"Give each tree its family's name, or use a folder or a pattern with {FAMILY}."
    if len(first.sources) != len(second.sources):
        has_one_family = min(len(first.sources), len(second.sources)) == 1
        raise InputError(
            f"the trees have no names, so they are paired by position, but {first.place} has "
            f"{counted(len(first.sources), 'family', 'families')} and {second.place} has "
            f"{len(second.sources):,}.",
            advice,
            TAKE_AS_FAMILIES if has_one_family else "",
            TAKE_AS_SAMPLES if has_one_family else "",
            place=unnamed.place,
        )
    as_listed = zip(first.sources, second.sources, strict=True)
    natural = zip(_in_natural_order(first.sources), _in_natural_order(second.sources), strict=True)
    orders = {frozenset(as_listed), frozenset(natural)}
    fitting = [order for order in orders if all(leaves(a) == leaves(b) for a, b in order)]
    if len(fitting) != 1:
        why = "their order is not clear" if fitting else "their leaves do not agree in that order"
        raise InputError(
            f"the trees have no names, and cannot be paired by position, since {why}.",
            advice,
            place=unnamed.place,
        )
    return {own.name: theirs.name for own, theirs in fitting[0]}


def _whole_if_one_sample(first: Listing, second: Listing) -> Listing:
    """If no tree of a file has the name of the only family, its trees may be that one's sample."""
    own, theirs = first.sources[0], second.sources[0]
    is_one_file = theirs.positions and not (_is_unnamed(second) or theirs.conventions.program)
    if len(first.sources) > 1 or not is_one_file or by_name([own], second).partners:
        return second
    whole = theirs._replace(name=own.name, positions=(), splitting=Splitting.LISTED_FILE)
    return second._replace(sources=[whole])


def paired_sources(first: Listing, second: Listing, leaves: Leaves) -> dict[str, Source]:
    """The second side's source for each family of the first. A notice says what was paired."""
    second = _whole_if_one_sample(first, second)
    theirs = {source.name: source for source in second.sources}
    families = first.names
    if _is_unnamed(first) or _is_unnamed(second):
        partners = _by_position(first, second, leaves)
        how = ", by position"
    elif len(families) == len(theirs) == 1 and not first.sources[0].positions:
        partners = {families[0]: second.sources[0].name}
        how = ""
    else:
        pairs = by_name(first.sources, second)
        partners = pairs.partners
        if not partners:
            raise InputError(
                f"no tree here has the name of a family, such as {some_of(families, 3)}. The "
                f"trees are called {some_of(list(theirs), 3)}.",
                check_the_names(second),
                TAKE_AS_FAMILIES if len(theirs) == 1 else "",
                place=second.place,
            )
        form = _form(pairs.second, [theirs[name] for name in partners.values()])
        how = "" if form == FAMILY or second.sources[0].conventions.program else f", as {form}"
    said = f"paired {len(partners):,} of {counted(len(families), 'family', 'families')}{how}."
    if missing := [family for family in families if family not in partners]:
        said += f" It has no tree for {some_of(missing, 3)}."
    taken = set(partners.values())
    if spare := [_shown(source) for name, source in theirs.items() if name not in taken]:
        said += f" No family is left for {some_of(spare, 3)}."
    remark(said, place=second.place)
    return {family: theirs[partners[family]] for family in families if family in partners}


def source_called(name: str, listing: Listing) -> Source:
    """The family of an expanded listing that pairs with this name."""
    partners = by_name([Source(name, ("",))], listing).partners
    if name not in partners:
        raise InputError(
            f"the input has no family {name!r}. It has {some_of(listing.names, 3)}.",
            "Check the name.",
            place=listing.place,
        )
    return next(source for source in listing.sources if source.name == partners[name])
