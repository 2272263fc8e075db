# These scenarios change one factor at a time, following the GeneRax paper (Morel and others, 2020).
# They show where methods differ. Add your own method to the list. docs/scenarios.md shows a run.
name: scenarios
studies: [benchmark]

benchmark:
  species: 19
  families: 25 # families in each species tree
  replicates: 4
  simulation:
    duplication_rate: 0.1
    loss_rate: 0.2
    transfer_rate: 0.1
    rate_variance: 0.2
    substitution_model: K80
    site_rates: continuous
    sequence_length: 250
    insertion_rate: 0
    deletion_rate: 0
  sweep:
    sequence_length: [100, 500, 750]
    branch_scale: [0.02, 0.1, 0.5, 2, 4]
    species: [5, 12, 41]
    duplication_rate: [0.3, 0.9]
    loss_rate: [0.05, 0.8]
    transfer_rate: [0, 0.3, 0.9]
    coalescence_time: [0.02, 0.05, 0.15, 0.5]
    species_tree_error: [0.1, 0.3, 0.5]
  methods: # there are no indels, so the sequences need no aligner
    - { name: fasttree, aligner: true_alignment }
    - { name: nj, aligner: true_alignment, tree_builder: neighbor_joining }
    - { name: corrected, aligner: true_alignment, correct: 0.9 }
    - { name: corrected_dtl, aligner: true_alignment, correct: 0.9, labelling: dtl }
    - { name: true_topology, tree_builder: true_topology, control: true, labelling: dtl }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
  metrics: [rf, duplication_f1, transfer_f1, ortholog_f1]
  normalize: true
  unrooted: true
