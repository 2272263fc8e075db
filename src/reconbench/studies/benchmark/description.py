"""The config of a benchmark in sentences, for the methods paragraph of its report."""

from collections.abc import Iterator

from reconbench.base.errors import counted
from reconbench.evaluation.method_descriptions import method_record, time_limit_sentences
from reconbench.reporting.run_record import RunRecord
from reconbench.reporting.wording import listed
from reconbench.scoring.chosen_metrics import number_text
from reconbench.simulate.parameters import Simulation
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.method_records import record_of


def _evolution(simulation: Simulation) -> Iterator[str]:
    yield (
        f"The species tree came from a birth-death process with the rates "
        f"{simulation.birth_rate:g} and {simulation.death_rate:g}, and had the height "
        f"{simulation.height:g}."
    )
    yield (
        f"The rates of duplication, loss and transfer were {simulation.duplication_rate:g}, "
        f"{simulation.loss_rate:g} and {simulation.transfer_rate:g} per gene, and a transfer "
        f"replaced a gene with the probability {simulation.replacing_share:g}."
    )
    if simulation.coalescence_time:
        yield (
            "Gene trees were drawn inside the locus trees under the multilocus coalescent, with a "
            f"mean coalescence time of {simulation.coalescence_time:g}."
        )
    speedup = simulation.paralog_speedup
    speeds_up = speedup == "always" or (speedup == "auto" and simulation.rate_variance > 0)
    yield (
        f"The variance of the substitution rate between species was {simulation.rate_variance:g}, "
        f"a new copy {'could' if speeds_up else 'could not'} evolve faster, and branch lengths "
        f"were multiplied by {simulation.branch_scale:g}."
    )


def _sequences(simulation: Simulation, *, may_be_k80: bool) -> Iterator[str]:
    kappa = f" (the transition/transversion ratio of K80 was {simulation.kappa:g})"
    rates = (
        f"in {counted(simulation.rate_classes, 'class', 'classes')}"
        if simulation.site_rates == "classes"
        else "drawn for each site"
    )
    yield (
        f"Sequences had {simulation.sequence_length:,} sites at the root, and evolved under "
        f"{simulation.substitution_model}{kappa if may_be_k80 else ''}, with gamma rates of the "
        f"shape {simulation.gamma_shape:g} {rates}."
    )
    yield (
        f"Insertions and deletions had the rates {simulation.insertion_rate:g} and "
        f"{simulation.deletion_rate:g} per site, and lengths of at most "
        f"{simulation.max_indel_length} from Zipf's law with the exponent "
        f"{simulation.indel_exponent:g}."
    )


def _simulated(config: BenchmarkConfig) -> Iterator[str]:
    simulation = config.simulation
    models = simulation.substitution_model, *config.sweep.get("substitution_model", ())
    yield from _evolution(simulation)
    yield from _sequences(simulation, may_be_k80="K80" in models)
    if config.species_tree_error:
        yield (
            "The methods were given a wrong species tree, made to have a normalised RF of about "
            f"{config.species_tree_error:g} from the true one. It also gave any missing roots and "
            "events, and the true one was used for scoring."
        )
    if config.sweep:
        factors = [
            f"{factor} to {listed(list(map(number_text, levels)))}"
            for factor, levels in config.sweep.items()
        ]
        yield (
            "That was the base scenario. The sweep changed one setting at a time, and simulated as "
            f"many families for each value: it set {'; '.join(factors)}."
        )


def _given(config: BenchmarkConfig) -> Iterator[str]:
    if config.dataset_families:
        yield f"At most {config.dataset_families:,} families were drawn at random from that set."
    if config.blind:
        yield (
            "Any program that reconbench ran saw the genes and species under random names and in a "
            "random order. A random order also broke the ties in the steps that reconbench added."
        )
    else:
        yield "The names of the genes and species were not hidden, and they broke any ties."
    if config.wrong_species_tree:
        yield (
            f'The methods were given the wrong species tree in "{config.wrong_species_tree}". It '
            "also gave any missing roots and events, and the true one was used for scoring."
        )
    if config.data_set:
        return
    if config.species_tree:
        yield f'A family with no species tree of its own had the one in "{config.species_tree}".'
    if config.map:
        yield f'A family with no map of its own took the species of its genes from "{config.map}".'


def _grids(config: BenchmarkConfig) -> Iterator[str]:
    tried: dict[str, dict[str, dict[str, None]]] = {}
    for point in config.grids.values():
        for key, value in point.values.items():
            tried.setdefault(point.method, {}).setdefault(key, {})[value] = None
    for method, keys in tried.items():
        each = "; ".join(f"{key} at {listed(list(values))}" for key, values in keys.items())
        yield f"Each combination in the grid of {method} was a separate method: it had {each}."


def run_record(config: BenchmarkConfig) -> RunRecord:
    records = {name: record_of(method, config) for name, method in config.methods.items()}
    methods = {name: method_record(name, record) for name, record in records.items()}
    # A data set's stored results lie in a sheet of our own making, which is no place to name.
    methods |= {name: methods[name]._replace(place="") for name in config.stored if name in methods}
    return RunRecord(
        families=list(_simulated(config) if config.is_simulated else _given(config)),
        methods=methods,
        running=[*_grids(config), *time_limit_sentences(records)],
        is_simulated=config.is_simulated,
        grids=config.grids,
    )
