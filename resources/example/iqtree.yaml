# A further method, which needs IQ-TREE 2 or later on PATH.
# From this folder: reconbench run --configfile config.yaml --configfile iqtree.yaml

benchmark:
  methods:
    - name: fasttree
    - preset: iqtree
