"""Draw the families of one scenario of the standard, as its manifest describes.

    python standard/draw.py transfers new_families/ --seed 2

The manifest's own seed gives the standard's families, if the simulators have the versions that it
lists. Any other seed gives new families of the same design. `ghosts` needs ZOMBI2 on PATH.
"""

import argparse
import shlex
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import reconbench as rb
from reconbench.base.output_folder import output_folder, require_empty
from reconbench.base.seeds import seed_for
from reconbench.datasets.family_files import new_file, truth_texts, write_family
from reconbench.datasets.manifest import Manifest, read_manifest
from reconbench.families.family import Family
from reconbench.formats.fasta import read_fasta, to_fasta
from reconbench.formats.rows import write_rows
from reconbench.simulate.blinding import Blinding
from reconbench.simulate.families import SimulatedFamily


def simulate(commands: Sequence[str], folder: Path, seed: int) -> None:
    for command in commands:
        words = [word.format(folder=folder, seed=seed) for word in shlex.split(command)]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)


def species_of(family: Family) -> set[str]:
    (tree,) = family.trees
    return set(tree.species.take(tree.leaves))


def chosen_families(manifest: Manifest, folder: Path, seed: int) -> list[Family]:
    """The choice is random, since ZOMBI2 lists the families that begin at the root first."""
    families = rb.read_families(folder).values()
    large = [family for family in families if len(species_of(family)) >= manifest.least_species]
    if len(large) < manifest.families:
        raise SystemExit(f"Only {len(large)} families have enough species. Try another seed.")
    order = np.random.default_rng(seed).permutation(len(large))
    return [large[place] for place in order[: manifest.families]]


def simulated_family(family: Family, folder: Path) -> SimulatedFamily:
    """There are no indels, so the sequences are their own true alignment."""
    (alignment,) = folder.glob(f"**/alignments/{family.name}.fasta")
    rows = read_fasta(alignment, aligned=True)  # ZOMBI2 includes the unsampled species
    (tree,) = family.trees
    sequences = {gene: rows[gene] for gene in tree.leaf_names}
    return SimulatedFamily(tree, sequences, gene_tree=family.gene_tree)


def write_species_tree(
    manifest: Manifest, tag: str, simulated: Path, seed: int, folder: Path
) -> Iterator[dict[str, str]]:
    """Write a species tree and its families under random names. Yield their rows of the sheet."""
    families = chosen_families(manifest, simulated, seed_for(seed, "families"))
    species_tree = families[0].species_tree
    assert species_tree is not None
    blinding = Blinding(species_tree, seed_for(seed, "species"))
    species_path = f"species_trees/{tag}.nwk"
    new_file(folder, species_path).write_text(blinding.species_tree.to_newick() + "\n")
    for number, family in enumerate(families, 1):
        name = f"{tag}F{number:02}"
        blind = blinding.family(simulated_family(family, simulated), seed_for(seed, name))
        assert blind.tree is not None
        texts = truth_texts(blind.tree.replace(name=name), blinding.species_tree, blind.gene_tree)
        texts["alignment"] = to_fasta(blind.sequences)
        yield {"family": name, "species_tree": species_path, **write_family(name, texts, folder)}


def draw(manifest: Manifest, scenario: str, seed: int, folder: Path, simulations: Path) -> None:
    rows: list[dict[str, str]] = []
    for number in range(1, manifest.species_trees + 1):
        tag = f"T{number:02}"
        own_seed = seed_for(seed, scenario, tag) % 2**31
        simulate(manifest.scenarios[scenario].commands, simulations / tag, own_seed)
        rows += write_species_tree(manifest, tag, simulations / tag, own_seed, folder)
    write_rows(folder / "sheet.tsv", list(rows[0]), (row.values() for row in rows))


def main() -> None:
    manifest = read_manifest()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("scenario", choices=list(manifest.scenarios))
    parser.add_argument("folder", type=Path, help="a new folder for the families")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--keep", type=Path, help="a new folder for the simulator's own files")
    arguments = parser.parse_args()
    require_empty(arguments.folder)
    with tempfile.TemporaryDirectory() as scratch, output_folder(arguments.folder) as staging:
        simulations = arguments.keep or Path(scratch)
        draw(manifest, arguments.scenario, arguments.seed, staging, simulations)


if __name__ == "__main__":
    main()
