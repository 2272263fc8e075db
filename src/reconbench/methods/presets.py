"""The field's programs as methods: a row of data each.

A preset runs its program as the authors recommend. docs/presets.md cites them, and states every
departure. The text of a call is part of the store's keys, so even a new order runs it again.
"""

from reconbench.methods import models
from reconbench.methods.calls import FileText
from reconbench.methods.options import Option, setting
from reconbench.methods.preset_calls import Preset

_USUAL_MODELS = ("LG+G", "GTR+G")
_KEEPS_THE_TOPOLOGY = "It keeps the topology of its starting tree, so RF does not measure it."
_SEED = Option("--seed", "{seed}")
_FAMILIES_AND_SPECIES = (
    Option("-f --families", "{folder}/families.txt"),
    Option("-s --species-tree", "{species_tree}"),
)

_GENERAX = Preset(
    role="tree_builder",
    names=("generax",),
    version_flag="--help",
    install="generax from bioconda",
    command="<program> <options>",
    options=(
        *_FAMILIES_AND_SPECIES,
        setting("-r --rec-model", "UndatedDTL"),
        Option("-p", "{folder}/out"),
        setting("--max-spr-radius", "5"),
        _SEED,
    ),
    result="out/reconciliations/<family>_reconciliated.xml",
    fixed="-p --prefix",
    models=_USUAL_MODELS,
    speller=models.for_generax,
    files={
        "families.txt": FileText(
            "[FAMILIES]\n",
            "- <family>\nstarting_gene_tree = {tree}\nalignment = {input}\nmapping = {map}\n"
            "subst_model = <model>\n",
        )
    },
    uses_mpi=True,
    binary_species_tree=True,
    scope="all",
    ignores_supports=True,
)

# Treerecs writes a tree for each threshold, below a line with its two log-likelihoods.
_MOST_LIKELY_TREE = """\
function likelihood(name) {
    if (!match($0, name " logLk = -?[0-9][0-9.e+-]*")) return -1e300
    split(substr($0, RSTART, RLENGTH), parts, " = ")
    return parts[2]
}
/^>/ { sum = likelihood("ALE") + likelihood("libpll") }
/^[(]/ && (++trees == 1 || sum > highest) { best = $0; highest = sum }
END {
    if (trees != 1 && (!trees || highest <= -1e300)) {
        print "Treerecs gave no tree a likelihood. Give it one threshold." > "/dev/stderr"
        exit 1
    }
    print best
}
"""
# A tree of three genes has no support, and so no quantiles. Treerecs crashes if it is asked for
# likelihoods and recPhyloXML at once, so a second run writes the events of the chosen tree.
_TREERECS_SCRIPT = """\
set -e
if grep -q ')[0-9]' {tree}; then thresholds=quantiles7; else thresholds=0; fi
ln -s {input} {folder}/alignment.fasta
<program> <options>
awk -f {folder}/most_likely.awk {folder}/tried/*_recs.nwk > {folder}/best.nwk
<program> -g {folder}/best.nwk -s {species_tree} -S {map} -O recphyloxml -o {folder}/out -q"""
_TREERECS = Preset(
    role="tree_builder",
    names=("treerecs",),
    version_flag="--version",
    install="treerecs from bioconda",
    command=_TREERECS_SCRIPT,
    options=(
        Option("-g --genetree", "{tree}"),
        Option("-s", "{species_tree}"),
        Option("-S", "{map}"),
        setting("-r --reroot"),
        Option("-t --threshold", "$thresholds", stated="-t quantiles7"),
        Option("-a --alignments", "{folder}/alignments.txt"),
        Option("--ale-evaluation"),
        Option("-o", "{folder}/tried"),
        Option("-q --quiet -v --verbose -Y --superverbose"),  # it takes only one of these
        _SEED,
    ),
    result="out/*_recs.recphylo.xml",
    fixed="-s --speciestree -S --smap -o --outdir -O --output-format --output-without-description",
    models=_USUAL_MODELS,
    speller=models.for_treerecs,
    files={
        "alignments.txt": FileText("<model>\nalignment.fasta\n"),  # it cuts a path at a space
        "most_likely.awk": FileText(_MOST_LIKELY_TREE),
    },
    binary_species_tree=True,
    afterwards="keeping the tree with the best joint likelihood",
)

# RANGER-DTL reads no supports. It would call the ancestral species n1, n2 and so on, even if a
# living species has such a name, so they are named here.
_RANGER_SCRIPT = """\
set -e
folder={folder}
bare() { sed -e 's/:[^,);]*//g' -e 's/)[^,);]*/)/g' "$1"; }
species=$(bare {species_tree} | awk -F ')' '{
    for (i = 2; i <= NF; i++) $1 = $1 ")ancestor_" (i - 1) $i
    print $1
}')
{ echo "$species"; bare {tree}; } > "$folder/unrooted.nwk"
seed=$(({seed} % 1000000000))
<OptRoot> -i "$folder/unrooted.nwk" -o "$folder/rootings.txt" <options>
rooting=0
for tree in $(grep '^(' "$folder/rootings.txt"); do
    rooting=$((rooting + 1))
    { echo "$species"; echo "$tree"; } > "$folder/rooted.nwk"
    for ((run = 0; run < <size>; run++)); do
        seed=$((seed + 1))
        <program> -i "$folder/rooted.nwk" <options> >> "$folder/rooting$rooting.out"
    done
done"""
_RANGER_ENDINGS = (".linux", ".mac", "")

_IQTREE = Preset(
    role="tree_builder",
    names=("iqtree3", "iqtree2", "iqtree"),
    version_flag="--version",
    install="iqtree from apt or bioconda",
    command="<program> <options>",
    options=(
        Option("-s --aln --msa", "{input}"),
        Option("--seqtype -st", "<type>"),
        Option("-m --model", "<model>"),
        Option("-T -nt", "{threads}"),
        Option("--seed -seed", "{seed}"),
        Option("--prefix", "{folder}/out"),
    ),
    result="out.treefile",
    fixed="--prefix -pre",
    models=("MFP", "MFP"),
    speller=models.for_iqtree,
    types=("AA", "DNA"),
)
_ULTRAFAST = "-B -bb --ufboot"

_RAXML_THREADED = tuple(f"raxmlHPC-PTHREADS{build}" for build in ("-AVX2", "-AVX", "-SSE3", ""))
_RAXML_SEED = "$(({seed} + 1))"  # it refuses 0
_RAXML = Preset(
    role="tree_builder",
    names=("raxmlHPC-AVX2", "raxmlHPC-AVX", "raxmlHPC-SSE3", *_RAXML_THREADED, "raxmlHPC"),
    threaded_names=_RAXML_THREADED,
    version_flag="-v",
    install="raxml from apt or bioconda",
    command="<program> <options>",
    options=(
        Option("-s", "{input}"),
        Option("-m", "<model>"),
        Option("-p", _RAXML_SEED),
        Option("-T", "{threads}"),
        Option("-n", "out"),
        Option("-w", "{folder}"),
    ),
    result="RAxML_bestTree.out",
    fixed="-n -w",
    models=_USUAL_MODELS,
    speller=models.for_raxml,
    least_genes=4,
)


def _phyml(supports: Option) -> Preset:
    return Preset(
        role="tree_builder",
        names=("phyml",),
        version_flag="--version",
        install="phyml from apt or bioconda",
        command="<program> <options>",
        options=(
            Option("-i --input", "{phylip}"),
            Option("-d --datatype", "<type>"),
            Option("-m --model", "<model>"),
            supports,
            Option("--r_seed", "{seed}"),
            Option("--quiet"),
            Option("--no_memory_check"),
        ),
        result="*_phyml_tree*",
        fixed="-i --input",  # it writes beside its input
        models=_USUAL_MODELS,
        speller=models.for_phyml,
        types=("aa", "nt"),
        environment={"PHYMLCPUS": "1"},  # else Debian's takes every core, by MPI
    )


_MRBAYES_BLOCK = """begin mrbayes;
set autoclose=yes nowarn=yes seed={seed} swapseed={seed};
<model>;
mcmc <options>;
end;
"""

PRESETS = {
    "generax": _GENERAX,
    "generax_dtl": _GENERAX,
    "ale": Preset(
        role="tree_builder",
        names=("ALEml_undated",),
        helpers=("ALEobserve",),
        version_flag="",
        install="ALE from github.com/ssolo/ALE; bioconda's ale is another program",
        command="cd {folder} && <ALEobserve> {sample} && "
        "<program> {species_tree} {sample}.ale <options>",
        options=(setting("sample=", "100"), Option("seed=", "{seed}")),
        result="*.uml_rec",
        short_names=True,
        binary_species_tree=True,
        sampler="mrbayes",
    ),
    "alerax": Preset(
        role="tree_builder",
        names=("alerax",),
        version_flag="--help",
        install="alerax from bioconda",
        command="<program> <options>",
        options=(
            *_FAMILIES_AND_SPECIES,
            Option("-p", "{folder}/out"),
            setting("-g --gene-tree-samples", "100"),
            _SEED,
        ),
        result="out/reconciliations/all/<family>_sample_*.xml",
        fixed="-p --prefix",
        files={
            "families.txt": FileText(
                "[FAMILIES]\n", "- <family>\ngene_tree = {sample}\nmapping = {map}\n"
            )
        },
        uses_mpi=True,
        least_species=4,
        least_version=(1, 4),
        binary_species_tree=True,
        scope="all",
        sampler="mrbayes",
    ),
    "astral_pro": Preset(
        role="tree_builder",
        names=("astral-pro3", "astral-pro"),
        version_flag="--help",
        install="aster from bioconda",
        command="<program> <options> {tree}",
        options=(
            setting("-T --tagging"),
            Option("-t --thread", "{threads}"),
            Option("-a --mapping", "{map}"),
            Option("-o", "{output}"),
        ),
        fixed="-o --output",
        ignores_supports=True,
        bare_speciations=True,
        binary_root=True,
        note=_KEEPS_THE_TOPOLOGY,
    ),
    "treerecs": _TREERECS,
    "eccetera": Preset(
        role="tree_builder",
        names=("ecceTERA", "ecceTERA_linux64", "eccetera"),
        version_flag="",
        install="ecceTERA from github.com/celinescornavacca/ecceTERA",
        command="tr '\\t' ' ' < {map} > {folder}/map.txt && <program> <options>",
        options=(
            Option("species.file=", "{species_tree}"),
            Option("gene.file=", "{tree}"),
            Option("gene.mapping.file=", "{folder}/map.txt"),
            setting("dated=", "0"),
            setting("collapse.mode=", "1"),
            setting("collapse.threshold=", "0.8"),
            setting("resolve.trees=", "1"),
            Option("print.reconciliations=", "1"),
            Option("recPhyloXML.reconciliation=", "true"),
            Option("output.dir=", "{folder}/out"),
        ),
        result="out/reconciliationsFile_canonical_symmetric.recPhyloXML",
        fixed="output.dir= output.prefix= print.reconciliations= print.reconciliations.file= "
        "recPhyloXML.reconciliation= keep.only.canonical.reconciliations=",
        binary_species_tree=True,
        needs_a_support=True,
    ),
    "ranger_dtl": Preset(
        role="tree_builder",
        names=tuple(f"Ranger-DTL{ending}" for ending in _RANGER_ENDINGS),
        helpers=("OptRoot",),
        endings=_RANGER_ENDINGS,
        version_flag="--version",
        install="RANGER-DTL 2 from compbio.engr.uconn.edu/software/RANGER-DTL",
        command=_RANGER_SCRIPT,
        options=(
            setting("-D", "2"),
            setting("-T", "3"),
            setting("-L", "1"),
            Option("--seed", "$seed"),
            Option("-q --quiet"),
        ),
        result="rooting*.out",
        fixed="-i --input -o --output -s --summary",
        binary_species_tree=True,
        sample_size=100,
        sampled="reconciliations of each optimal rooting",
        short_names=True,
        ignores_supports=True,
        note=_KEEPS_THE_TOPOLOGY,
    ),
    "iqtree": _IQTREE,
    "ufboot": _IQTREE._replace(
        options=(
            *_IQTREE.options,
            Option(_ULTRAFAST, "<size>"),
            Option("-wbtl"),
            Option("--keep-ident"),
        ),
        result="out.ufboot",
        least_genes=4,
        sample_size=1000,
        sizing=_ULTRAFAST,
    ),
    "mrbayes": Preset(
        role="tree_builder",
        names=("mb",),
        version_flag="-v",
        install="mrbayes from apt or bioconda",
        instead="If it only draws a method's sample, you can give that method sampler: bootstrap.",
        # MrBayes takes no path of more than 99 characters.
        command="cd {folder} && cat {nexus} block.nex > run.nex && <program> run.nex",
        options=(
            Option("nruns=", "2"),  # each keeps half of the trees
            Option("ngen=", "<size>00"),
            Option("samplefreq=", "200"),
            Option("printfreq=", "10000"),
            Option("filename=", "out"),
        ),
        result="out.run?.t",
        fixed="filename= nruns=",
        models=_USUAL_MODELS,
        speller=models.for_mrbayes,
        files={"block.nex": FileText(_MRBAYES_BLOCK)},
        least_genes=4,
        sample_size=1000,
        sizing="ngen= samplefreq= stoprule=",
        burnin=0.25,
    ),
    "raxml": _RAXML,
    "phyml": _phyml(Option("-b --bootstrap", "0")),
    "muscle": Preset(
        role="aligner",
        names=("muscle", "muscle5"),
        version_flag="-version",
        install="muscle, version 5, from apt or bioconda",
        command="<program> <options>",
        options=(
            Option("-align", "{input}"),
            Option("-output", "{output}"),
            Option("-threads", "{threads}"),
        ),
        fixed="-output",
    ),
    "clustalo": Preset(
        role="aligner",
        names=("clustalo",),
        version_flag="--version",
        install="clustalo from apt or bioconda",
        command="<program> <options>",
        options=(
            Option("-i --in --infile", "{input}"),
            Option("-o", "{output}"),
            Option("--seqtype= -t", "<type>"),
            Option("--threads=", "{threads}"),
        ),
        fixed="-o --out --outfile --outfmt",
        types=("Protein", "DNA"),
    ),
}

# How these presets run if their tree is the {tree} of a method that reads its supports.
WITH_SUPPORTS = {
    "iqtree": _IQTREE._replace(
        options=(*_IQTREE.options, setting(_ULTRAFAST, "1000"), Option("--keep-ident")),
        least_genes=4,
    ),
    "raxml": _RAXML._replace(
        options=(
            *_RAXML.options,
            setting("-f", "a"),
            Option("-x", _RAXML_SEED),
            setting("-N", "100"),
        ),
        result="RAxML_bipartitions.out",
    ),
    "phyml": _phyml(setting("-b --bootstrap", "-5")),
}
