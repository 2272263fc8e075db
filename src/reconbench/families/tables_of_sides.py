"""Giving each table of events to the side that it belongs to."""

from collections.abc import Mapping, Sequence
from itertools import islice

from reconbench.advice import OptionAdvice
from reconbench.errors import InputError, collected_notices, some_of
from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Listing

_TRIED = 5  # families of a side, in asking whether a table fits it


def by_side(given: Sequence[str], sides: Sequence[str]) -> dict[str, str]:
    """From `FILE` and `NAME=FILE`, by the side's name. A plain file is under ""."""
    tables: dict[str, str] = {}
    for text in given:
        side = max((name for name in sides if text.startswith(f"{name}=")), key=len, default="")
        if side in tables:
            raise InputError(
                "two files are given for the same side.",
                f"Write NAME=FILE for each, where NAME is one of {some_of(sides)}.",
            )
        tables[side] = text.removeprefix(f"{side}=") if side else text
    return tables


def _is_bare_and_fits(reader: FamilyReader, listing: Listing, table: str) -> bool:
    """Whether it has no events of its own. Raises if the table does not fit its trees."""
    with collected_notices():
        sources = reader.with_events(listing, table).sources
        listed = [s for s in sources if s.events and s.events_of is not None] or sources
        errors = []
        for source in islice(listed, _TRIED):
            try:
                reader.trees(source)
            except InputError as error:
                errors.append(error)
            else:
                return not any(tree.has_events for tree in reader.trees(source._replace(events="")))
    raise errors[0]


def _side_that_takes(reader: FamilyReader, sides: Mapping[str, Listing], table: str) -> str:
    is_bare, errors = {}, []
    for name, listing in sides.items():
        try:
            is_bare[name] = _is_bare_and_fits(reader, listing, table)
        except InputError as error:
            errors.append(error)
    fitting = [name for name in is_bare if is_bare[name]] or list(is_bare)
    if not fitting:
        raise errors[-1] if errors else InputError("each side has its table already.", place=table)
    if len(fitting) > 1:
        raise InputError(
            f"could be the table of events of any of {some_of(fitting)}.",
            OptionAdvice(
                "Say whose it is with {} NAME=TABLE.",
                ("--events",),
                in_python=f"Say whose it is, as in events={{{fitting[0]!r}: table}}.",
            ),
            place=table,
        )
    return fitting[0]


def with_tables(
    reader: FamilyReader, sides: Mapping[str, Listing], tables: Mapping[str, str]
) -> dict[str, Listing]:
    """The table under "" goes to the one side that can take it, one without events first."""
    if unknown := sorted(tables.keys() - {"", *sides}):
        raise InputError(
            f"a table of events is given for {some_of(unknown)}, which is no side.",
            f"Choose from {some_of(list(sides))}.",
        )
    named = {side: table for side, table in tables.items() if side}
    if "" in tables:
        free = {name: listing for name, listing in sides.items() if name not in named}
        only = next(iter(free)) if len(free) == 1 else ""
        named[only or _side_that_takes(reader, free, tables[""])] = tables[""]
    return {
        name: reader.with_events(listing, named[name]) if name in named else listing
        for name, listing in sides.items()
    }
