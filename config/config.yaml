# Every key with its default: each study at the scale of its paper.
# Your own config needs only the keys that it changes. config/README.md explains them.

name: paper # results go to results/<name>/
seed: 1 # fixes all randomness
studies: [taxon_sampling] # what a run without a target makes, and the report shows

# Does adding species improve the labelled gene trees of a few? (LRF paper, Figures 8 and S1)
taxon_sampling:
  species: 100 # leaves of the simulated species tree
  families: 100 # gene families simulated along it
  samples: [10, 20, 30, 40, 50, 60, 70, 80, 90] # nested; the smallest holds the focal species
  simulation: # time is in expected substitutions per site
    height: 1.0 # of the species tree
    birth_rate: 1.0 # of species
    death_rate: 0.1
    duplication_rate: 0.2 # per gene
    loss_rate: 0.2
    sequence_length: 144 # residues at the root
    substitution_model: WAG # or LG, JTT, DAYHOFF, BLOSUM62
    gamma_shape: 1.0 # of the rates across sites
    rate_classes: 5
    insertion_rate: 0.005 # per site
    deletion_rate: 0.005
    indel_exponent: 1.821 # of the Zipf law of indel lengths
    max_indel_length: 50
  aligner: auto # mafft if on PATH, else mafft-rs; or name one of them
  tree_builder: auto # fasttree if on PATH, else veryfasttree; or name one of them
  rooting: midpoint # or duplications: the root that implies the fewest
  labellings: [reconciliation, overlap]
  metrics: [rf, lrf, elrf, plr] # any that `reconbench metrics` lists
  alpha: [1/n] # PLR's weights, from 0 to 1; n is the number of focal species
  lambda: [0] # Kendall-Colijn's weights of branch lengths, from 0 to 1
  batch_size: 10 # families per job, on average; changes no result
