"""What the names and NHX tags of scanned nodes say about events and species, compiled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.base.kernels import inline, kernel, to_int
from reconbench.formats.scanner import (
    CLOSE_COMMENT,
    COLON,
    COMMA,
    DOUBLE_QUOTE,
    END_NODE,
    EQUALS,
    FIRST_NODE,
    LOWER_CASE,
    NINE,
    OPEN_COMMENT,
    SPACE,
    Bytes,
    Ints,
    Scan,
    skip_digits,
)
from reconbench.trees.events import DUPLICATION, EVENT_WORDS, NO_EVENT, SPECIATION
from reconbench.trees.tags import ARRIVAL, HOPS, ROOTED, STEM

# A node's marks: what it says beyond its event and species.
NHX = 1 << 0
SPECIES = 1 << 1
ESCAPED_SPECIES = 1 << 2
LEAF_TAXON = 1 << 3  # T= on a leaf
SAYS_SPECIATION = 1 << 4
SAYS_EVENT = 1 << 5  # an event other than a speciation
OTHER_EVENT = 1 << 6  # Ev= holds a word that is not known here
UNDECIDED = 1 << 7  # D=?
DUBIOUS = 1 << 8  # DD=Y
TRANSFERRED = 1 << 9  # H=Y
NOT_TRANSFERRED = 1 << 10  # H=N
LOSS = 1 << 11  # a leaf whose name ends in NOTUNG's *LOST
NOTUNG = 1 << 12  # Nset=
DECIMALS = 1 << 13  # a leaf that looks like the second half of the length `0,25`
ROUTE = 1 << 14  # our own Arrival=, Hops= or Stem=
UNROOTED = 1 << 15  # our own Rooted=N
ODD_NAME = 1 << 16  # looks like an event, or on a leaf like a loss, and is not understood
ODD_TAG = 1 << 17  # a tag that looks like an event, and is not understood

LOSS_LIKE = ("loss", "losses", "lost", "extinct", "rtransf", "rgc")
EVENT_LIKE = (
    *("duplication", "duplications", "dup", "dupl", "speciation", "speciations", "transfer"),
    *("transfers", "trans", "hgt", "lgt", "loss", "losses", "lost"),
)

_NHX_START = np.frombuffer(b"[&&NHX", np.uint8)
_LOSS_END = np.frombuffer(b"*LOST", np.uint8)
_PERCENT, _AT_SIGN, _QUESTION_MARK, _AMPERSAND, _LETTER_A, _LETTER_Z = b"%@?&az"
_STARTS_LOSS, _ENDS_LOSS = np.zeros((2, 256), np.bool_)
for _word in LOSS_LIKE:
    _STARTS_LOSS[list((_word[0] + _word[0].upper()).encode())] = True
    _ENDS_LOSS[list((_word[-1] + _word[-1].upper()).encode())] = True
_LONGEST_WORD = 12


def _code(word: str) -> int:
    """The same number as the kernel `_word_code` gives, for the constants below."""
    return sum((ord(letter) & 31) << 5 * place for place, letter in enumerate(word))


_D, _DD, _H, _S, _T, _NSET = map(_code, ("D", "DD", "H", "S", "T", "Nset"))
_SPECIES, _ARRIVAL, _HOPS, _STEM, _ROOTED = map(_code, ("species", ARRIVAL, HOPS, STEM, ROOTED))
_LOSS_LIKE = np.array([_code(word) for word in LOSS_LIKE])
_EVENT_LIKE = np.array([_code(word) for word in EVENT_LIKE])
_LABEL_LIKE = np.array([_code(word) for word in (*EVENT_LIKE, "sl", "tl", "dl", "spec", "spe")])
EVENT_KEYS = ("ev", "event", "evoltype")
_EVENT_KEYS = np.array([_code(key) for key in EVENT_KEYS])
_YES = np.array([_code(word) for word in ("y", "yes", "t", "true")])
_NO = np.array([_code(word) for word in ("n", "no", "f", "false")])
_EVENT_WORDS = np.array([_code(word) for word in EVENT_WORDS])
_EVENT_OF_WORD = np.array([*EVENT_WORDS.values(), NO_EVENT])


class Annotations(NamedTuple):
    event: Ints
    marks: Ints
    species_spans: Ints  # where each node's S= is in the scan's comments
    taxon_spans: Ints  # the same for T=
    tree_marks: Ints  # the union of the marks of each tree


def annotate(scan: Scan) -> Annotations:
    nodes = len(scan.parent)
    found = Annotations(
        event=np.zeros(nodes, np.int32),
        marks=np.zeros(nodes, np.int32),
        species_spans=np.zeros((nodes, 2), np.int32),
        taxon_spans=np.zeros((nodes, 2), np.int32),
        tree_marks=np.zeros(len(scan.trees) - 1, np.int32),
    )
    _annotate(*scan, *found)
    return found


@kernel
def _annotate(
    parent: Ints,
    names: Bytes,
    name_spans: Ints,
    quoted: NDArray[np.bool_],
    lengths: Bytes,
    length_spans: Ints,
    comments: Bytes,
    comment_spans: Ints,
    trees: Ints,
    events: Ints,
    node_marks: Ints,
    species_spans: Ints,
    taxon_spans: Ints,
    tree_marks: Ints,
) -> None:
    """Fill the arrays of `Annotations` from those of a `Scan`, which come first.

    An inner node's event is read from its tags, or else from its unquoted name. Anything rarer
    only sets a mark, and `programs/dialects.py` deals with it in Python. Words are compared as
    the numbers that `_word_code` gives, so no string is ever built.
    """
    for tree in range(len(tree_marks)):
        first = trees[tree, FIRST_NODE]
        for node in range(first, trees[tree, END_NODE]):
            if _says_nothing(parent, names, name_spans, comment_spans, first, node):
                continue
            event, marks = NO_EVENT, 0
            start, end = _span(comment_spans, node)
            if end > start:
                event, marks = _read_tags(comments, start, end, node, species_spans, taxon_spans)
            start, end = _span(name_spans, node)
            if node > first and parent[node - 1] == node - first:
                marks &= ~LEAF_TAXON
                if end > start and not (event or quoted[node] or marks & (OTHER_EVENT | UNDECIDED)):
                    event = _event_of(_word_code(names, start, end))
                    if not event and _has_word(names, start, end, _LABEL_LIKE):
                        marks |= ODD_NAME
                if event:
                    events[node] = event
                    marks |= SAYS_SPECIATION if event == SPECIATION else SAYS_EVENT
            else:
                marks &= ~(OTHER_EVENT | UNDECIDED | DUBIOUS)
                if _holds(names, end - len(_LOSS_END), start, end, _LOSS_END) and not quoted[node]:
                    marks |= LOSS
                elif not quoted[node] and _has_word(names, start, end, _LOSS_LIKE):
                    marks |= ODD_NAME
                if node > first and length_spans[node, 1] == 0 and _is_digits(names, start, end):
                    start, end = _span(length_spans, node - 1)
                    marks |= DECIMALS if _is_digits(lengths, start, end) else 0
            if marks:
                node_marks[node] = marks
                tree_marks[tree] |= marks


@inline
def _says_nothing(
    parent: Ints, names: Bytes, name_spans: Ints, comment_spans: Ints, first: int, node: int
) -> bool:
    """A quick test that lets most nodes of plain Newick be skipped. It avoids branching."""
    start, end = _span(name_spans, node)
    is_inner = (node > first) & (parent[node - 1] == node - first)
    odd_name = is_inner | _ENDS_LOSS[names[end - 1]] | _STARTS_LOSS[names[start]]
    odd_name |= names[start] <= NINE
    return (comment_spans[node, 1] == 0) & ((end == start) | (not odd_name))


@inline
def _read_tags(
    text: Bytes, at: int, end: int, node: int, species_spans: Ints, taxon_spans: Ints
) -> tuple[int, int]:
    """A node's event and marks. Where tags disagree, the rarer event wins.

    NHX separates its tags with colons. BEAST uses commas, and of its tags only those for events
    and species are read. The spans of the node's species and taxon are stored on the way.
    """
    event, marks, separator = NO_EVENT, 0, 0
    while at < end:
        starts_tag = text[at] == separator
        if text[at] == OPEN_COMMENT:
            separator = 0
            if _holds(text, at, at, end, _NHX_START):
                separator = to_int(COLON)
                marks |= NHX
            elif at + 2 < end and text[at + 1] == _AMPERSAND != text[at + 2]:
                separator, starts_tag = to_int(COMMA), True
                at += 1
        at += 1
        if not starts_tag:
            continue
        key_start, key_end, at = _field(text, at, end, to_int(EQUALS), separator)
        if at == end or text[at] != EQUALS:
            continue
        start, stop, at = _field(text, at + 1, end, separator, separator)
        if stop == start or (key_end - key_start == 1 and text[key_start] & LOWER_CASE):
            continue
        key, value = _word_code(text, key_start, key_end), _word_code(text, start, stop)
        if separator == COMMA and key in (_T, _D, _H):
            continue
        if key == _S or (key == _SPECIES and not marks & SPECIES):
            species_spans[node, 0], species_spans[node, 1] = start, stop
            marks |= SPECIES
            for index in range(start, stop):
                marks |= ESCAPED_SPECIES if text[index] == _PERCENT else 0
        elif key == _T:
            taxon_spans[node, 0], taxon_spans[node, 1] = start, stop
            marks |= LEAF_TAXON
        elif key == _D:
            if _place(value, _YES) >= 0:
                event = max(event, DUPLICATION)
            elif _place(value, _NO) >= 0:
                event = max(event, SPECIATION)
            elif text[start] == _QUESTION_MARK:
                marks |= UNDECIDED
            else:
                marks |= ODD_TAG
        elif key == _DD and _place(value, _YES) >= 0:
            event = max(event, DUPLICATION)
            marks |= DUBIOUS
        elif key == _H:
            if start + 1 < stop and text[start + 1] == _AT_SIGN:
                value = _word_code(text, start, start + 1)
            marks |= TRANSFERRED if _place(value, _YES) >= 0 else 0
            marks |= NOT_TRANSFERRED if _place(value, _NO) >= 0 else 0
            marks |= 0 if marks & (TRANSFERRED | NOT_TRANSFERRED) else ODD_TAG
        elif key == _NSET:
            marks |= NOTUNG
        elif _place(key, _EVENT_KEYS) >= 0:
            named = _event_of(value)
            event = max(event, named)
            marks |= 0 if named else OTHER_EVENT
        elif key in (_ARRIVAL, _HOPS, _STEM):
            marks |= ROUTE
        elif key == _ROOTED:
            marks |= UNROOTED if _place(value, _NO) >= 0 else 0
        elif _place(key, _EVENT_LIKE) >= 0 or _place(value, _EVENT_LIKE) >= 0:
            marks |= ODD_TAG
    return event, marks


@inline
def _span(spans: Ints, node: int) -> tuple[int, int]:
    return to_int(spans[node, 0]), to_int(spans[node, 1])


@inline
def _field(text: Bytes, at: int, end: int, own_end: int, tag_end: int) -> tuple[int, int, int]:
    """The span of a tag's key or value without blanks, and the offset of the byte that ends it."""
    start = at
    while at < end:
        byte = text[np.uint64(at)]
        if (byte == own_end) | (byte == tag_end) | (byte == CLOSE_COMMENT):
            break
        at += 1
    stop = at
    while start < stop and (text[start] <= SPACE or text[start] == DOUBLE_QUOTE):
        start += 1
    while start < stop and (text[stop - 1] <= SPACE or text[stop - 1] == DOUBLE_QUOTE):
        stop -= 1
    return start, stop, at


@inline
def _word_code(text: Bytes, start: int, end: int) -> int:
    """A short word as a number, with five bits a letter and no case. Any other text gives -1."""
    if end - start > _LONGEST_WORD:
        return -1
    code = 0
    for place in range(end - start):
        letter = text[start + place] | LOWER_CASE
        if not _LETTER_A <= letter <= _LETTER_Z:
            return -1
        code |= to_int(letter & 31) << 5 * place
    return code


@inline
def _has_word(text: Bytes, start: int, end: int, codes: NDArray[np.int64]) -> bool:
    """Whether the letters that begin the span, or those that end it, are one of these words."""
    first, last = start, end
    while first < end and _LETTER_A <= text[first] | LOWER_CASE <= _LETTER_Z:
        first += 1
    while last > start and _LETTER_A <= text[last - 1] | LOWER_CASE <= _LETTER_Z:
        last -= 1
    leading, trailing = _word_code(text, start, first), _word_code(text, last, end)
    return _place(leading, codes) >= 0 or _place(trailing, codes) >= 0


@inline
def _place(code: int, codes: NDArray[np.int64]) -> int:
    """The index of a code among the codes, or -1."""
    for place in range(len(codes)):
        if codes[place] == code:
            return place
    return -1


@inline
def _event_of(code: int) -> int:
    # An unknown word gives the index -1, where the table has NO_EVENT.
    return _EVENT_OF_WORD[_place(code, _EVENT_WORDS)]


@inline
def _holds(text: Bytes, at: int, start: int, end: int, word: Bytes) -> bool:
    """Whether the word stands at `at`, inside the span."""
    if at < start or at + len(word) > end:
        return False
    matched = 0
    while matched < len(word) and text[at + matched] == word[matched]:
        matched += 1
    return matched == len(word)


@inline
def _is_digits(text: Bytes, start: int, end: int) -> bool:
    return end > start and skip_digits(text, start, end) == end
