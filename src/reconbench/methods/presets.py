"""The field's programs as methods: a row of data each."""

from collections.abc import Mapping
from typing import NamedTuple


class Preset(NamedTuple):
    """`command`, `files` and `result` are as in a user's method. They may also have <program>, and
    <model>, which is the first of `models` for proteins and the second for DNA.
    """

    role: str
    names: tuple[str, ...]  # of its program, on PATH
    version_flag: str
    install: str
    command: str
    result: str = ""
    models: tuple[str, str] = ("", "")
    files: Mapping[str, str] = {}
    environment: Mapping[str, str] = {}


def _generax(model: str) -> Preset:
    return Preset(
        "tree_builder",
        ("generax",),
        "--help",
        "generax from bioconda",
        f"<program> -f {{folder}}/families.txt -s {{species_tree}} -r {model} -p {{folder}}/out "
        "--max-spr-radius 3 --seed {seed}",
        "out/reconciliations/family_reconciliated.xml",
        ("LG+G", "GTR+G"),
        {
            "families.txt": "[FAMILIES]\n- family\nstarting_gene_tree = {tree}\n"
            "alignment = {input}\nmapping = {map}\nsubst_model = <model>\n"
        },
    )


PRESETS = {
    "generax": _generax("UndatedDL"),
    "generax_dtl": _generax("UndatedDTL"),
    "treerecs": Preset(
        "tree_builder",
        ("treerecs",),
        "--version",
        "treerecs from bioconda",
        "<program> -g {tree} -s {species_tree} -S {map} -r -t 0.9 -O recphyloxml -o {folder}/out "
        "-q -f --seed {seed}",
        "out/*_recs.recphylo.xml",
    ),
    "eccetera": Preset(
        "tree_builder",
        ("ecceTERA", "ecceTERA_linux64", "eccetera"),
        "",
        "eccetera from bioconda",
        "tr '\\t' ' ' < {map} > {folder}/map.txt && <program> species.file={species_tree} "
        "gene.file={tree} gene.mapping.file={folder}/map.txt dated=0 collapse.mode=1 "
        "collapse.threshold=0.8 resolve.trees=1 print.reconciliations=1 "
        "recPhyloXML.reconciliation=true output.dir={folder}/out",
        "out/reconciliationsFile_canonical_symmetric.recPhyloXML",
    ),
    "iqtree": Preset(
        "tree_builder",
        ("iqtree3", "iqtree2", "iqtree"),
        "--version",
        "iqtree from apt or bioconda",
        "<program> -s {input} <model> -T {threads} --seed {seed} --prefix {folder}/out",
        "out.treefile",
        ("--seqtype AA -m LG+G4", "--seqtype DNA -m GTR+G4"),
    ),
    "raxml": Preset(
        "tree_builder",
        ("raxmlHPC-AVX2", "raxmlHPC-AVX", "raxmlHPC-SSE3", "raxmlHPC"),
        "-v",
        "raxml from apt or bioconda",
        "<program> -s {input} -m <model> -p $(({seed} + 1)) -T {threads} -n out -w {folder}",
        "RAxML_bestTree.out",
        ("PROTGAMMALG", "GTRGAMMA"),
    ),
    "phyml": Preset(
        "tree_builder",
        ("phyml",),
        "--version",
        "phyml from apt or bioconda",
        "<program> -i {phylip} <model> -b 0 --r_seed {seed} --quiet --no_memory_check",
        "*_phyml_tree*",
        ("-d aa -m LG", "-d nt -m GTR"),
        environment={"PHYMLCPUS": "1"},  # else Debian's takes every core, by MPI
    ),
    "muscle": Preset(
        "aligner",
        ("muscle", "muscle5"),
        "-version",
        "muscle, version 5, from apt or bioconda",
        "<program> -align {input} -output {output} -threads {threads}",
    ),
    "clustalo": Preset(
        "aligner",
        ("clustalo",),
        "--version",
        "clustalo from apt or bioconda",
        "<program> -i {input} -o {output} --seqtype=<model> --threads={threads}",
        models=("Protein", "DNA"),
    ),
}
