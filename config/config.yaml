# Every key with its default: each study at the scale of its paper.
# Your own config needs only the keys that it changes. config/README.md explains them.

name: paper # results go to results/<name>/
seed: 1 # fixes all randomness
store: results/.store # aligners' and tree builders' results, which all runs here share
# What a run without a target makes, and the report shows.
studies: [taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark]

# Does adding species improve the labelled gene trees of a few? (LRF paper, Figures 8 and S1)
taxon_sampling:
  species: 100 # leaves of the simulated species tree
  families: 100 # gene families simulated along it
  replicates: 1 # species trees, each with families of its own; the paper has one
  samples: [10, 20, 30, 40, 50, 60, 70, 80, 90] # nested; the smallest holds the focal species
  simulation: # time is in expected substitutions per site
    height: 1.0 # of the species tree
    birth_rate: 1.0 # of species
    death_rate: 0.1
    duplication_rate: 0.2 # per gene
    loss_rate: 0.2
    transfer_rate: 0.0
    replacing_share: 0.0 # of the transfers: those that replace a gene of the recipient
    rate_variance: 0.0 # above 0 there is no clock: species evolve at different speeds
    paralog_speedup: auto # always or never; auto is only if rate_variance is above 0
    coalescence_time: 0.0 # above 0 there is lineage sorting; for benchmark.simulation only
    branch_scale: 1.0 # multiplies the gene trees' lengths
    sequence_length: 144 # residues at the root
    substitution_model: WAG # or LG, JTT, DAYHOFF, BLOSUM62; for DNA, JC69 or K80
    kappa: 2.0 # K80's transitions against transversions
    gamma_shape: 1.0 # of the rates across sites
    site_rates: classes # drawn for each family; or continuous, for each site, with mean 1
    rate_classes: 5
    insertion_rate: 0.005 # per site
    deletion_rate: 0.005
    indel_exponent: 1.821 # of the Zipf law of indel lengths
    max_indel_length: 50
  aligner: auto # mafft if on PATH, else mafft-rs; or name one of them
  tree_builder: auto # fasttree if on PATH, else veryfasttree; or name one of them
  rooting: midpoint # or duplications: the root that implies the fewest
  labellings: [reconciliation, overlap]
  labeller: reconbench # or ete3, as in the paper: the same labels, slower
  metrics: [rf, lrf, elrf, plr] # any that `reconbench metrics` lists
  alpha: [1/n] # PLR's weights, from 0 to 1; n is the number of focal species
  lambda: [0] # Kendall-Colijn's weights of branch lengths, from 0 to 1
  batch_size: 10 # families per job; changes no result

# Does a distance recover the number of edits made? (LRF paper, Figure 7; ELRF paper, Figure 5)
random_edits:
  trees: # each has `leaves` (simulated), or `path`, or `url` and `sha256`; see ensembl.yaml
    - leaves: 182
    - { leaves: 542, replicates: 30 }
  replicates: 10 # edited copies of each tree, for each number of edits and each edit model
  edits: 19 # the most
  far_edits: [25, 50, 100, 200] # more ELRF edits, at which its heuristic meets the exact value
  relabel: 0.3 # the chance that an edit changes an event
  duplication: 0.1 # the share of duplications in a simulated tree
  rooted: false # how the trees are edited and compared; the papers take them as unrooted

# How are PLR and the RF family distributed? (PLR paper, Figures 5 to 7)
reconciliations:
  species: [10, 25, 50] # leaves of the species trees
  genes: [5, 10, 20] # a data set has from 1 to this many genes in each species
  trees: 50 # in each data set
  decay: 0.7 # subtrees whose species are d edges apart join with weight exp(-decay * d)
  speciation: 0.5 # the chance that a node which can be a speciation is one
  alpha: [1/n, 0, 0.25, 0.5, 0.75, 1] # PLR's weights; n is the number of species
  speciation_rich: { genes: 1, decay: 2.0, speciation: 1.0 } # further data sets for Figure 6

# How many values does a distance take? (GRF paper, Tables 1 and 2)
resolution:
  all_leaves: [3, 4, 5, 6] # sizes at which every pair and triplet is taken
  random_leaves: # sizes at which they are drawn
    [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50,
     52, 54, 56, 58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88, 90, 92, 94, 96,
     98, 100]
  pairs: 10000 # and as many triplets, at each of those sizes

# Do the linear distances take linear time? (LRF paper, Figure 6)
runtime:
  leaves: [100, 200, 500, 1000, 2000, 3000, 5000, 7000, 10000]
  pairs: 100 # at each size

# Which method infers the best trees? Add your own methods and families: docs/benchmark.md.
benchmark:
  dataset: null # a published data set; `reconbench datasets` lists them
  dataset_source: null # a local copy of it, for a machine with no network
  dataset_families: null # a random subset of so many of its families
  sheet: null # a sample sheet of your own families; without one they are simulated
  reference: null # in place of a sheet: a folder, a pattern or a file of reference trees
  species_tree: null # for your families that have none of their own
  map: null # likewise, of genes to species
  skip_bad_families: false # true goes on without those whose files cannot be used
  species: 20 # for simulated families: leaves of the species tree
  families: 30
  simulation: {} # keys in which to differ from taxon_sampling.simulation
  species_tree_error: 0 # the normalised RF of the species tree that methods get
  replicates: 1 # species trees, each with families of its own
  sweep: {} # such as {transfer_rate: [0.1, 0.4]}: each level is a scenario of its own
  # `- preset: generax` is a whole method. aligner and tree_builder may be commands, such as
  # "my_tool -i {input} -o {output}".
  methods:
    - name: fasttree
      aligner: auto
      tree_builder: auto
    - name: nj
      tree_builder: neighbor_joining
    - name: corrected
      correct: 0.9 # branches with less support are rearranged to fit the species tree
    # Controls give the scores a scale: the best that parsimony allows, and the species tree alone.
    - { name: true_topology, tree_builder: true_topology, control: true }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
  timeout_seconds: 1800 # for one program on one family
  job_minutes: null # what a method's job asks of a cluster; by default an hour, or one time limit
  metrics: [rf, lrf, plr]
  alpha: [1/n]
  lambda: [0]
  match: [place] # for event scores; or genes, both
  normalize: false # true divides each distance by its normaliser
  burnin: 0 # of a sample of trees: the share, or the number, to leave out
  sample: mean # a sample is scored by the mean over its trees; or mcc, or consensus
  min_finished: 0.9 # the share of the families that a method must finish to be ranked
  unrooted: false # true ignores the roots, where a metric allows it
  likelihoods: null # from IQ-TREE: true, false, or null for families with no true tree only
  worst_families: 3 # how many to draw
  batch_size: auto # families per job; auto gives each job half a minute of work or more
