# Every rule on tiny inputs, to check an installation. Too little data for most claims.
# Keys not given here are as in config.yaml.

name: smoke

taxon_sampling:
  species: 12
  families: 4
  samples: [6, 10]
