"""The trees of a NEXUS file, read and written."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from reconbench.errors import InputError, notice
from reconbench.formats import scanner
from reconbench.formats.newick import build_trees, scan_or_refuse
from reconbench.formats.scanner import Bytes, Scan, bracket_end, is_quote, quote_end
from reconbench.formats.text import place
from reconbench.kernels import kernel
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

_START = re.compile(rb"\s*(#\s*nexus)?", re.IGNORECASE)
_TOKEN = re.compile(rb"""\s*(?:(\[)|'((?:[^']|'')*+)'|"([^"]*)"|([,=]|[^\s,=\[]+))""")
_ONE_STATE = re.compile(r"\{[^{}]*\}|\([^()]*\)")


@dataclass
class _Block:
    """A TREES block."""

    translation: dict[str, str]
    trees: int = 0
    is_explicit: bool = False  # by TRANSLATE, not by the order of the taxa
    offset: int = 0


@kernel
def _command_end(data: Bytes, at: int) -> int:
    """The offset of the next semicolon outside comments and quotes, or -1."""
    starts_word = True
    while 0 <= at < len(data):
        byte = data[at]
        if byte == scanner.SEMICOLON:
            return at
        if byte == scanner.OPEN_COMMENT:
            at = bracket_end(data, at)
        elif starts_word and is_quote(byte):
            at = quote_end(data, at)
        else:
            at += 1
        starts_word = byte <= scanner.SPACE or byte in (
            scanner.OPEN,
            scanner.CLOSE,
            scanner.COMMA,
            scanner.EQUALS,
            scanner.OPEN_COMMENT,
        )
    return -1


def _tokens(data: bytes, at: int, end: int) -> Iterator[tuple[str, bool, int]]:
    """Each token, whether it was quoted, and the offset after it. Comments are passed over."""
    while found := _TOKEN.match(data, at, end):
        at = found.end()
        if found[1]:
            if (at := bracket_end(scanner.as_array(data), at - 1)) < 0:
                return
        elif found[4]:
            yield found[4].decode(errors="replace"), False, at
        else:
            text = found[3] if found[2] is None else found[2].replace(b"''", b"'")
            yield text.decode(errors="replace"), True, at


def _translation(
    tokens: Iterator[tuple[str, bool, int]], data: bytes, source: str
) -> dict[str, str]:
    entries: list[list[tuple[str, int]]] = [[]]
    for text, quoted, offset in tokens:
        if text == "," and not quoted:
            entries.append([])
        else:
            entries[-1].append((text, offset))
    table: dict[str, str] = {}
    for (key, offset), *words in filter(None, entries):
        if len(words) != 1 or key in table or not words[0][0]:
            raise InputError(
                f"TRANSLATE needs each key once, then one name and a comma, but {key!r} breaks "
                "that.",
                "Quote a name that holds spaces.",
                place=f"{source}, {place(data, offset)}",
            )
        table[key] = words[0][0]
    return table


def _matrix_taxa(tokens: Iterator[tuple[str, bool, int]], data: bytes, layout: bytes) -> list[str]:
    """The rows' names. A row ends with its line if they are interleaved, else after NCHAR."""
    size = re.search(rb"(?i)nchar\s*=\s*(\d{1,12})", layout)
    by_line = not size or re.search(rb"(?i)interleave(?!\s*=\s*no)|continuous|tokens", layout)
    names, due, last = [], 0, 0
    for text, _, offset in tokens:
        starts_line = not last or any(data.find(end, last, offset) >= 0 for end in (b"\n", b"\r"))
        if starts_line if by_line else due <= 0:
            names.append(text)
            due = int(size[1]) if size else 0
        else:
            due -= len(_ONE_STATE.sub("?", text))
        last = offset
    return list(dict.fromkeys(names))


def read_nexus(data: bytes, source: str, events: bool) -> list[Tree]:
    # The trees keep their offsets in a blank copy, so that errors give the file's own lines.
    newick, array = bytearray(b" ") * len(data), scanner.as_array(data)
    blocks: list[_Block] = []
    titles: list[str] = []
    taxa: dict[str, str] = {}
    block, layout = "", b""
    at = start.end() if (start := _START.match(data)) else 0
    while at < len(data):
        end = _command_end(array, at)
        end = len(data) if end < 0 else end
        tokens = _tokens(data, at, end)
        command = next(tokens, ("",))[0].lower()
        if command == "begin":
            block = next(tokens, ("",))[0].lower()
            blocks += [_Block(taxa, offset=at)] if block == "trees" else []
        elif command in ("end", "endblock"):
            block = ""
        elif block in ("data", "characters") and command in ("dimensions", "format"):
            layout += data[at:end]
        elif command == "taxlabels" or (command == "matrix" and layout and not taxa):
            is_matrix = command == "matrix"
            labels = _matrix_taxa(tokens, data, layout) if is_matrix else [t for t, _, _ in tokens]
            taxa = {str(n): label for n, label in enumerate(labels, 1)} | {x: x for x in labels}
        elif block == "trees" and command == "translate":
            blocks[-1].translation = _translation(tokens, data, source)
            blocks[-1].is_explicit = True
        elif block == "trees" and command in ("tree", "utree"):
            title, after = _title(tokens)
            if after is None or not next(_tokens(data, after, end), None):
                raise InputError(
                    "expected `tree name = (...);`.",
                    "Is the file cut off?",
                    place=f"{source}, {place(data, end)}",
                )
            newick[after : end + 1] = data[after : end + 1]
            if command == "utree":
                newick[after - 4 : after] = b"[&U]"
            titles.append(title)
            blocks[-1].trees += 1
        at = end + 1
    scan = scan_or_refuse(bytes(newick), data, source)
    if len(scan.trees) - 1 != len(titles):
        raise InputError(
            "a TREE command does not hold one tree.", "Check its quotes.", place=source
        )
    if block and titles:
        notice(
            "no_end", "the last block has no END.", "Check that the file is complete.", place=source
        )
    return (
        build_trees(_translated(scan, blocks, data, source), source, events, "nexus", titles)
        if titles
        else []
    )


def _title(tokens: Iterator[tuple[str, bool, int]]) -> tuple[str, int | None]:
    """A tree's name, and the offset after its `=`."""
    words: list[str] = []
    for text, quoted, offset in tokens:
        if text == "=" and not quoted:
            return " ".join(words).removeprefix("* "), offset
        words.append(text)
    return "", None


def _translated(scan: Scan, blocks: list[_Block], data: bytes, source: str) -> Scan:
    """Replace the leaves' keys by names. Inner labels are support values, not keys."""
    rows = scan.trees[:-1]
    first, end = rows[:, scanner.FIRST_NODE], rows[:, scanner.END_NODE]
    own = np.arange(end[-1]) - np.repeat(first, end - first)
    is_leaf = (own == 0) | (np.roll(scan.parent[: end[-1]], 1) != own)
    names: list[str] = []
    code = np.zeros(len(scan.name_spans), np.int32)
    done = 0
    for block in filter(lambda block: block.trees, blocks):
        nodes = np.arange(first[done], end[done + block.trees - 1])
        done += block.trees
        known = set(block.translation.values()) if block.is_explicit else ()
        for chosen, table in ((~is_leaf[nodes], {}), (is_leaf[nodes], block.translation)):
            keys, codes = Names(scan.names, scan.name_spans[nodes[chosen]]).codes()
            for key in keys if table and block.is_explicit else ():
                if key.isdecimal() and key not in table and key not in known:
                    raise InputError(
                        f"the TRANSLATE of this block has no name for leaf {key}.",
                        "Add it.",
                        place=f"{source}, {place(data, block.offset)}",
                    )
            code[nodes[chosen]] = codes + len(names)
            names += [table.get(key, key) for key in keys]
    renamed = Names.of(names).take(code)
    return scan._replace(names=renamed.buffer.copy(), name_spans=renamed.spans.copy())


def nexus_lines(trees: Iterable[Tree]) -> Iterator[str]:
    """A TREES block, with the reconciliation in NHX comments."""
    yield "#NEXUS\nBEGIN TREES;"
    for number, tree in enumerate(trees, 1):
        title = (tree.name or f"tree{number}").replace("'", "''")
        text = tree.to_nhx().removeprefix("[&R] ").removeprefix("[&U] ")
        weight = "" if tree.weight is None else f"[&W {tree.weight!r}] "
        yield f"  TREE '{title}' = [&{'R' if tree.rooted else 'U'}] {weight}{text}"
    yield "END;"
