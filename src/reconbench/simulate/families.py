"""A species tree, and gene families with protein sequences along it, simulated by AsymmeTree."""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from asymmetree import seqevolve, treeevolve
from asymmetree.utils.sampling import Sampler

from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION
from reconbench.trees.names import Names
from reconbench.trees.tree import Tree

_EVENTS = {"S": SPECIATION, "D": DUPLICATION}


@dataclass(frozen=True, kw_only=True)
class Model:
    """The config's `simulation` section. Time is in expected substitutions per site."""

    height: float
    birth_rate: float
    death_rate: float
    duplication_rate: float
    loss_rate: float
    sequence_length: int
    substitution_model: str
    gamma_shape: float
    rate_classes: int
    insertion_rate: float
    deletion_rate: float
    indel_exponent: float
    max_indel_length: int


class Family(NamedTuple):
    """The true tree of the surviving genes, None if there are none, and their sequences."""

    tree: Tree | None
    sequences: dict[str, str]


class FamilySimulator:
    """One birth-death tree of `species` extant species, and any number of families along it.

    Species are named S001, S002, ... and their genes S001_1, S001_2, ... An ancestral species is
    named by its number in the tree, as node_7. True trees have every node's simulated species.
    """

    def __init__(self, species: int, model: Model, seed: int) -> None:
        self._model = model
        with seeded(seed):
            self._dated_tree = treeevolve.species_tree_n_age(
                species,
                model.height,
                model="BDP",
                birth_rate=model.birth_rate,
                death_rate=model.death_rate,
            )
        nodes = list(self._dated_tree.preorder())
        tree = tree_of(nodes, [str(node.label) for node in nodes])
        digits = max(3, len(str(species)))
        names = [f"node_{node}" for node in range(len(tree.parent))]
        for number, leaf in enumerate(tree.leaves, 1):
            names[leaf] = f"S{number:0{digits}}"
        self._species_names = dict(zip(tree.names, names, strict=True))
        self.species_tree = tree.replace(names=Names.of(names))

    def family(self, seed: int) -> Family:
        """One gene at the root, duplicated and lost. Species may lack it, and it may die out."""
        with seeded(seed):
            history = treeevolve.dated_gene_tree(
                self._dated_tree,
                dupl_rate=self._model.duplication_rate,
                loss_rate=self._model.loss_rate,
                prohibit_extinction=False,  # the default keeps a gene in every species
            )
            if all(leaf.event == "L" for leaf in history.leaves()):
                return Family(None, {})
            survivors = treeevolve.prune_losses(history)
            residues = self._evolve(survivors)
        nodes = list(survivors.preorder())
        species = [self._species_of(node) for node in nodes]
        copies: Counter[str] = Counter()
        names = []
        for node, name in zip(nodes, species, strict=True):
            copies[name] += node.is_leaf()
            names.append(f"{name}_{copies[name]}" if node.is_leaf() else "")
        events = [_EVENTS.get(node.event, NO_EVENT) for node in nodes]
        return Family(
            tree_of(nodes, names, event=events, species=species),
            # A gene that deletions have emptied stays, as one unknown residue.
            {name: residues[node] or "X" for node, name in zip(nodes, names, strict=True) if name},
        )

    def _species_of(self, node: Any) -> str:
        """An event on a branch is in the species at its lower end. The planted root has none."""
        label = node.reconc[1] if isinstance(node.reconc, tuple) else node.reconc
        return self._species_names.get(str(label), "")

    def _evolve(self, gene_tree: Any) -> dict[Any, str]:
        model = self._model
        evolver = seqevolve.Evolver(
            seqevolve.SubstModel("protein", model.substitution_model),
            seqevolve.IndelModel(model.insertion_rate, model.deletion_rate, _indel_lengths(model)),
            seqevolve.HetModel(float(model.gamma_shape), classes=model.rate_classes),
        )
        evolver.evolve_along_tree(gene_tree, start_length=model.sequence_length)
        return evolver.get_sequences(include_inner=False)


def _indel_lengths(model: Model) -> Sampler:
    """Zipf's law, cut off at the longest length.

    AsymmeTree refuses a cut-off below the mean of the whole law, which grows without bound as the
    exponent falls to 2. So it is set afterwards, with the mean of what is left.
    """
    longest = model.max_indel_length
    sampler = Sampler(("zipf", float(model.indel_exponent)), minimum=1, discrete=True)
    sampler._max = longest
    if sampler._exp_val > longest:
        lengths = np.arange(1.0, longest + 1)
        sampler._exp_val = np.average(lengths, weights=lengths**-model.indel_exponent)
    return sampler


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """AsymmeTree draws from both global generators. The caller gets them back as they were."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def tree_of(preorder: list[Any], names: list[str], **columns: Any) -> Tree:
    """A `Tree` from AsymmeTree's nodes, without the edge that AsymmeTree plants its roots on."""
    index = {node: number for number, node in enumerate(preorder)}
    parent = [index.get(node.parent, -1) for node in preorder]
    length = [node.dist for node in preorder]
    tree = Tree.from_parents(parent, names, length=length, declared_rooted=True, **columns)
    return tree.replace(length=np.append(tree.length[:-1], np.nan))
