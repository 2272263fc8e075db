"""Small trees for the tests, made without the package's own generators."""

import random

import reconbench as rb

EVENTS = ("speciation", "duplication")


def tree(text):
    (only,) = rb.parse_trees(text)
    return only


def genes(count):
    """Names such as s2_7, whose species is the part before the underscore."""
    return [f"s{number % 5}_{number}" for number in range(count)]


def species_tree():
    return tree("(((s0:1,s1:1)x:1,s2:2)y:1,(s3:2,s4:2)z:1)r;")


def random_tree(rng, names, kinds=EVENTS, polytomies=0.3):
    """Joins random subtrees. Every branch has a length, and every gene its species."""

    def length():
        return f":{rng.randint(0, 8) / 4}"

    parts = [f"{name}{length()}[&&NHX:S={name.split('_')[0]}]" for name in names]
    while len(parts) > 1:
        degree = 2
        while degree < len(parts) and rng.random() < polytomies:
            degree += 1
        joined = ",".join(parts.pop(rng.randrange(len(parts))) for _ in range(degree))
        parts.append(f"({joined}){length()}" + (f"[&&NHX:Ev={rng.choice(kinds)}]" if kinds else ""))
    return tree(f"[&R]{parts[0]};")


def similar_tree(rng, original, moves=2):
    """A few subtrees moved and a few events changed, so that many clusters stay shared."""
    parent, event = original.parent.tolist(), original.event.tolist()
    inner = [node for node, is_leaf in enumerate(original.is_leaf) if not is_leaf]
    kinds = sorted({event[node] for node in inner})
    for _ in range(moves if inner else 0):
        event[rng.choice(inner)] = rng.choice(kinds)
        x, y = sorted(rng.sample(range(len(parent) - 1), 2))
        if not _descends(parent, x, y) and not _descends(parent, y, x):
            parent[x], parent[y] = parent[y], parent[x]
    return original.rebuilt(parent, event=event)


def _descends(parent, node, ancestor):
    while node not in (ancestor, -1):
        node = parent[node]
    return node == ancestor


def random_pairs(count, sizes, seed=0, **options):
    """Unrelated and similar pairs in turn."""
    rng = random.Random(seed)
    for number in range(count):
        names = genes(rng.choice(sizes))
        a = random_tree(rng, names, **options)
        yield a, similar_tree(rng, a) if number % 2 else random_tree(rng, names, **options)


def shuffled(rng, original):
    """The same tree with its children in another order."""
    order = rng.sample(range(len(original.parent)), len(original.parent))
    place = {old: new for new, old in enumerate(order)} | {-1: -1}
    return rb.Tree.from_parents(
        [place[original.parent[old]] for old in order],
        [original.names[old] for old in order],
        length=original.length[order],
        event=original.event[order],
        event_names=original.event_names,
        species=[original.species[old] for old in order],
        declared_rooted=original.rooted,
        routes={place[old]: route for old, route in original.routes.items()},
    )


def rerooted(rng, original):
    """The same unrooted tree, with its events, hung from a random inner node."""
    parent = original.parent.tolist()
    node = rng.choice([node for node, is_leaf in enumerate(original.is_leaf) if not is_leaf])
    below, length, carried = -1, original.length.tolist(), 0
    while node >= 0:
        length[node], carried = carried, length[node]
        parent[node], below, node = below, node, parent[node]
    return original.rebuilt(parent, length=length)


def ladder(names, events=EVENTS):
    steps = (f",{name}:1){events[at % len(events)]}:1" for at, name in enumerate(names[1:]))
    return tree("(" * (len(names) - 1) + f"{names[0]}:1" + "".join(steps) + ";")
