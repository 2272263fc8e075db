"""A species tree, and gene families with their sequences along it, simulated by AsymmeTree."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from asymmetree import seqevolve, treeevolve
from asymmetree.utils.sampling import Sampler
from tralda.datastructures import Tree as NodeTree
from tralda.datastructures import TreeNode

from reconbench.reconciliation.naming import assign_species
from reconbench.simulate.coalescent import Branch, gene_tree_in
from reconbench.simulate.parameters import Simulation
from reconbench.simulate.true_alignment import aligned
from reconbench.trees.events import DUPLICATION, NO_EVENT, SPECIATION, TRANSFER
from reconbench.trees.names import Names
from reconbench.trees.routes import STAYS, Hop, Route, stem_between
from reconbench.trees.tree import Tree

_EVENTS = {"S": SPECIATION, "D": DUPLICATION, "H": TRANSFER}
_DNA_MODELS = ("JC69", "K80")


class SimulatedFamily(NamedTuple):
    """The true tree of the surviving genes, None if there are none, and their sequences."""

    tree: Tree | None
    sequences: dict[str, str]
    alignment: Callable[[], dict[str, str]] = dict  # builds the true alignment
    gene_tree: Tree | None = None  # under lineage sorting, where `tree` is the locus tree


def species_names(count: int) -> list[str]:
    digits = max(3, len(str(count)))
    return [f"S{number:0{digits}}" for number in range(1, count + 1)]


class FamilySimulator:
    """One birth-death tree of `species` extant species, and any number of families along it.

    Species are named S001, S002, ... and their genes S001_1, S001_2, ... An ancestral species is
    named by its number in the tree, as node_7. True trees have their whole simulated history.
    """

    def __init__(self, species: int, model: Simulation, seed: int) -> None:
        self._model = model
        with seeded(seed):
            self._dated_tree = treeevolve.species_tree_n_age(
                species,
                model.height,
                model="BDP",
                birth_rate=model.birth_rate,
                death_rate=model.death_rate,
            )
            _, self._speeds = treeevolve.autocorrelation_factors(
                self._dated_tree, model.rate_variance
            )
        nodes = list(self._dated_tree.preorder())
        tree = from_asymmetree(nodes, [str(node.label) for node in nodes])
        names = [f"node_{node}" for node in range(len(tree.parent))]
        for leaf, name in zip(tree.leaves, species_names(species), strict=True):
            names[leaf] = name
        self._species_names = dict(zip(tree.names, names, strict=True))
        self.species_tree = tree.replace(names=Names.of(names))

    def family(self, seed: int) -> SimulatedFamily:
        """Simulate a family from one gene at the root. Species may lose it, and it may die out."""
        model = self._model
        with seeded(seed):
            history = treeevolve.dated_gene_tree(
                self._dated_tree,
                dupl_rate=model.duplication_rate,
                loss_rate=model.loss_rate,
                hgt_rate=model.transfer_rate,
                replace_prob=model.replacing_share,
                prohibit_extinction=False,  # the default keeps a gene in every species
            )
            if all(leaf.event == "L" for leaf in history.leaves()):
                return SimulatedFamily(tree=None, sequences={})
            self._set_lengths(history)
            survivors = treeevolve.prune_losses(history)
            tree, genes = self._true_tree(history, survivors)
            gene_tree = None
            if model.coalescence_time:
                gene_tree = self._gene_tree(history, genes, tree, np.random.default_rng(seed))
                survivors, genes = _as_nodes(gene_tree)
            evolver = self._evolver()
            evolver.evolve_along_tree(survivors, start_length=model.sequence_length)
        residues = evolver.get_sequences(include_inner=False)

        # A gene whose residues were all deleted stays in the family, as one unknown residue.
        sequences = {gene: residues[node] or "X" for gene, node in genes.items()}

        def alignment() -> dict[str, str]:
            sites = {node: [site.site_id for site in evolver.sequences[node]] for node in residues}
            rows = aligned(residues, sites)
            return {
                gene: rows[node] if residues[node] else "X" + rows[node][1:]
                for gene, node in genes.items()
            }

        return SimulatedFamily(
            tree=tree, sequences=sequences, alignment=alignment, gene_tree=gene_tree
        )

    def _set_lengths(self, history: Any) -> None:
        """Turn the branch lengths from time into expected substitutions per site."""
        model = self._model
        if model.paralog_speedup == "always" or (
            model.paralog_speedup == "auto" and model.rate_variance
        ):
            treeevolve.rate_heterogeneity(history, self._dated_tree, autocorr_factors=self._speeds)
        elif model.rate_variance:
            for node in history.preorder():
                node.dist *= self._speeds[_species_label(node)]
        for node in history.preorder():
            node.dist *= model.branch_scale

    def _true_tree(self, history: Any, survivors: Any) -> tuple[Tree, dict[str, Any]]:
        """Return the true tree with its events, and each gene's node among the `survivors`."""
        nodes = list(survivors.preorder())
        species = [self._species_of(node) for node in nodes]
        copies: Counter[str] = Counter()
        names = []
        for node, name in zip(nodes, species, strict=True):
            if node.is_leaf():
                copies[name] += 1
                names.append(f"{name}_{copies[name]}")
            else:
                names.append("")
        events = [_EVENTS.get(node.event, NO_EVENT) for node in nodes]
        whole = {node.label: node for node in history.preorder()}
        routes = (self._route(whole[node.label], node.parent) for node in nodes)
        moved = {number: route for number, route in enumerate(routes) if route != STAYS}
        genes = {name: node for node, name in zip(nodes, names, strict=True) if name}
        return from_asymmetree(nodes, names, event=events, species=species, routes=moved), genes

    def _gene_tree(
        self, history: Any, genes: Mapping[str, Any], locus_tree: Tree, rng: np.random.Generator
    ) -> Tree:
        """Simulate lineage sorting in the locus tree.

        This needs the `history` with its losses, because a copy that a duplication made is a new
        locus even if the other copy was lost.
        """
        gene_of = {node.label: gene for gene, node in genes.items()}
        nodes = list(history.preorder())[::-1]
        place = {node: at for at, node in enumerate(nodes)}
        new_loci = {node for node in nodes if node.parent and node.transferred}
        new_loci.update(list(node.children)[rng.integers(2)] for node in nodes if node.event == "D")
        branches = [
            Branch(
                children=[place[child] for child in node.children],
                duration=node.parent.tstamp - node.tstamp if node.parent else 0.0,
                length=node.dist if node.parent else 0.0,
                gene=gene_of.get(node.label, ""),
                is_new_locus=node in new_loci,
            )
            for node in nodes
        ]
        tree = gene_tree_in(branches, self._model.coalescence_time, self._model.branch_scale, rng)
        species = locus_tree.species.take(locus_tree.leaves)
        return assign_species(tree, dict(zip(locus_tree.leaf_names, species, strict=True)))

    def _route(self, node: Any, survivor_above: Any) -> Route:
        """Find the transfers on the branch above a surviving node, or the stem of the first one.

        `node` is from the history with its losses. A transfer whose donor copy was lost has no node
        in the pruned tree, so only that history shows it.
        """
        first_node = self._species_of(node)
        top = None if survivor_above is None else survivor_above.label
        hops: list[Hop] = []
        while node.parent is not None and node.parent.label != top:
            if node.transferred:
                hops.insert(0, Hop(self._species_of(node.parent), self._species_of(node)))
            node = node.parent
        if survivor_above is None:
            return Route(stem=stem_between(self.species_tree.names[-1], hops, first_node))
        return Route(self._species_of(node) if node.transferred else None, tuple(hops))

    def _species_of(self, node: Any) -> str:
        """The name of a node's species, or "" for the node that AsymmeTree adds above the root."""
        return self._species_names.get(str(_species_label(node)), "")

    def _evolver(self) -> Any:
        model = self._model
        alphabet = "n" if model.substitution_model in _DNA_MODELS else "protein"
        by_site = model.site_rates == "continuous"
        return seqevolve.Evolver(
            seqevolve.SubstModel(alphabet, model.substitution_model, kappa=model.kappa),
            seqevolve.IndelModel(model.insertion_rate, model.deletion_rate, _indel_lengths(model)),
            seqevolve.HetModel(float(model.gamma_shape), model.rate_classes, sitewise=by_site),
        )


def _species_label(node: Any) -> Any:
    """An event on a branch is in the species at its lower end."""
    return node.reconc[1] if isinstance(node.reconc, tuple) else node.reconc


def _as_nodes(tree: Tree) -> tuple[Any, dict[str, Any]]:
    """Convert a tree to AsymmeTree's form. Also return the node of each gene."""
    lengths = np.nan_to_num(tree.length).tolist()
    nodes = [TreeNode(label=at, dist=length, event="S") for at, length in enumerate(lengths)]
    for node, parent in zip(nodes, tree.parent[:-1].tolist(), strict=False):
        nodes[parent].add_child(node)
    return NodeTree(nodes[-1]), {tree.names[leaf]: nodes[leaf] for leaf in tree.leaves.tolist()}


def _indel_lengths(model: Simulation) -> Sampler:
    """Draw the lengths of indels from Zipf's law, cut off at the longest length.

    AsymmeTree refuses a cut-off below the mean of the uncut law, and that mean grows without bound
    as the exponent falls to 2. So the cut-off is set afterwards, and the mean is then corrected.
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
    """Seed the global generators of Python and NumPy, which AsymmeTree uses, and restore them."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def from_asymmetree(preorder: list[Any], names: list[str], **columns: Any) -> Tree:
    """Make a `Tree` from AsymmeTree's nodes, without the edge that it adds above the root."""
    index = {node: number for number, node in enumerate(preorder)}
    parent = [index.get(node.parent, -1) for node in preorder]
    length = [node.dist for node in preorder]
    tree = Tree.from_parents(parent, names, length=length, declared_rooted=True, **columns)
    return tree.replace(length=np.append(tree.length[:-1], np.nan))
