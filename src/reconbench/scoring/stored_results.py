"""A stored result as a candidate, which is then scored as it was in the run that made it."""

import math

from reconbench.families.sources import StoredAs
from reconbench.families.stored.finding import Found
from reconbench.methods.store import MISSING, OK
from reconbench.reconciliation.completing import TreeSettings
from reconbench.scoring.answers import Candidate, are_the_same
from reconbench.scoring.references import Reference
from reconbench.scoring.rows import Effort, Outcome, joined_guesses

_SAW_NAMES = "the method's own run did not hide the names of the genes, as this one does."


def stored_candidate(
    method: str, found: Found | None, reference: Reference, settings: TreeSettings
) -> Candidate:
    if found is None:
        return Candidate(method, outcome=Outcome(MISSING, "the stored results lack this family."))
    folder, entry = found
    guesses = entry.guesses
    if reference.tree.salt and not entry.salt:
        guesses = joined_guesses([guesses, _SAW_NAMES])
    effort = Effort(entry.seconds, entry.cpu_seconds, entry.peak_mb, entry.programs)
    then, now = folder.species_tree(entry.species_tree), reference.species_tree
    # Its own species tree roots and corrects its trees, also if the reference comes with none.
    own = folder.species_tree(entry.given_species_tree) or (None if now else then)
    candidate = Candidate(
        method,
        outcome=Outcome(entry.status, entry.message, guesses=guesses),
        settings=settings,
        species_tree=own,
        salt=entry.salt,
        kind_of_support=entry.supports,
        effort=None if math.isnan(entry.seconds) else effort,
    )
    if entry.status != OK:
        return candidate
    # The same species tree may now have other names for its ancestors, or the same ones elsewhere.
    is_renamed = then is not None and now is not None and not are_the_same(then, now)
    form = StoredAs.GIVEN_WITH_SPECIES_TREE if is_renamed else StoredAs.GIVEN
    return candidate._replace(source=folder.source(entry, form))
