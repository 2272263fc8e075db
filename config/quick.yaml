# This runs every study at a reduced scale, in a few minutes. Other keys are as in config.yaml.

name: quick

taxon_sampling: # the paper's comparison, with about half as many families
  families: 48
  samples: [10, 20, 90]
  batch_size: 24

random_edits:
  trees: [{ leaves: 182 }]

reconciliations:
  species: [10, 25]
  genes: [5, 10]
  trees: 30

resolution:
  random_leaves: [4, 8, 12, 20]

runtime:
  pairs: 10

benchmark:
  species: 12
  families: 12
  metrics: [rf, lrf, plr, transfer_f1]
  simulation: { transfer_rate: 0.2 }
  sweep: { transfer_rate: [0.2, 0.8] }
  methods:
    - name: fasttree
    - { name: nj, tree_builder: neighbor_joining }
    - { name: corrected, correct: 0.9 }
    - { name: corrected_dtl, correct: 0.9, labelling: dtl }
    - { name: true_topology, tree_builder: true_topology, control: true, labelling: dtl }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
