"""Aligning each sample of each family in a batch, and building its tree."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from reconbench.methods.sequences import align, build_tree, from_fasta, to_fasta
from reconbench.methods.tools import Tool, ToolError
from reconbench.studies.taxon_sampling.sampling import Samples, genes_in


def align_samples(
    families: Iterable[str], samples: Samples, aligner: Tool, simulated: Path, folder: Path
) -> None:
    """Write <family>.<sample size>.fasta into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    for family in families:
        sequences = from_fasta((simulated / f"{family}.fasta").read_text())
        for size, sample in samples.items():
            sampled = {gene: sequences[gene] for gene in genes_in(sample, sequences)}
            with _failing_on(f"family {family}, {size} species"):
                alignment = align(sampled, aligner)
            (folder / f"{family}.{size}.fasta").write_text(to_fasta(alignment))


def build_trees(alignments: Path, builder: Tool, folder: Path) -> None:
    """Write <family>.<sample size>.nwk, unrooted, into `folder` for each alignment."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(alignments.glob("*.fasta")):
        with _failing_on(str(path)):
            tree = build_tree(from_fasta(path.read_text()), builder)
        (folder / f"{path.stem}.nwk").write_text(tree.to_newick() + "\n")


@contextmanager
def _failing_on(place: str) -> Iterator[None]:
    try:
        yield
    except ToolError as error:
        raise ToolError(f"{place}: {error}") from None
