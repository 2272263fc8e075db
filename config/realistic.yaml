# These simulated families are about as hard as the published cyanobacterial ones. The default
# families are easier. docs/data_sets.md compares them. Add your own method to the list.
name: realistic
studies: [benchmark]

benchmark:
  species: 36
  families: 40
  simulation:
    duplication_rate: 0.1
    loss_rate: 0.2
    transfer_rate: 0.2
    replacing_share: 0.5
    rate_variance: 0.1
    branch_scale: 0.17
    gamma_shape: 0.3
    substitution_model: LG
    site_rates: continuous
    sequence_length: 250
    insertion_rate: 0
    deletion_rate: 0
  methods: # there are no indels, so the sequences need no aligner
    - { name: fasttree, aligner: true_alignment }
    - { name: corrected, aligner: true_alignment, correct: 0.9 }
    - { name: true_topology, tree_builder: true_topology, control: true, labelling: dtl }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
  metrics: [rf, duplication_f1, transfer_f1, ortholog_f1]
  normalize: true
  unrooted: true
