"""Aligning each sample of each family in a batch, and building its tree."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from reconbench.formats.fasta import read_fasta, write_fasta
from reconbench.infer.sequences import align, build_tree
from reconbench.infer.tools import Tool, ToolError
from reconbench.studies.taxon_sampling.sampling import Samples, genes_in


def align_samples(
    families: Iterable[str], samples: Samples, aligner: Tool, simulated: Path, folder: Path
) -> None:
    """Write <family>.<sample size>.fasta into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    for family in families:
        sequences = read_fasta(simulated / f"{family}.fasta")
        for size, sample in samples.items():
            sampled = {gene: sequences[gene] for gene in genes_in(sample, sequences)}
            with _failing_on(f"family {family}, {size} species"):
                write_fasta(align(sampled, aligner), folder / f"{family}.{size}.fasta")


def build_trees(alignments: Path, builder: Tool, folder: Path) -> None:
    """Write <family>.<sample size>.nwk, unrooted, into `folder` for each alignment."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(alignments.glob("*.fasta")):
        with _failing_on(str(path)):
            tree = build_tree(read_fasta(path, aligned=True), builder)
        (folder / f"{path.stem}.nwk").write_text(tree.to_newick() + "\n")


@contextmanager
def _failing_on(place: str) -> Iterator[None]:
    try:
        yield
    except ToolError as error:
        raise ToolError(f"{place}: {error}") from None
