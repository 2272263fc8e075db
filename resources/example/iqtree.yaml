# A program of your own as a method. This one needs IQ-TREE 2 or later, whose command is
# iqtree2 in Debian, and iqtree3 or iqtree in conda.
# From this folder: reconbench run --configfile config.yaml --configfile iqtree.yaml

benchmark:
  methods:
    - name: fasttree
    - name: iqtree
      tree_builder: >-
        $(command -v iqtree3 || command -v iqtree2 || echo iqtree)
        -s {input} -m LG+G4 --fast -T {threads} --seed {seed} --prefix {output}
        && mv {output}.treefile {output}
