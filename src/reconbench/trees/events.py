"""The kinds of event that label inner nodes."""

NO_EVENT, SPECIATION, DUPLICATION, TRANSFER = range(4)

# Every tree's `event_names` begins with these; further kinds follow.
EVENT_NAMES = ("", "speciation", "duplication", "transfer")

# Lower-case words that stand for an event in a node's name or in a tag.
EVENT_WORDS = {
    "speciation": SPECIATION,
    "spec": SPECIATION,
    "s": SPECIATION,
    "duplication": DUPLICATION,
    "dup": DUPLICATION,
    "d": DUPLICATION,
    "transfer": TRANSFER,
}
