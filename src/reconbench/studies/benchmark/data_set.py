"""The benchmark's simulated families as a folder, for methods that are run by hand."""

from pathlib import Path

from reconbench.errors import InputError
from reconbench.files import FORCE, is_forced
from reconbench.formats.fasta import to_fasta
from reconbench.formats.recphyloxml import recphyloxml_lines
from reconbench.formats.rows import write_rows
from reconbench.output_folder import output_folder
from reconbench.pipeline.families import WRONG_SPECIES_TREE, family_names
from reconbench.progress import progress
from reconbench.scoring.rows import MIN_GENES
from reconbench.studies.benchmark.config import BenchmarkConfig
from reconbench.studies.benchmark.families import simulator
from reconbench.studies.benchmark.scenarios import scenarios

_FILES = {
    "reference_tree": "truth/{}.xml",
    "sequences": "sequences/{}.fasta",
    "true_alignment": "alignments/{}.fasta",
    "map": "maps/{}.tsv",
}


def write_data_set(config: BenchmarkConfig, folder: Path) -> int:
    """Returns how many families it has. Its files appear only once all are made."""
    if folder.exists() and any(folder.iterdir()) and not is_forced():
        raise InputError(f"{folder} is not empty.", "Name a new folder.", FORCE)
    with output_folder(folder) as staging:
        for pattern in _FILES.values():
            (staging / pattern).parent.mkdir()
        names = _write_families(config, staging)
        columns = [column for column in _FILES if column != "true_alignment"]
        rows = ([name, *(_FILES[column].format(name) for column in columns)] for name in names)
        write_rows(staging / "sheet.tsv", ["family", *columns], rows)
    return len(names)


def _write_families(config: BenchmarkConfig, folder: Path) -> list[str]:
    make, written = simulator(next(scenarios(config)), config.seed), []
    names = family_names(config.families)
    with progress("Simulating", len(names)) as advance:
        for name in names:
            tree, sequences, _, species_tree, alignment, wrong, *_ = make(name)
            advance(1)
            if tree is None or len(tree.leaves) < MIN_GENES:
                continue
            genes = zip(tree.leaf_names, tree.species.take(tree.leaves), strict=True)
            texts = (
                "".join(f"{line}\n" for line in recphyloxml_lines([tree], species_tree)),
                *(to_fasta(dict(sorted(rows.items()))) for rows in (sequences, alignment)),
                "".join(f"{gene}\t{species}\n" for gene, species in sorted(genes)),
            )
            for pattern, text in zip(_FILES.values(), texts, strict=True):
                (folder / pattern.format(name)).write_text(text, encoding="utf-8")
            written.append(name)
    for file, own in (("species_tree.nwk", species_tree), (WRONG_SPECIES_TREE, wrong)):
        if own is not None:
            (folder / file).write_text(own.to_newick() + "\n", encoding="utf-8")
    return written
