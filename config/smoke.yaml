# This runs every rule on tiny inputs, to check an installation. There is too little data to judge
# most claims. Other keys are as in config.yaml.

name: smoke

taxon_sampling:
  species: 12
  families: 4
  samples: [6, 10]

random_edits:
  trees: [{ leaves: 30 }]
  replicates: 2
  edits: 5
  far_edits: [20]

reconciliations:
  species: [5]
  genes: [3]
  trees: 5
  alpha: [1/n, 0.5]

resolution:
  all_leaves: [3, 4]
  random_leaves: [8]
  pairs: 100

runtime:
  leaves: [10, 100]
  pairs: 2

benchmark:
  species: 6
  families: 3
  worst_families: 1
