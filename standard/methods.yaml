# The methods whose results are stored with the standard. Each has the same settings in every
# scenario, and is not told which processes were simulated. docs/standard.md explains the choices.
name: standard
studies: [benchmark]

benchmark:
  timeout_seconds: 7200
  methods:
    - { preset: ale, sampler: iqtree, options: sample=20 }
    - preset: alerax
      sampler: iqtree
      options: -g 20
      note: AleRax was built with libpll-2 instead of its own library, coraxlib.
    - { preset: generax }
    - { preset: treerecs }
    - { preset: eccetera }
    - { preset: ranger_dtl, sample_size: 20 }
    - { preset: astral_pro }
    - { preset: iqtree }
    - { name: fasttree, tree_builder: fasttree }
    - { name: nj, tree_builder: neighbor_joining }
    - { name: corrected, tree_builder: fasttree, correct: 0.9 }
    - { name: corrected_dtl, tree_builder: fasttree, correct: 0.9, labelling: dtl }
    - { name: true_topology, tree_builder: true_topology, control: true }
    - { name: true_topology_dtl, tree_builder: true_topology, labelling: dtl, control: true }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
