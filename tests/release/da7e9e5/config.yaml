name: released
studies: [taxon_sampling, benchmark]
taxon_sampling:
  species: 8
  families: 3
  samples: [5, 8]
  simulation: { sequence_length: 60 }
  aligner: mafft-rs
  tree_builder: veryfasttree
  batch_size: 2
benchmark:
  species: 6
  families: 3
  worst_families: 0
  methods:
    - { name: fasttree, aligner: mafft-rs, tree_builder: veryfasttree }
