"""The tags in a node's NHX or BEAST-style comments, read and written."""

import re
from collections.abc import Iterable, Mapping
from urllib.parse import unquote

from reconbench.trees.routes import Hop, Route, Stem

ARRIVAL, HOPS, STEM, ROOTED = "Arrival", "Hops", "Stem", "Rooted"
NAME, WEIGHT, OPTIMA = "TreeName", "TreeWeight", "TreeOptima"  # at the root
OWN = ARRIVAL, HOPS, STEM, ROOTED, NAME, WEIGHT, OPTIMA

_UNSTATED = "?"
_UNSAFE_IN_TAG = re.compile(r"""[\x00-\x20\x7f%:=,;()\[\]{}'"]""")
_UNSAFE_IN_ROUTE = re.compile(r"[%@>|?]")
_COMMENT = re.compile(r"\[&(&NHX)?([^\]]*)")
_BEAST_TAG = re.compile(r'([^,=]+)=(\{[^}]*\}|"[^"]*"|[^,]*)')


def parse_tags(comments: str) -> dict[str, str]:
    tags = {}
    for nhx, body in _COMMENT.findall(comments):
        if nhx:
            pairs = (field.partition("=") for field in body.split(":") if "=" in field)
            tags.update({unquote(key.strip()): unquote(value.strip()) for key, _, value in pairs})
        else:
            tags.update({key.strip(): value.strip('" ') for key, value in _BEAST_TAG.findall(body)})
    return tags


def _escaped(text: str, unsafe: re.Pattern[str] = _UNSAFE_IN_TAG) -> str:
    return unsafe.sub(lambda found: f"%{ord(found[0]):02X}", text)


def nhx_comment(tags: Mapping[str, str]) -> str:
    fields = "".join(f":{_escaped(key)}={_escaped(value)}" for key, value in tags.items())
    return f"[&&NHX{fields}]" if fields else ""


def name_tags(name: str, weight: float | None) -> dict[str, str]:
    tags = {}
    if name:
        tags[NAME] = name
    if weight is not None:
        tags[WEIGHT] = repr(weight)
    return tags


def _in_route(species: str) -> str:
    return _escaped(species, _UNSAFE_IN_ROUTE) or _UNSTATED


def _from_route(text: str) -> str:
    return "" if text == _UNSTATED else unquote(text)


def transfer_tag(donor: str, recipient: str) -> str:
    """The value of H=, as GeneRax writes it on the node that branches."""
    return f"Y@{_in_route(donor)}@{_in_route(recipient)}" if recipient else "Y"


def transfer_ends(value: str) -> list[str]:
    """The donor and the recipient in the value of H=, as far as it has them."""
    return list(map(_from_route, value.split("@")[1:]))


def _hop_texts(hops: Iterable[Hop]) -> list[str]:
    return [">".join(map(_in_route, hop)) for hop in hops]


def _hops_in(texts: Iterable[str]) -> tuple[Hop, ...]:
    ends = (text.partition(">") for text in texts if text)
    return tuple(Hop(_from_route(donor), _from_route(recipient)) for donor, _, recipient in ends)


def route_tags(route: Route) -> dict[str, str]:
    tags = {} if route.arrival is None else {ARRIVAL: _in_route(route.arrival)}
    if route.hops:
        tags[HOPS] = "|".join(_hop_texts(route.hops))
    if route.stem:
        tags[STEM] = "|".join([_in_route(route.stem.origin), *_hop_texts(route.stem.hops)])
    return tags


def route_in_tags(tags: Mapping[str, object]) -> Route:
    """Read what `route_tags` writes, such as `Arrival=b:Hops=b>c|c>d`, or `Stem=ab|b>c`."""
    arrival = _from_route(str(tags[ARRIVAL])) if ARRIVAL in tags else None
    origin, *stem_hops = str(tags.get(STEM, "")).split("|")
    stem = Stem(_from_route(origin), _hops_in(stem_hops)) if origin else None
    return Route(arrival, _hops_in(str(tags.get(HOPS, "")).split("|")), stem=stem)
