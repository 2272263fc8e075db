"""Every distance straight from its definition, on sets of names. Slow, and meant to be."""

import math
from collections import deque
from fractions import Fraction
from itertools import combinations, permutations


def node_clusters(tree):
    """The set of leaf names below each node, in the tree's order."""
    below = [set() for _ in tree.parent]
    for node, parent in enumerate(tree.parent):
        if not below[node]:
            below[node].add(tree.names[node])
        if parent >= 0:
            below[parent] |= below[node]
    return [frozenset(cluster) for cluster in below]


def clusters(tree):
    return set(node_clusters(tree))


def proper_clusters(tree):
    """The clusters other than single leaves and the root."""
    return [cluster for cluster in node_clusters(tree)[:-1] if len(cluster) > 1]


def splits(tree):
    *below, everything = node_clusters(tree)
    return {frozenset({side, everything - side}) for side in below or [everything]}


def labelled(tree, rooted=True):
    """Each inner node's cluster -> its label; unrooted, as seen from the least leaf."""
    below = node_clusters(tree)
    inner = [node for node, cluster in enumerate(below) if len(cluster) > 1]
    label = [tree.event_names[event] for event in tree.event]
    if rooted:
        return {below[node]: label[node] for node in inner}
    everything = below[-1]
    anchor = min(everything)
    found = {}
    for node in inner:
        sides = [below[child] for child, parent in enumerate(tree.parent) if parent == node]
        if below[node] != everything:
            sides.append(everything - below[node])
        if len(sides) > 2:
            found[everything - next(side for side in sides if anchor in side)] = label[node]
    return found


def rf(a, b, rooted=True):
    return len(clusters(a) ^ clusters(b)) if rooted else len(splits(a) ^ splits(b))


def rf_jaccard(a, b, rooted=True):
    parts = clusters if rooted else splits
    return Fraction(len(parts(a) ^ parts(b)), len(parts(a) | parts(b)))


def lowest_over(cluster, candidates):
    """The smallest of the candidates that contains the cluster."""
    return min((other for other in candidates if cluster <= other), key=len)


def island_pairs(a, b, rooted):
    """For each cluster of both trees, the labelled nodes of the island below it in each tree."""
    one, other = labelled(a, rooted), labelled(b, rooted)
    good = one.keys() & other.keys()
    for top in good:
        yield [
            {cluster: label for cluster, label in side.items() if lowest_over(cluster, good) == top}
            for side in (one, other)
        ]


def lrf(a, b, rooted=True):
    return sum(
        len(one) + len(other) - 2 + set(one.values()).isdisjoint(other.values())
        for one, other in island_pairs(a, b, rooted)
    )


def _diameter_and_end_label(island):
    def changes(x, y):
        top = lowest_over(x | y, island)
        up = sorted((c for c in island if x <= c <= top), key=len)
        down = sorted((c for c in island if y <= c < top), key=len, reverse=True)
        path = [island[cluster] for cluster in up + down]
        return sum(path[at] != path[at + 1] for at in range(len(path) - 1))

    return max((changes(x, y), island[x]) for x in island for y in island)


def elrf(a, b, rooted=True):
    total = 0
    for one, other in island_pairs(a, b, rooted):
        (d1, label1), (d2, label2) = _diameter_and_end_label(one), _diameter_and_end_label(other)
        total += len(one) + len(other) - 2 + math.ceil(d1 / 2) + math.ceil(d2 / 2)
        if d1 % 2 == 0 and d2 % 2 == 0 and label1 != label2:
            total += 1
    return total


def maximal_parts(cluster, hierarchy):
    """The children of a cluster: the largest clusters and the single leaves inside it."""
    inside = [c for c in hierarchy if c < cluster] + [frozenset({leaf}) for leaf in cluster]
    return [part for part in inside if not any(part < other for other in inside)]


def edits(tree, kinds, same_label_only):
    """The labelled trees one edit away: LRF's edits, or ELRF's."""
    for cluster, label in tree.items():
        for kind in set(kinds) - {label}:
            yield tree | {cluster: kind}
        parts = maximal_parts(cluster, tree)
        for child in parts:
            if child in tree and (tree[child] == label or not same_label_only):
                rest = {other: kind for other, kind in tree.items() if other != child}
                yield rest
                yield rest | {cluster: tree[child]}
        for size in range(2, len(parts)):
            for group in combinations(parts, size):
                new = frozenset().union(*group)
                for kind in [label] if same_label_only else kinds:
                    yield tree | {new: kind}
                    yield tree | {new: label, cluster: kind}


def breadth_first(start, neighbours):
    steps, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        for neighbour in neighbours(state):
            if neighbour not in steps:
                steps[neighbour] = steps[state] + 1
                queue.append(neighbour)
    return steps


def edit_distances(tree, kinds, same_label_only, rooted=True):
    """A function from any tree on these leaves to the fewest edits that reach it."""
    steps = breadth_first(
        frozenset(labelled(tree, rooted).items()),
        lambda state: (frozenset(t.items()) for t in edits(dict(state), kinds, same_label_only)),
    )
    return lambda other: steps[frozenset(labelled(other, rooted).items())]


def grf(a, b, rooted=True):
    def split_distance(x, y):
        (x1, x2), (y1, y2) = x, y
        return min(len(x1 ^ y1) + len(x2 ^ y2), len(x1 ^ y2) + len(x2 ^ y1))

    parts, apart = (clusters, lambda x, y: len(x ^ y)) if rooted else (splits, split_distance)
    one, other = parts(a), parts(b)
    forth = sum(apart(x, y) for x in one for y in other - one)
    back = sum(apart(x, y) for x in one - other for y in other)
    return (Fraction(forth, len(one)) + Fraction(back, len(other))) / len(one | other)


def cm(a, b):
    one, other = sorted((proper_clusters(a), proper_clusters(b)), key=len)
    one += [frozenset()] * (len(other) - len(one))
    return min(sum(map(lambda x, y: len(x ^ y), one, order)) for order in permutations(other))


def cd(a, b):
    def one_way(own, other):
        return sum(min(len(x ^ y) for y in clusters(other)) for x in proper_clusters(own))

    return Fraction(one_way(a, b) + one_way(b, a), 2)


def kc(a, b, lam=0.0):
    def vector(tree):
        lengths = tree.length if lam else [0] * len(tree.parent)
        edges = {
            cluster: 1 - lam + lam * length
            for cluster, length in zip(node_clusters(tree)[:-1], lengths, strict=False)
        }
        names = sorted(tree.leaf_names)
        shared = [
            sum(weight for cluster, weight in edges.items() if {x, y} <= cluster)
            for x, y in combinations(names, 2)
        ]
        return shared + [edges.get(frozenset({name}), 0) for name in names]

    return math.dist(vector(a), vector(b))


def orthologs(tree):
    label = labelled(tree)
    pairs = map(frozenset, combinations(tree.leaf_names, 2))
    return {pair for pair in pairs if label[lowest_over(pair, label)] == "speciation"}


def ortholog_recall(a, b):
    return len(orthologs(a) & orthologs(b)) / len(orthologs(a)) if orthologs(a) else math.nan


def ortholog_precision(a, b):
    return ortholog_recall(b, a)


def species_clusters(tree, species_tree, given=True):
    """Each cluster of a gene tree -> the cluster of its species."""
    named = dict(zip(species_tree.names, node_clusters(species_tree), strict=True))
    own = dict(zip(node_clusters(tree), tree.species, strict=True))
    return {
        cluster: named[name]
        if name and given
        else lowest_over({own[frozenset({gene})] for gene in cluster}, clusters(species_tree))
        for cluster, name in own.items()
    }


def plr_label(a, b):
    def one_way(own, other):
        return sum(label != other[lowest_over(cluster, other)] for cluster, label in own.items())

    return one_way(labelled(a), labelled(b)) + one_way(labelled(b), labelled(a))


def plr_path(a, b, species_tree, given=True):
    def edges(x, y):
        return sum((x <= cluster) != (y <= cluster) for cluster in clusters(species_tree))

    def one_way(own, other):
        return sum(edges(at, other[lowest_over(cluster, other)]) for cluster, at in own.items())

    one, other = (species_clusters(tree, species_tree, given) for tree in (a, b))
    return one_way(one, other) + one_way(other, one)


def hierarchy_rank(hierarchy):
    return sum(len(cluster) - 1 for cluster in hierarchy)


def up_moves(hierarchy):
    for cluster in hierarchy:
        for x, y in combinations(maximal_parts(cluster, hierarchy), 2):
            if x | y != cluster:
                yield hierarchy - {x, y} | {x | y}


def hasse_diagram(names):
    """Every hierarchy on the names -> those one up-move below it, and those one above."""
    above = {h: set(up_moves(h)) for h in breadth_first(frozenset({frozenset(names)}), up_moves)}
    below = {hierarchy: set() for hierarchy in above}
    for hierarchy, covers in above.items():
        for cover in covers:
            below[cover].add(hierarchy)
    return below, above


def clade_scores(a, b, rooted):
    """Precision, recall and F1."""

    def clades(tree):
        if rooted:
            return set(proper_clusters(tree))
        return {split for split in splits(tree) if min(map(len, split)) > 1}

    true, inferred = clades(a), clades(b)
    counts = (
        (len(true & inferred), len(inferred)),
        (len(true & inferred), len(true)),
        (2 * len(true & inferred), len(true) + len(inferred)),
    )
    return [part / whole if whole else math.nan for part, whole in counts]
