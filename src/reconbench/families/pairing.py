"""Which name on one side belongs to which name on the other."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from reconbench.errors import InputError, some_of
from reconbench.families.names import FAMILY

_SEPARATORS, _DIGITS = re.compile(r"[\W_]+"), re.compile(r"\d+")
_MOST_WORDS = 12  # of an affix
_STARTS_WITH_NUMBER = re.compile(r"[\W_]+\d+(?![^\W_])")


class Affixes(NamedTuple):
    """What the names of one side have around their families' names."""

    prefix: str = ""
    suffix: str = ""

    def inside(self, name: str) -> str:
        """The family's name, or "" if this name lacks them."""
        fits = name.startswith(self.prefix) and name.endswith(self.suffix)
        return name[len(self.prefix) : len(name) - len(self.suffix)] if fits else ""

    def __str__(self) -> str:
        return f"{self.prefix}{FAMILY}{self.suffix}"


class NamePairs(NamedTuple):
    """`partners` maps names of the first side to those of the second."""

    partners: dict[str, str]
    first: Affixes = Affixes()
    second: Affixes = Affixes()


def _shared_affixes(names: Collection[str], least: int) -> list[Affixes]:
    """Those that at least so many of the names have. They end where a word does."""
    prefixes, suffixes = Counter[str](), Counter[str]()
    for name in names:
        gaps = [found.span() for found in _SEPARATORS.finditer(name)]
        prefixes.update(name[:end] for _, end in gaps[:_MOST_WORDS])
        suffixes.update(name[start:] for start, _ in gaps[-_MOST_WORDS:])
    starts = [text for text, count in prefixes.items() if count >= least]
    # A number belongs to the name before it: f_1_2 is not f_1.
    ends = [t for t, n in suffixes.items() if n >= least and not _STARTS_WITH_NUMBER.match(t)]
    return [Affixes(start, end) for start in ("", *starts) for end in ("", *ends)]


def differ_in_numbers_only(one: str, other: str) -> bool:
    """As OG1 and OG10 do, which are two families whatever stands around them."""
    return one != other and _DIGITS.sub("0", one) == _DIGITS.sub("0", other)


def _loses_identity(first: Affixes, second: Affixes, families: Collection[str]) -> bool:
    """Whether the words that would be dropped are what tells two families apart."""
    for one, other in zip(first, second, strict=True):
        if differ_in_numbers_only(one, other):
            return True
        has_number = one and other and one != other and _DIGITS.search(one + other)
        if has_number and all(map(str.isdecimal, families)):
            return True
    return False


def _readings(names: Sequence[str], taken: Collection[str]) -> list[tuple[Affixes, dict[str, str]]]:
    """Where some names are equal already, all must share an affix; else half of them must."""
    least = len(names) if taken else (len(names) + 1) // 2
    free = [name for name in names if name not in taken]
    return [
        (affixes, {key: name for name in free if (key := affixes.inside(name))})
        for affixes in _shared_affixes(names, least)
    ]


def _by_affixes(
    first: Sequence[str], second: Sequence[str], equal: set[str]
) -> Iterator[NamePairs]:
    theirs = _readings(second, equal)
    for own_affixes, own in _readings(first, equal):
        for other_affixes, other in theirs:
            keys = own.keys() & other.keys()
            if keys and not _loses_identity(own_affixes, other_affixes, keys):
                yield NamePairs({own[key]: other[key] for key in keys}, own_affixes, other_affixes)


def _rivals(names: Sequence[str], paired: Collection[str], affixes: Affixes) -> Counter[Affixes]:
    """The other ways in which names that were left over hold those of paired families."""
    families, found = set(map(affixes.inside, paired)), Counter[Affixes]()
    for name in set(names).difference(paired):
        found.update(one for one in _shared_affixes([name], 1) if one.inside(name) in families)
    return found


def refuse_several_forms(place: str, forms: Sequence[object]) -> InputError:
    return InputError(
        f"a family has several files of trees, such as {some_of(list(map(str, forms)))}.",
        f"Say which with a pattern, as in '{place.rstrip('/')}/{forms[0]}'.",
        place=place,
    )


class AmbiguousNamesError(Exception):
    """The second side has each family under two forms of name."""

    def __init__(self, forms: list[Affixes]) -> None:
        self.forms = forms


def pair_names(first: Sequence[str], second: Sequence[str]) -> NamePairs:
    """Equal names pair first. The others pair if they are equal without their sides' affixes."""
    equal = set(first).intersection(second)
    pairs = NamePairs({})
    if len(equal) < min(len(first), len(second)):
        pairs = min(
            _by_affixes(first, second, equal),
            key=lambda one: (-len(one.partners), len(f"{one.first}{one.second}"), one[1:]),
            default=pairs,
        )
    if pairs.partners:
        rivals = _rivals(second, [*pairs.partners.values()], pairs.second)
        if rivals and 2 * max(rivals.values()) > len(pairs.partners):
            raise AmbiguousNamesError([pairs.second, rivals.most_common(1)[0][0]])
    if not equal and not pairs.partners and len(first) == len(second) == 1:
        is_other_family = differ_in_numbers_only(first[0], second[0])
        return NamePairs({} if is_other_family else {first[0]: second[0]})
    return pairs._replace(partners=pairs.partners | {name: name for name in equal})
