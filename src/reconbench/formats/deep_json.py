"""JSON of any depth. The standard parser recurses, so a deep tree would overflow the stack."""

import json
import re
from typing import Any

from reconbench.errors import InputError
from reconbench.formats.text import place

_SCALAR = rb'"(?:[^"\\]|\\.)*+"|[\w.+-]++'
# What follows a comma or an opening bracket: perhaps a key, then a scalar or another bracket.
_ENTRY = re.compile(rb'\s*+(?:("(?:[^"\\]|\\.)*+")\s*+:\s*+)?+(?:([\[{])|(%b))' % _SCALAR)
_AFTER = re.compile(rb"\s*+([,\]}]|\Z)")


def parse_json(data: bytes, source: str) -> Any:
    whole: list[Any] = []
    opened: list[Any] = [whole]
    at, wants_entry = 0, True
    try:
        while True:
            holder, entry = opened[-1], _ENTRY.match(data, at) if wants_entry else None
            if entry and bool(entry[1]) == isinstance(holder, dict):
                value = json.loads(entry[3]) if entry[3] else {} if entry[2] == b"{" else []
                holder.update({json.loads(entry[1]): value}) if entry[1] else holder.append(value)
                opened += [value] if entry[2] else []
                at, wants_entry = entry.end(), bool(entry[2])
                continue
            mark = _AFTER.match(data, at)
            closes = b"" if holder is whole else b"}" if isinstance(holder, dict) else b"]"
            if mark and mark[1] == closes and not (wants_entry and holder):
                if opened.pop() is whole:
                    return whole[0]
            elif not mark or mark[1] != b"," or wants_entry or holder is whole:
                raise ValueError
            at, wants_entry = mark.end(), mark[1] == b","
    except (ValueError, IndexError):
        raise InputError(
            "not valid JSON.", "Is it cut off?", place=f"{source}, {place(data, at)}"
        ) from None
