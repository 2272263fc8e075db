"""A method's folder as a list of families, and their trees in the form that is asked for."""

from functools import lru_cache

from reconbench.base.errors import BETWEEN_GUESSES, InputError, counted, notice, remark, some_of
from reconbench.families.sources import Listing, Stored, StoredAs
from reconbench.families.stored.method_folder import open_method_folder
from reconbench.families.stored.rows import FINISHED
from reconbench.families.stored.scenarios import Place, chosen_scenario
from reconbench.reconciliation.completing import TreeSettings, all_completed, notice_settings
from reconbench.reconciliation.labelling import without_events
from reconbench.reconciliation.placing import all_in_species_tree
from reconbench.reconciliation.rooting import root_by
from reconbench.trees.keys import SPECIES_SALT
from reconbench.trees.stack import Stack
from reconbench.trees.tree import Tree


def notice_no_burnin(place: str) -> None:
    text = "the burn-in does not apply to stored results, which keep the one of their own run."
    notice("stored_burnin", text, place=place)


def in_method_folder(place: Place, form: StoredAs = StoredAs.FINISHED) -> Listing:
    """The families of one scenario on which the method finished."""
    folder = open_method_folder(place.folder)
    name = folder.record.name
    scenario = chosen_scenario(place, (entry.scenario for entry in folder.entries.values()))
    entries = [entry for entry in folder.entries.values() if entry.scenario == scenario]
    sources = [folder.source(entry, form) for entry in entries if entry.status == FINISHED]
    failed = [entry for entry in entries if entry.status != FINISHED]
    if not sources:
        cause = f"{name} failed on every family. On {failed[0].family}: {failed[0].message}"
        raise InputError(cause, place=place)
    if form is StoredAs.FINISHED:
        count = counted(len(sources), "family", "families")
        said = f"this was read as the stored results of {name}, with {count}."
        if failed:
            said += f" It failed on {some_of([entry.family for entry in failed], 3)}."
        remark(said, place=place)
        if folder.record.note:
            remark(folder.record.note, place=name)
    return Listing(str(place), sources)


@lru_cache(16)
def _with_salt(species_tree: Tree) -> Tree:
    return species_tree.replace(salt=SPECIES_SALT)


def _treated(
    trees: list[Tree], species_tree: Tree | None, settings: TreeSettings, salt: str
) -> list[Tree]:
    """Root, correct and label the trees as the run did, and break the ties in the same way."""
    stack = Stack(trees).replace(salt=salt)
    notice_settings(settings, rooted=bool(stack.rooted.all()))
    if species_tree is not None:
        species_tree = _with_salt(species_tree) if salt else species_tree
        stack = all_completed(all_in_species_tree(stack, species_tree), species_tree, settings)
    elif settings.labelling != "auto":
        stack = all_completed(stack, None, settings)
    else:
        stack = Stack([root_by(tree.replace(event=None), settings.rooting) for tree in stack.trees])
    return list(stack.trees)


def stored_trees(stored: Stored) -> list[Tree]:
    folder = open_method_folder(stored.folder)
    entry = folder.entries[stored.family]
    trees = folder.sample(entry)
    if stored.form is StoredAs.GIVEN:
        return trees
    identity = folder.identity(entry)
    if stored.form is StoredAs.GENES:
        return [without_events(trees[0]).replace(species_tree=identity.species_tree)]
    species_tree = identity.given_species_tree
    if stored.form is StoredAs.GIVEN_WITH_SPECIES_TREE:
        return [
            tree.replace(species_tree=tree.species_tree or species_tree)
            if tree.has_events
            else tree
            for tree in trees
        ]
    for guess in filter(None, entry.guesses.split(BETWEEN_GUESSES)):
        notice(guess, guess, place=trees[0].source)
    if folder.record.tree_settings != TreeSettings():
        trees = _treated(trees, species_tree, folder.record.tree_settings, entry.salt)
    stack = Stack(trees)
    if species_tree is not None:
        # The ancestors then have the same names for every method, whatever its program called them.
        if any(tree.species_tree is not None and tree.has_events for tree in trees):
            stack = all_in_species_tree(stack, species_tree)
        stack = stack.replace(species_tree=species_tree)
    return list(stack.replace(salt=entry.salt).trees)
