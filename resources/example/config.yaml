# From this folder: reconbench run --configfile config.yaml
# The four families were simulated by reconbench, so their reference trees are true. The trees of
# the column earlier_run are FastTree's, from the first 50 columns of each alignment.

name: example
studies: [benchmark]

benchmark:
  sheet: sheet.tsv
  species_tree: species_tree.nwk
  methods:
    - name: fasttree
    - name: nj
      tree_builder: neighbor_joining
    - name: earlier
      column: earlier_run
