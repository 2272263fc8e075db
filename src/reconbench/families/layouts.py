"""The folders that programs write: one row for each."""

from typing import NamedTuple

from reconbench.families.names import FAMILY
from reconbench.families.sources import Splitting


class FolderLayout(NamedTuple):
    """How one program arranges its results.

    `forms` are regular expressions for a file's name, with the most informative form first. Their
    group `family` matches the family's name. Files of one family and one form make up its sample,
    unless they differ in the group `run`, which tells separate runs of the program apart.
    The paths from `species_tree` on start from the folder of trees and may hold {family}. They
    are used if the files exist. Of several paths joined by `|`, the first that exists is used.
    """

    program: str
    forms: tuple[str, ...]
    folder: str = ""  # the folder of trees, from the top folder; it may hold wildcards
    by_folder_name: bool = False  # the file names are so common that `folder` must match too
    requires: str = ""  # a path or wildcard that must exist
    reconciles: bool = True  # if not, its trees may be the input of a program in the same folder
    simulates: bool = False  # if so, its families have leaves with the same names
    splitting: Splitting = Splitting.LISTED_FILE  # any other value makes a family's files a sample
    has_replicates: bool = False  # `folder` may match several folders, which prefix the names
    is_numbered: bool = False  # a file with no `family` holds families 1, 2, ... in order
    species_tree: str = ""
    full_species_tree: str = ""
    events: str = ""
    species_map: str = ""
    gene_tree: str = ""
    sequences: str = ""
    living: str = ""  # a file that has no tree if the family died out
    died_out: str = ""  # the end of a name that is a family's fullest file only if it died out
    sample: str = ""  # the name of a sample that the program may write beside its one answer


def _named(*forms: str) -> tuple[str, ...]:
    return tuple(form.replace(FAMILY, "(?P<family>.+?)") for form in forms)


_INFERRED_SPECIES = "species_trees/inferred_species_tree.newick"
# ALE puts the name of the species tree's file first.
_ALE_START = r"(?:(?P<run>.*?\.(?:nwk|newick|nw|tre|tree|treefile|txt))_)?"
# NOTUNG adds its task and the number of the solution to the name of its input, at every step.
_NOTUNG_TASK = r"reconciled|(?:rooting|rearrange|resolve)(?=\.\d)"
_NOTUNG_STEP = rf"(?:\.(?:{_NOTUNG_TASK})(?:\.\d+)?(?:\.ntg)?)"
_NOTUNG_END = rf"\.(?P<run>{_NOTUNG_TASK})(?:\.\d+)?(?:\.ntg)?"
_ZOMBI = FolderLayout(
    "Zombi",
    _named(r"{family}_prunedtree\.nwk"),
    "G/Gene_trees",
    requires="../Gene_families",
    simulates=True,
    species_tree="../../T/ExtantTree.nwk",
    full_species_tree="../../T/CompleteTree.nwk",
    events="../Gene_families/{family}_events.tsv",
    living="{family}_prunedtree.nwk",
)


def _in_any(folders: tuple[str, ...], *names: str) -> str:
    return "|".join(folder + name for folder in folders for name in names)


def _zombi2(forms: tuple[str, ...], folder: str, *species_folders: str) -> FolderLayout:
    """With --flat, ZOMBI2 writes no subfolders, so its files may be in several places."""
    return FolderLayout(
        "ZOMBI2",
        forms,
        folder,
        simulates=True,
        species_tree=_in_any(species_folders, "species_extant.nwk", "species_complete.nwk"),
        full_species_tree=_in_any(species_folders, "species_complete.nwk"),
        events=_in_any(("", "../"), "genome_events.tsv"),
        died_out="_complete.nwk",
    )


_ZOMBI2_TREES = tuple(
    rf"gene_tree_(?P<family>fam\d+)_{part}\.nwk" for part in ("extant", "complete")
)
# Internode certainty is left out, because it may be negative.
_RAXML_NG_SUPPORTS = ("", "FBP", "RBS", "TBE", "EBG", "SH", "PBS", "PS", "GCF")

LAYOUTS = (
    FolderLayout(
        "AleRax",
        _named(r"{family}_sample_\d+\.xml", r"{family}_samples\.(alerec|newick)"),
        "reconciliations/all",
        splitting=Splitting.ONE_FAMILY,
        species_tree=f"../../{_INFERRED_SPECIES}",
    ),
    FolderLayout(  # versions 1.0 to 1.2
        "AleRax",
        _named(r"{family}_\d+\.xml", r"{family}\.rec_uml", r"{family}\.newick"),
        "reconciliations/all",
        by_folder_name=True,
        requires="*_eventcount_0.txt",
        splitting=Splitting.ONE_FAMILY,
        species_tree=f"../../{_INFERRED_SPECIES}",
    ),
    FolderLayout(
        "GeneRax",
        _named(
            r"{family}_reconciliated\.xml",
            r"{family}_reconciliated\.nhx",
            r"{family}_events\.newick",
            r"{family}_samples\.nhx",
        ),
        "reconciliations",
        splitting=Splitting.ONE_FAMILY,
        sample="{family}_samples.nhx",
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
        splitting=Splitting.ONE_FAMILY,
    ),
    FolderLayout(
        "NOTUNG",
        _named(*(FAMILY + _NOTUNG_STEP + times + _NOTUNG_END for times in ("{2,}", "{1}", "{0}"))),
        splitting=Splitting.ONE_FAMILY,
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
    FolderLayout(  # versions 2.0 to 2.2
        "OrthoFinder",
        _named(r"{family}_tree\.txt"),
        "Results_*/Orthologues_*/Recon_Gene_Trees",
        by_folder_name=True,
        species_tree="../SpeciesTree_rooted_node_labels.txt|../SpeciesTree_rooted.txt",
        events="../Duplications.csv",
    ),
    FolderLayout(
        "SimPhy",
        (r"l_trees\.trees", r"g_trees(?P<family>\d+)\.trees"),
        "[0-9]*",
        simulates=True,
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
    _zombi2(_ZOMBI2_TREES, "genomes/gene_trees", "", "../../species/", "../"),
    _zombi2((r"gene_trees\.tsv",), "genomes", "", "../species/")._replace(  # with --compact
        requires="genome_events.tsv"
    ),
    FolderLayout(
        "reconbench simulate",
        _named(r"{family}\.xml", r"{family}\.nwk"),
        "truth",
        by_folder_name=True,
        requires="../sheet.tsv",
        simulates=True,
        species_tree="../species_tree.nwk",
        species_map="../maps/{family}.tsv",
        gene_tree="../gene_trees/{family}.nwk",
        sequences="../sequences/{family}.fasta|../alignments/{family}.fasta",
    ),
    FolderLayout(
        "MrBayes",
        _named(r"{family}(\.run\d+)?\.t"),
        reconciles=False,
        splitting=Splitting.RUNS,
    ),
    FolderLayout("IQ-TREE", _named(r"{family}\.treefile"), reconciles=False),
    FolderLayout(
        "RAxML-NG",
        _named(
            *(rf"{FAMILY}\.raxml\.support{kind}" for kind in _RAXML_NG_SUPPORTS),
            r"{family}\.raxml\.bestTree",
        ),
        reconciles=False,
    ),
    FolderLayout(
        "RAxML",
        _named(r"RAxML_bipartitions\.{family}", r"RAxML_bestTree\.{family}"),
        reconciles=False,
    ),
    FolderLayout("PhyML", _named(r"{family}_phyml_tree(\.txt)?"), reconciles=False),
)
