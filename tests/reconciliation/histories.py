"""Random histories, told event by event with every loss as a tip, and the events that they have."""

from itertools import count

from program_samples import recphyloxml

from reconbench.pipeline.config import load_config
from reconbench.simulate.families import FamilySimulator
from reconbench.simulate.parameters import Simulation

SPECIES = {"r": "xy", "x": "az", "z": "bc", "y": "de"}
ALL = [*SPECIES, *"abcde"]
SPECIES_NEWICK = "((a,(b,c)z)x,(d,e)y)r;"


def _species_clade(name):
    return (
        f"<clade><name>{name}</name>{''.join(map(_species_clade, SPECIES.get(name, '')))}</clade>"
    )


def random_history(rng, with_stem=False):
    """recPhyloXML, and its (event, species, recipient, genes) in any order, with the stem's."""
    events, numbers = [], count()

    def clade(element, species, arrives, children="", name="NULL"):
        arrival = f'<transferBack destinationSpecies="{species}"/>' if arrives else ""
        record = f'<eventsRec>{arrival}<{element} speciesLocation="{species}"/></eventsRec>'
        return f"<clade><name>{name}</name>{record}{children}</clade>"

    def grow(species, depth, arrives=False):
        """A lineage that leaves genes. Without a stem, the root's has two children that do."""
        draw = rng.random() * (1 + depth / 3)
        loses = (depth > 0 or with_stem) and rng.random() < 0.35
        if draw < 0.2:
            element, places = "duplication", [species, species]
        elif draw < 0.5:
            element, places = (
                "branchingOut",
                [species, rng.choice([s for s in ALL if s != species])],
            )
        elif species in SPECIES:
            element, places = "speciation", rng.sample(SPECIES[species], 2)
        else:
            gene = f"{species}_{next(numbers)}"
            return clade("leaf", species, arrives, name=gene), [gene]
        second, genes = grow(places[1], depth + 1, element == "branchingOut")
        if element == "branchingOut":
            events.append(("transfer", species, places[1], frozenset(genes)))
        if loses and element != "duplication":
            first = clade("loss", places[0], False)
            events.append(("loss", places[0], "", frozenset(genes)))
        else:
            first, more = grow(places[0], depth + 1)
            genes = genes + more
        if element == "duplication":
            events.append(("duplication", species, "", frozenset(genes)))
        return clade(element, species, arrives, "".join(rng.sample([first, second], 2))), genes

    text, _ = grow(rng.choice(list(SPECIES)), 0)
    return recphyloxml(_species_clade("r"), text), events


def busy_simulator(species):
    """Its families have many events of every kind, and hardly any sequence."""
    changes = {"duplication_rate": 0.7, "loss_rate": 1.5, "transfer_rate": 1, "sequence_length": 5}
    model = Simulation(**load_config({})["taxon_sampling"]["simulation"] | changes)
    return FamilySimulator(species, model, seed=1)
