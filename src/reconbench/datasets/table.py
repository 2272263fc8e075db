"""The published data sets: a row of data each. None of their files is part of reconbench."""

from collections.abc import Mapping
from typing import NamedTuple

from reconbench.base.errors import InputError, some_of
from reconbench.datasets.manifest import STANDARD


class DataSet(NamedTuple):
    """Where a published data set is, and which files it has.

    `folder` is a path in the repository. `family_folder`, `species_tree` and `simphy` are paths in
    that folder, and `family_folder` has one `*` for the family's name. The other files are in
    each family's folder. An empty path means that the data set has no such file.
    """

    name: str
    about: str
    credit: str
    terms: str
    families: int
    megabytes: int  # the size of its files
    repository: str
    commit: str
    folder: str
    family_folder: str
    species_tree: str = ""
    alignment: str = ""
    sequences: str = ""
    species_map: str = ""
    reference: str = ""
    simphy: str = ""  # SimPhy's own folder, which has the true events
    stored: Mapping[str, str] = {}  # the file of each method's published tree
    unrooted: tuple[str, ...] = ()  # those of them whose programs infer no root
    metric: str = "rf"  # the metric that suits its reference trees

    @property
    def warning(self) -> str:
        """What the user of a copy must know. Without true trees, there is nothing to reveal."""
        if not (self.reference or self.simphy):
            return ""
        return (
            "The genes keep their authors' names, which can reveal the true trees. The workflow "
            "hides them from the methods that it runs."
        )

    @property
    def family_files(self) -> list[str]:
        own = self.alignment, self.sequences, self.species_map, self.reference
        return [*filter(None, own), *self.stored.values()]


_MOREL = "https://github.com/BenoitMorel/BenoitDatasets"
_NO_LICENCE = "Its repository states no licence. Cite it, and ask its owner before you pass it on."
_SZOLLOSI = (
    "Szöllősi et al. 2013, Systematic Biology 62:901; Dryad, doi:10.5061/dryad.pv6df; as kept by "
    "B. Morel"
)
_ON_MRBAYES = "mrbayes-r1-c2-g100K-f100-braxml"
_STORED_WITH_SIMPHY = {
    "alerax": f"alegenerax-tcnone-fam-orunif_{_ON_MRBAYES}",
    "generax": "generax-SPR-UndatedDTL-r5",
    "alerax_shared": f"alegenerax-tcnone-orunif_{_ON_MRBAYES}",
    "ale": f"ale-dtl-{_ON_MRBAYES}",
    "fasttree": "fasttree",
    "raxml_ng": "raxml-ng",
}

_ROWS = (
    DataSet(
        name="simphy_dtl",
        about="DNA that SimPhy simulated in 15 species, with true events",
        credit="B. Morel, BenoitDatasets; simulated with SimPhy, Mallo et al. 2016, Systematic "
        "Biology 65:334",
        terms=_NO_LICENCE,
        families=98,
        megabytes=7,
        repository=_MOREL,
        commit="eaac07c17ffd98f30f2aceebc0250c83247d791e",
        folder="families/ssim_dtl_s15_f100_sites100_GTR_bl1.0_d1.0_l1.0_t1.0_gc0.0_p0.0_pop10_ms0.0"
        "_mf0.0_seed3000",
        family_folder="families/family_*",
        alignment="alignment.msa",
        simphy="1",
        stored={
            name: f"gene_trees/{start}.GTR+G.geneTree.newick"
            for name, start in _STORED_WITH_SIMPHY.items()
        },
        unrooted=("fasttree", "raxml_ng"),
    ),
    DataSet(
        name="cyanobacteria_simulated",
        about="proteins that were simulated along trees of 36 cyanobacteria, with no true events",
        credit=_SZOLLOSI,
        terms=_NO_LICENCE,
        families=1099,
        megabytes=19,
        repository=_MOREL,
        commit="a164d728084d37f97e3ce481e5073651eae8053e",
        folder="families/cyano_simulated",
        family_folder="families/*_sim",
        species_tree="speciesTree.newick",
        alignment="alignment.msa",
        species_map="treerecs_mapping.link",
        reference="trueGeneTree.newick",
        stored={"treerecs": "treerecsGeneTree.newick", "raxml": "raxmlGeneTree.newick"},
        unrooted=("raxml",),
    ),
    DataSet(
        name="cyanobacteria",
        about="the real protein alignments of those 36 cyanobacteria, with no true trees",
        credit=_SZOLLOSI,
        terms=_NO_LICENCE,
        families=1099,
        megabytes=14,
        repository=_MOREL,
        commit="9df95496bd2d7d52d59b3937907bf838b5efec66",
        folder="families/cyano_empirical",
        family_folder="families/*_real",
        species_tree="speciesTree.newick",
        alignment="alignment.msa",
        species_map="treerecs_mapping.link",
    ),
    DataSet(
        name="swisstree",
        about="real proteins with curated trees, and with no events or species tree",
        credit="SwissTree, Boeckmann et al. 2011, Briefings in Bioinformatics 12:423; as kept by "
        "AFproject, Zielezinski et al. 2019, Genome Biology 20:144",
        terms="AFproject's repository has the licence MPL-2.0, which may not cover SwissTree's "
        "data. Cite it, and ask its owners before you pass it on.",
        families=11,
        megabytes=1,
        repository="https://github.com/afproject-org/afproject",
        commit="dab5e3296f38496a85047ec327bca26e2300415c",
        folder="datasets/genetree/swisstree",
        family_folder="dataset/*",
        sequences="sequences.fa",
        reference="tree.ids.newick",
        metric="clade_recall",  # four of its trees have many polytomies
    ),
)
DATA_SETS = {row.name: row for row in _ROWS}


def find_data_set(name: str) -> DataSet:
    if name not in DATA_SETS:
        raise InputError(
            f"there is no data set {name!r}.", f"Choose from {some_of([STANDARD, *DATA_SETS])}."
        )
    return DATA_SETS[name]
