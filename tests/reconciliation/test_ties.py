"""The cheapest histories are counted, and the choice among them depends on the trees alone."""

import math
import random
from collections import Counter
from functools import cache
from itertools import product

import definitions
import pytest
from samples import genes, random_tree, rerooted, shuffled, species_tree
from test_reconcile import CLADES, nested

import reconbench as rb
from reconbench.reconciliation.reconcile import checked_costs, with_optima
from reconbench.trees.rooting import root_above

SPECIES = species_tree()


def reconciled(one, species, model="dl", costs=(2, 3, 1), correct=None):
    return with_optima(
        rb.reconcile(one, species, model, costs, correct), one, model, checked_costs(costs)
    )


def costs_of_all_histories(shape, costs):
    """How many histories have each cost."""
    duplication, transfer, loss = costs

    def steps(high, low):
        return sum(low <= clade < high for clade in CLADES) if low <= high else math.inf

    def shifted(counts, price):
        return Counter({cost + price: n for cost, n in counts.items()})

    def joined(one, other, price):
        found = Counter()
        for (x, ways), (y, more) in product(one.items(), other.items()):
            found[x + y + price] += ways * more
        return found

    @cache
    def within(part, start):
        below = (end for end in CLADES if end <= start)
        return sum((shifted(at(part, end), loss * steps(start, end)) for end in below), Counter())

    @cache
    def at(part, here):
        if isinstance(part, str):
            return Counter({0: 1} if here == {part.split("_")[0]} else {})
        found = joined(within(part[0], here), within(part[1], here), duplication)
        daughters = [clade for clade in CLADES if steps(here, clade) == 1]
        for one, other in (part, part[::-1]):
            if daughters:
                found += joined(within(one, daughters[0]), within(other, daughters[1]), 0)
            apart = (at(other, there) for there in CLADES if here.isdisjoint(there))
            found += joined(within(one, here), sum(apart, Counter()), transfer)
        return found

    return sum((at(shape, here) for here in CLADES), Counter())


@pytest.mark.parametrize("costs", [(2, 3, 1), (1, 1, 1), (2, 2, 0)])
@pytest.mark.parametrize("rooted", [True, False])
def test_optima_counts_the_cheapest_histories(costs, rooted):
    rng, seen = random.Random(0), set()
    for _ in range(12):
        one = random_tree(rng, rng.sample(genes(20), rng.randint(3, 6)), (), polytomies=0)
        rootings = [one] if rooted else [root_above(one, n) for n in range(len(one.parent) - 1)]
        shapes = {frozenset(definitions.clusters(r)): nested(r) for r in rootings}
        counts = sum((costs_of_all_histories(s, costs) for s in shapes.values()), Counter())
        found = reconciled(one.replace(declared_rooted=rooted), SPECIES, "dtl", costs)
        assert found.optima == counts[min(counts)]
        seen.add(found.optima)
    assert len(seen) > 2


@pytest.mark.parametrize("options", [{}, {"model": "dtl"}, {"correct": 0}])
@pytest.mark.parametrize("rooted", [True, False])
def test_the_way_the_trees_are_written_changes_no_event(options, rooted):
    rng = random.Random(1)

    def history(one, species):
        found = reconciled(one, species, **options)
        events = Counter((*event[:3], frozenset(event.genes)) for event in rb.events(found))
        return definitions.clusters(found), events, found.optima

    for _ in range(40):
        one = random_tree(rng, genes(12), (), polytomies=0.5 * ("correct" in options))
        one = one.replace(declared_rooted=rooted)
        turned = shuffled(rng, one if rooted else rerooted(rng, one))
        assert history(one, SPECIES) == history(turned, shuffled(rng, SPECIES))


@pytest.mark.parametrize("ending", ["nhx", "xml"])
def test_the_count_is_kept_in_files(here, cli, table, ending):
    one = random_tree(random.Random(1), genes(8), (), polytomies=0)
    here({"species.nwk": SPECIES.to_newick(), "genes.nwk": one.to_newick()})
    options = "--species-tree", "species.nwk", "--costs", "1,1,1"
    cli("reconcile", "genes.nwk", *options, "--model", "dtl", "-o", f"t.{ending}")
    (row,) = table("events", f"t.{ending}", *options, "--by", "family")
    counts = costs_of_all_histories(nested(one), (1, 1, 1))
    assert int(row["optima"]) == counts[min(counts)] > 1
