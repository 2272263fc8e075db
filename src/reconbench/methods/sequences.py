"""Aligning a family and building its tree. Tools see short safe names, callers the real ones."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from reconbench.methods.tools import Tool, ToolError, run_tool

if TYPE_CHECKING:
    from reconbench.trees.tree import Tree

Sequences = Mapping[str, str]

_NUCLEOTIDES = frozenset("ACGTUN")


def safe_names(sequences: Sequences) -> dict[str, str]:
    """Short name -> real name. Equal widths keep any one from being the start of another."""
    width = len(str(len(sequences)))
    return {f"g{number:0{width}}": name for number, name in enumerate(sequences, 1)}


def looks_like_dna(sequences: Sequences) -> bool:
    """Whether nine in ten residues are nucleotides."""
    residues = "".join(sequences.values()).upper().replace("-", "")
    return sum(map(residues.count, _NUCLEOTIDES)) > 0.9 * len(residues)


def to_fasta(sequences: Sequences) -> str:
    return "".join(f">{name}\n{row}\n" for name, row in sequences.items())


def from_fasta(text: str) -> dict[str, str]:
    """For what the workflow or an aligner wrote. Nothing is checked, so not for users' files."""
    records = (record.partition("\n") for record in text.split(">")[1:])
    return {name.strip(): "".join(row.split()) for name, _, row in records}


def tool_arguments(tool: Tool, *, dna: bool) -> list[str]:
    """All but the input file, which comes last. The result goes to standard output."""
    if tool.name.startswith("mafft"):
        return ["--localpair", "--maxiterate", "1000", "--nuc" if dna else "--amino"]
    one_thread = ["-threads", "1"] if tool.name == "veryfasttree" else []
    return ["-nosupport", "-nopr", *one_thread, *(["-nt", "-gtr"] if dna else [])]


def align(sequences: Sequences, aligner: Tool, *, dna: bool = False) -> dict[str, str]:
    """Align with L-INS-i. The rows come back in upper case, in the order given."""
    ungapped = {name: row.replace("-", "").upper() for name, row in sequences.items()}
    if len(ungapped) < 2:
        return ungapped
    real_name = safe_names(ungapped)
    output = run_tool(
        aligner, tool_arguments(aligner, dna=dna), _with_safe_names(ungapped, real_name)
    )
    rows = from_fasta(output)
    if rows.keys() != real_name.keys():
        raise ToolError(
            f"{aligner.name} did not return the {len(real_name)} sequences it was given."
        )
    return {name: rows[safe].upper() for safe, name in real_name.items()}


def build_tree(alignment: Sequences, builder: Tool, *, dna: bool = False) -> "Tree":
    """An unrooted tree under FastTree's default model, or GTR for DNA.

    Identical sequences form a polytomy.
    """
    # Imported here so that jobs that only align do not load Numba.
    from reconbench.formats import parse_trees
    from reconbench.trees.edit import rename_leaves

    real_name = safe_names(alignment)
    if len(alignment) < 3:  # there is one such tree, and VeryFastTree refuses to say so
        newick = f"({','.join(f'{safe}:0' for safe in real_name)});"
    else:
        arguments = tool_arguments(builder, dna=dna)
        newick = run_tool(builder, arguments, _with_safe_names(alignment, real_name))
    tree = parse_trees(newick)[0]
    if sorted(tree.leaf_names) != list(real_name):
        raise ToolError(f"{builder.name} did not return a tree of the {len(real_name)} sequences.")
    return rename_leaves(tree, real_name).replace(declared_rooted=False)


def _with_safe_names(sequences: Sequences, real_name: Mapping[str, str]) -> str:
    return to_fasta({safe: sequences[name] for safe, name in real_name.items()})
