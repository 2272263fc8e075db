# Every study at a reduced scale, in a few minutes. Keys not given here are as in config.yaml.

name: quick

taxon_sampling:
  species: 50
  families: 30
  samples: [10, 20, 40]
  batch_size: 15
