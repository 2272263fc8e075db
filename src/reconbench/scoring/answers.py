"""Reading the methods' trees, and bringing them into the form in which they are compared."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from reconbench.families.reader import FamilyReader
from reconbench.families.sources import Source
from reconbench.methods.aliases import Aliases
from reconbench.methods.sequences import WrongLeavesError
from reconbench.reconciliation.completing import TreeSettings
from reconbench.reconciliation.placing import MAPPED_BY_LCA, all_in_species_tree
from reconbench.scoring.attempts import Attempt, attempts
from reconbench.scoring.authorship import (
    Authorship,
    Treatment,
    authorship_of_each,
    authorship_of_sample,
    with_species_replaced,
)
from reconbench.scoring.chosen_metrics import Needs
from reconbench.scoring.readying import ADDED_KINDS, readied, what_is_stated
from reconbench.scoring.references import Reference, leaf_difference
from reconbench.scoring.rows import Effort, Outcome
from reconbench.scoring.samples import CONSENSUS, MCC, MEAN, Clades
from reconbench.scoring.settings import ScoringSettings
from reconbench.scoring.species_trees import as_blind_as, with_inner_names
from reconbench.trees.names import Names, frozen
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree
from reconbench.trees.weights import weights_of

_ONLY_TREE = frozen(np.ones(1))


class Candidate(NamedTuple):
    """Where to find a method's trees for one family, and how to read them."""

    method: str
    source: Source = Source("", ())
    outcome: Outcome = Outcome()
    settings: TreeSettings = TreeSettings()
    aliases: Aliases | None = None  # the names under which the method saw the genes and species
    species_tree: Tree | None = None  # the one that the method had, if that is not the true one
    starting_tree: Tree | None = None  # the method's {tree}, whose supports are not its own
    effort: Effort | None = None  # None if no run of ours made its trees
    # Stored results keep these two from their run. The second is in place of a starting tree.
    salt: str | None = None
    kind_of_support: str = ""


class Submission(NamedTuple):
    """A candidate's trees as they were read, under their real names."""

    candidate: Candidate
    trees: Sequence[Tree]
    reference: Reference


def submission_of(candidate: Candidate, reference: Reference, reader: FamilyReader) -> Submission:
    trees = list(reader.family(candidate.source).trees)
    if candidate.aliases:
        species_tree = candidate.species_tree or reference.species_tree
        trees = [candidate.aliases.restored(tree, species_tree) for tree in trees]
    return Submission(candidate, trees, reference)


class Answer(NamedTuple):
    """A method's trees for one family, ready to be measured.

    `trees` holds the `sample`, followed by its consensus if that is needed. Each way to summarise
    the sample is a vector of weights on `trees`. For example, the MCC tree has the weight 1 in its
    summary, and all other trees have 0.
    """

    reference: Reference
    sample: Stack
    trees: Stack
    summaries: dict[str, np.ndarray]
    chosen: str  # the summary by which the method is scored
    authorship: Authorship

    @property
    def central(self) -> Tree:
        """The tree that stands for the sample. A mean is no tree, so the MCC tree does."""
        weights = self.summaries.get(MCC if self.chosen == MEAN else self.chosen, _ONLY_TREE)
        return self.trees.trees[int(weights.argmax())]


def with_true_species(stack: Stack, truths: Stack) -> Stack:
    """Give each gene the species that it has in its reference. Refuse a tree with other genes."""
    fits, places = stack.match_leaves(truths)
    if not fits.all():
        at = int(fits.argmin())
        odd, truth = stack.trees[at], truths.trees[at if len(truths) > 1 else 0]
        raise WrongLeavesError(f"the tree {leaf_difference(odd.leaf_names, truth.leaf_names)}")
    lacks_species = truths.any_by_tree(truths.is_leaf & ~truths.species.given)
    if lacks_species.all():
        return stack
    twins = truths.leaves[places]
    is_known = ~lacks_species[truths.tree_of[twins]]
    nodes = np.arange(len(stack.parent))
    nodes[stack.leaves[is_known]] = len(nodes) + twins[is_known]
    return stack.replace(species=Names.joined([stack.species, truths.species]).take(nodes))


@lru_cache(8)
def are_the_same(one: Tree, other: Tree) -> bool:
    return list(one.names) == list(other.names) and np.array_equal(one.parent, other.parent)


def _species_tree_of(tree: Tree, candidate: Candidate) -> Tree | None:
    """The species tree that the method had, if it may differ from the true one."""
    if candidate.species_tree is None and tree.species_tree is not None and not tree.has_events:
        return with_inner_names(tree.species_tree)
    return candidate.species_tree


def _readied_alike(
    trees: Stack, references: Sequence[Reference], candidate: Candidate, needs: Needs
) -> Stack:
    """Prepare trees that have one reference each, or all the same, and one species tree.

    A missing root or missing events are inferred from the species tree that the method had, so
    that the method gains nothing from the true one.
    """
    stack = with_true_species(trees, Stack([one.tree for one in references]))
    if any(salts := [one.tree.salt for one in references]):
        stack = stack.replace(by_tree={"salt": salts * (len(stack) // len(salts))})
    own = as_blind_as(references[0].tree, _species_tree_of(trees.trees[0], candidate))
    true = references[0].species_tree
    if own is None or true is None or are_the_same(own, true):
        return readied(stack, true or own, needs, candidate.settings)
    # The events come from a wrong species tree. In the true one, a lineage may have to jump between
    # species, which is allowed as a transfer that the tree does not show.
    stack = readied(stack, own, needs, candidate.settings).replace(species_tree=own, partial=True)
    return all_in_species_tree(stack, true).replace(lost_transfers=1)


def readied_sample(submission: Submission, needs: Needs) -> Stack:
    candidate, sample, reference = submission
    runs = [
        _readied_alike(Stack(list(trees)), [reference], candidate, needs)
        for _, trees in groupby(sample, lambda tree: _species_tree_of(tree, candidate))
    ]
    return runs[0] if len(runs) == 1 else Stack([tree for run in runs for tree in run.trees])


def _treatment(submission: Submission, needs: Needs) -> Treatment:
    candidate, trees, reference = submission
    species_tree = reference.species_tree or _species_tree_of(trees[0], candidate)
    return Treatment(candidate.settings, needs, has_species_tree=species_tree is not None)


def _of_sample(submission: Submission, settings: ScoringSettings) -> Answer:
    candidate, trees, reference = submission
    rooted = settings.is_rooted(reference)
    needs = settings.needs(rooted=rooted)
    chosen = settings.summary_for(candidate.method)
    sample = readied_sample(submission, needs)
    clades = Clades(sample, rooted)
    only_mcc = np.zeros(len(sample))
    only_mcc[clades.most_credible()] = 1
    summaries = {MEAN: weights_of(trees), MCC: only_mcc}
    authorship = authorship_of_sample(Stack(trees), _treatment(submission, needs))
    if chosen != CONSENSUS:
        return Answer(reference, sample, sample, summaries, chosen, authorship)
    uncorrected = candidate._replace(settings=candidate.settings._replace(correct=None))
    bare = Submission(uncorrected, [clades.consensus()], reference)
    consensus = readied_sample(bare, needs)
    of_consensus = authorship_of_sample(Stack(bare.trees), _treatment(bare, needs))
    root = authorship.root if rooted else of_consensus.root
    authorship = of_consensus._replace(topology=authorship.topology, root=root)
    summaries = {kind: np.append(weights, 0) for kind, weights in summaries.items()}
    summaries[CONSENSUS] = np.append(np.zeros(len(sample)), 1)
    return Answer(reference, sample, sample.then(consensus), summaries, chosen, authorship)


def _of_single_trees(group: Sequence[Submission], settings: ScoringSettings) -> list[Answer]:
    candidate = group[0].candidate
    references = [one.reference for one in group]
    needs = settings.needs(rooted=settings.is_rooted(references[0]))
    trees = Stack([one.trees[0] for one in group])
    ready = _readied_alike(trees, references, candidate, needs)
    authorships = authorship_of_each(trees, _treatment(group[0], needs))
    chosen = settings.summary_for(candidate.method)
    stacks = [Stack([tree]) for tree in ready.trees]
    return [
        Answer(reference, stack, stack, {chosen: _ONLY_TREE}, chosen, authorship)
        for reference, stack, authorship in zip(references, stacks, authorships, strict=True)
    ]


def _group_of(submission: Submission) -> Hashable:
    """A sample is worked on alone, and single trees go together if they are treated alike."""
    candidate, trees, reference = submission
    if len(trees) > 1:
        return object()
    species_trees = reference.species_tree, _species_tree_of(trees[0], candidate)
    return candidate.method, species_trees, reference.rooted, what_is_stated(trees[0])


def answers_to(
    submissions: Sequence[Submission], settings: ScoringSettings
) -> list[Attempt[Answer]]:
    def answers(group: Sequence[Submission]) -> list[Answer]:
        if len(group[0].trees) > 1:
            return [_of_sample(one, settings) for one in group]
        return _of_single_trees(group, settings)

    return list(map(_with_repairs, attempts(answers, submissions, _group_of, ADDED_KINDS)))


def _with_repairs(done: Attempt[Answer]) -> Attempt[Answer]:
    if done.result is None or all(given.kind != MAPPED_BY_LCA for given in done.notices):
        return done
    authorship = with_species_replaced(done.result.authorship)
    return Attempt(done.result._replace(authorship=authorship), done.notices)
