# A program of your own as a method. This one needs IQ-TREE 2 (Debian's iqtree).
# From this folder: reconbench run --configfile config.yaml --configfile iqtree.yaml

benchmark:
  methods:
    - name: fasttree
    - name: iqtree
      tree_builder: >-
        iqtree2 -s {input} -m LG+G4 --fast -T {threads} --seed {seed} --prefix {output}
        && mv {output}.treefile {output}
