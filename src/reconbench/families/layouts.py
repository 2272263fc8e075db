"""The folders that programs write: one row for each, and how a folder is matched to its row."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from reconbench.errors import InputError, some_of
from reconbench.families.names import FAMILY


class FolderLayout(NamedTuple):
    """How one program arranges its results.

    `forms` are regular expressions for a file's name, with the most informative form first. Their
    group `family` matches the family's name. Files of one family and one form make up its sample.
    The paths from `species_tree` on start from the folder of trees and may hold {family}. They
    are used if the files exist.
    """

    program: str
    forms: tuple[str, ...]
    folder: str = ""  # the folder of trees, from the top folder; it may hold wildcards
    by_folder_name: bool = False  # the file names are so common that `folder` must match too
    requires: str = ""  # a path or wildcard that must exist
    reconciles: bool = True  # if not, its trees may be the input of a program in the same folder
    is_sample: bool = False  # a family's trees are a sample
    has_runs: bool = False  # each file of a sample is a chain of its own
    has_replicates: bool = False  # `folder` may match several folders, which prefix the names
    is_numbered: bool = False  # a file with no `family` holds families 1, 2, ... in order
    species_tree: str = ""
    full_species_tree: str = ""
    events: str = ""
    species_map: str = ""
    gene_tree: str = ""
    living: str = ""  # a file that has no tree if the family died out


def _named(*forms: str) -> tuple[str, ...]:
    return tuple(form.replace(FAMILY, "(?P<family>.+?)") for form in forms)


_INFERRED_SPECIES = "species_trees/inferred_species_tree.newick"
# ALE puts the name of the species tree's file first.
_ALE_START = r"(?:.*?\.(?:nwk|newick|nw|tre|tree|treefile|txt)_)?"
_ZOMBI = FolderLayout(
    "Zombi",
    _named(r"{family}_prunedtree\.nwk"),
    "G/Gene_trees",
    requires="../Gene_families",
    species_tree="../../T/ExtantTree.nwk",
    full_species_tree="../../T/CompleteTree.nwk",
    events="../Gene_families/{family}_events.tsv",
    living="{family}_prunedtree.nwk",
)

LAYOUTS = (
    FolderLayout(
        "AleRax",
        _named(r"{family}_sample_\d+\.xml", r"{family}_samples\.(alerec|newick)"),
        "reconciliations/all",
        is_sample=True,
        species_tree=f"../../{_INFERRED_SPECIES}",
    ),
    FolderLayout(  # version 1.0
        "AleRax",
        _named(r"{family}_\d+\.xml", r"{family}\.rec_uml", r"{family}\.newick"),
        "reconciliations/all",
        by_folder_name=True,
        requires="*_eventCounts_0.txt",
        is_sample=True,
        species_tree=f"../../{_INFERRED_SPECIES}",
    ),
    FolderLayout(
        "GeneRax",
        _named(
            r"{family}_reconciliated\.xml",
            r"{family}_reconciliated\.nhx",
            r"{family}_events\.newick",
        ),
        "reconciliations",
        species_tree=f"../{_INFERRED_SPECIES}",
    ),
    FolderLayout(  # with --do-not-reconcile
        "GeneRax",
        (r"geneTree\.newick(?P<family>)",),
        "results/*",
        has_replicates=True,
        species_tree=f"../../{_INFERRED_SPECIES}",
    ),
    FolderLayout(
        "ALE",
        _named(*(rf"{_ALE_START}{FAMILY}\.{end}" for end in ("uml_rec", "umcmc_rec", "ml_rec"))),
        is_sample=True,
    ),
    FolderLayout(
        "Treerecs",
        _named(*(rf"{FAMILY}_recs\.{end}" for end in ("recphylo.xml", "nhx", "phylo.xml", "nwk"))),
    ),
    FolderLayout(
        "OrthoFinder",
        _named(r"Resolved_Gene_Trees\.txt", r"{family}_tree\.txt"),
        "Results_*/Resolved_Gene_Trees",
        by_folder_name=True,
        species_tree="../Species_Tree/SpeciesTree_rooted_node_labels.txt",
        events="../Gene_Duplication_Events/Duplications.tsv",
    ),
    FolderLayout(
        "SimPhy",
        (r"l_trees\.trees", r"g_trees(?P<family>\d+)\.trees"),
        "[0-9]*",
        has_replicates=True,
        is_numbered=True,
        species_tree="s_tree.trees",
        events="{family}.mapsl",
        gene_tree="g_trees{family}.trees",
    ),
    _ZOMBI,
    _ZOMBI._replace(  # without its tables of events
        forms=_named(r"{family}_rec\.xml", r"{family}_prunedtree\.nwk"),
        requires="*_completetree.nwk",
        events="",
    ),
    FolderLayout(
        "reconbench simulate",
        _named(r"{family}\.xml", r"{family}\.nwk"),
        "truth",
        by_folder_name=True,
        requires="../sheet.tsv",
        species_tree="../species_tree.nwk",
        species_map="../maps/{family}.tsv",
        gene_tree="../gene_trees/{family}.nwk",
    ),
    FolderLayout(
        "MrBayes",
        _named(r"{family}(\.run\d+)?\.t"),
        reconciles=False,
        is_sample=True,
        has_runs=True,
    ),
    FolderLayout("IQ-TREE", _named(r"{family}\.treefile"), reconciles=False),
    FolderLayout(
        "RAxML-NG",
        _named(r"{family}\.raxml\.support(FBP)?", r"{family}\.raxml\.bestTree"),
        reconciles=False,
    ),
    FolderLayout(
        "RAxML",
        _named(r"RAxML_bipartitions\.{family}", r"RAxML_bestTree\.{family}"),
        reconciles=False,
    ),
    FolderLayout("PhyML", _named(r"{family}_phyml_tree(\.txt)?"), reconciles=False),
)


class NameFit(NamedTuple):
    """Which of a layout's forms a file's name has. `family` is None if it holds every family."""

    form: int
    family: str | None


class FolderMatch(NamedTuple):
    layout: FolderLayout
    folders: list[Path]  # the folders of trees


def file_names(folder: str | Path) -> list[str]:
    """The sorted names of the files directly in a folder, without the hidden ones."""
    try:
        with os.scandir(folder) as entries:
            return sorted(e.name for e in entries if e.name[0] != "." and not e.is_dir())
    except OSError as error:
        raise InputError(f"the folder cannot be read: {error.strerror}.", place=folder) from None


def fit_of(file_name: str, layout: FolderLayout) -> NameFit | None:
    for number, form in enumerate(layout.forms):
        if found := re.fullmatch(form, file_name.removesuffix(".gz"), re.DOTALL):
            return NameFit(number, found.groupdict().get("family"))
    return None


def _tree_folders(top: Path, layout: FolderLayout) -> Iterator[list[Path]]:
    """Each guess at where the folders of trees are.

    A user may name the top folder, the folder of trees, or any folder between them.
    """
    steps = layout.folder.split("/") if layout.folder else []
    if not layout.by_folder_name or top.resolve().name == steps[-1]:
        yield [top]
    for first in reversed(range(len(steps))):
        yield sorted(filter(Path.is_dir, top.glob("/".join(steps[first:]))))


def _match(top: Path, layout: FolderLayout, own_files: list[str]) -> FolderMatch | None:
    any_form = re.compile("|".join(layout.forms).replace("?P<family>", ""), re.DOTALL)

    def fits(folder: Path) -> bool:
        names = own_files if folder is top else file_names(folder)
        if not any(any_form.fullmatch(name.removesuffix(".gz")) for name in names):
            return False
        return not layout.requires or any(folder.glob(layout.requires))

    for folders in _tree_folders(top, layout):
        if fitting := list(filter(fits, folders)):
            return FolderMatch(layout, fitting)
    return None


def layout_of(top: Path) -> FolderMatch | None:
    """The known program whose results are in this folder, if there is one.

    A program that reconciles wins over a tree builder, whose trees may be its input. A folder with
    the results of two programs of the same kind is refused.
    """
    own_files = file_names(top)
    by_program: dict[str, FolderMatch] = {}
    for layout in LAYOUTS:
        if layout.program not in by_program and (match := _match(top, layout, own_files)):
            by_program[layout.program] = match
    if not by_program:
        return None
    reconciling = [match for match in by_program.values() if match.layout.reconciles]
    candidates = reconciling or list(by_program.values())
    if len(candidates) > 1:
        programs = " and of ".join(match.layout.program for match in candidates)
        raise InputError(
            f"the folder holds the results of {programs}.",
            f"Say which files to read with a pattern, such as '{top / FAMILY}.treefile'.",
            place=top,
        )
    (chosen,) = candidates
    if len(chosen.folders) > 1 and not chosen.layout.has_replicates:
        runs = some_of([str(folder) for folder in chosen.folders])
        raise InputError(f"the folder holds several runs: {runs}.", "Name one of them.", place=top)
    return chosen
