# Every study at a reduced scale, in a few minutes. Keys not given here are as in config.yaml.

name: quick

taxon_sampling:
  species: 50
  families: 30
  samples: [10, 20, 40]
  batch_size: 15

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
