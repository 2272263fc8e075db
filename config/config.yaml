# This file has every key with its default, which runs each study at the scale of its paper.
# Your own config needs only the keys that you change. See config/README.md.

name: paper # results go to results/<name>/
seed: 1 # fixes all randomness
store: results/.store # keeps the results of aligners and tree builders for all runs in this folder
# These studies run if you name no target, and appear in the report.
studies: [taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark]

# Does adding species improve the labelled gene trees of a few focal species? (LRF paper, Figures 8 and S1)
taxon_sampling:
  species: 100 # leaves of the simulated species tree
  families: 100 # gene families simulated along it
  # The number of species trees, each with separate families. The paper has one. With more than one,
  # the intervals are over species trees.
  replicates: 1
  # The sizes of the nested samples of species, at most `species`. The smallest holds the focal species.
  samples: [10, 20, 30, 40, 50, 60, 70, 80, 90]
  simulation: # see docs/scenarios.md; time is in expected substitutions per site
    height: 1.0 # the height of the species tree
    birth_rate: 1.0 # the rate of speciation
    death_rate: 0.1 # the rate of extinction
    duplication_rate: 0.2 # this rate and the next two are per gene
    loss_rate: 0.2
    transfer_rate: 0.0
    replacing_share: 0.0 # the share of transfers that replace a gene of the recipient
    rate_variance: 0.0 # 0 is a strict clock; above 0, species evolve at different rates
    paralog_speedup: auto # may copies evolve faster? always, never, or auto (if rate_variance > 0)
    coalescence_time: 0.0 # above 0 there is lineage sorting; set it only in benchmark.simulation
    branch_scale: 1.0 # multiplies the branch lengths of the gene trees
    sequence_length: 144 # the number of sites at the root
    substitution_model: WAG # or LG, JTT, DAYHOFF, BLOSUM62; for DNA, JC69 or K80
    kappa: 2.0 # the transition/transversion ratio of K80
    gamma_shape: 1.0 # the shape of the gamma distribution of rates across sites
    site_rates: classes # classes are drawn for each family; continuous draws a rate for each site
    rate_classes: 5
    insertion_rate: 0.005 # this rate and the next are per site
    deletion_rate: 0.005
    indel_exponent: 1.821 # the exponent of the Zipf distribution of indel lengths
    max_indel_length: 50
  aligner: auto # mafft, mafft-rs, or auto for the first of them that is installed
  tree_builder: auto # fasttree, veryfasttree, or auto for the first of them that is installed
  rooting: midpoint # or duplications, for the root that implies the fewest duplications
  labellings: [reconciliation, overlap] # how events are inferred; give one or both
  labeller: reconbench # or ete3 as in the paper, which gives the same labels more slowly
  # `reconbench metrics` lists the choices. The paper's figures and claims need rf and lrf.
  metrics: [rf, lrf, elrf, plr]
  alpha: [1/n] # values of PLR's alpha: from 0 to 1, or 1/n for n focal species
  lambda: [0] # values of Kendall-Colijn's lambda, the weight of branch lengths, from 0 to 1
  batch_size: 10 # families per job, on average; lower it to use more cores; results do not change

# Does a distance recover the number of edits made? (LRF paper, Figure 7; ELRF paper, Figure 5)
random_edits:
  trees: # give `leaves` to simulate a tree, or its `path`, or `url` and `sha256` (see ensembl.yaml)
    - leaves: 182
    - { leaves: 542, replicates: 30 }
  replicates: 10 # edited copies of each tree, for each number of edits and each edit model
  edits: 19 # the largest number of edits
  far_edits: [25, 50, 100, 200] # larger numbers of edits, to compare elrf with its exact value
  relabel: 0.3 # the chance that an edit changes an event
  duplication: 0.1 # the share of duplications in a simulated tree
  rooted: false # whether trees are edited and compared as rooted; the papers use unrooted trees

# How are PLR, ELRF, LRF and RF distributed? (PLR paper, Figures 5 to 7)
reconciliations:
  species: [10, 25, 50] # leaves of the species trees
  genes: [5, 10, 20] # a data set has from 1 to this many genes in each species
  trees: 50 # gene trees in each data set
  decay: 0.7 # subtrees whose species are d edges apart join with weight exp(-decay * d)
  speciation: 0.5 # the chance that a node is a speciation, if it can be one
  alpha: [1/n, 0, 0.25, 0.5, 0.75, 1] # values of PLR's alpha; n is the number of species
  speciation_rich: { genes: 1, decay: 2.0, speciation: 1.0 } # extra data sets for Figure 6

# How many values does a distance take? (GRF paper, Tables 1 and 2)
resolution:
  all_leaves: [3, 4, 5, 6] # tree sizes at which all pairs and triplets of trees are used
  random_leaves: # tree sizes at which random pairs and triplets are drawn
    [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50,
     52, 54, 56, 58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88, 90, 92, 94, 96,
     98, 100]
  pairs: 10000 # the number of random pairs, and of random triplets, at each size

# Do the linear distances take linear time? (LRF paper, Figure 6)
runtime:
  leaves: [100, 200, 500, 1000, 2000, 3000, 5000, 7000, 10000]
  pairs: 100 # pairs of trees at each size

# Which method infers the best trees? To add your own methods and families, see docs/benchmark.md.
benchmark:
  # The standard or a published data set (see `reconbench datasets`), a folder that `simulate
  # families` or `datasets get` wrote, or a list of them. See docs/evaluation.md.
  dataset: null
  dataset_source: null # a local copy, for a machine with no network; or {name: copy, ...}
  dataset_families: null # use only this number of each data set's families, chosen at random
  sheet: null # a sample sheet of your own families; without one they are simulated
  reference: null # a folder, a pattern or a file of reference trees, instead of a sheet
  species_tree: null # the species tree for those of your families that have none
  map: null # the gene-to-species map for those of your families that have none
  blind: null # true hides the names of your own families too; those of a data set are always hidden
  skip_bad_families: false # true continues without the families whose files cannot be used
  species: 20 # leaves of the simulated species tree
  families: 30 # simulated families in each species tree
  simulation: {} # keys that override those of taxon_sampling.simulation
  species_tree_error: 0 # the normalised RF between the methods' species tree and the true one
  replicates: 1 # the number of species trees, each with separate families
  sweep: {} # for example {transfer_rate: [0.1, 0.4]}; each value is a separate scenario
  # A preset is enough to define a method, as in `- preset: generax`. aligner and tree_builder may
  # also be commands, such as "my_tool -i {input} -o {output}". With grid: {weight: [0.1, 0.5]},
  # there is a method for each value, and its command may use {weight}.
  methods:
    - name: fasttree
      aligner: auto
      tree_builder: auto
    - name: nj
      tree_builder: neighbor_joining
    - name: corrected
      correct: 0.9 # branches with less support are rearranged to fit the species tree
    # Controls are shown but not ranked. The first shows the best that parsimony can do, and the
    # second shows what the species tree gives without sequences.
    - { name: true_topology, tree_builder: true_topology, control: true }
    - { name: no_sequences, tree_builder: star, correct: 0, control: true }
  timeout_seconds: 1800 # the time limit for one program on one family
  # The time that a method's job requests on a cluster. By default it is at most an hour, or
  # timeout_seconds plus 10 minutes if that is longer.
  job_minutes: null
  # If one of the next four keys is null, a run on the standard takes it from the standard's manifest.
  metrics: null # otherwise [rf, lrf, plr]
  normalize: null # true divides each distance by its normaliser; a list names those to divide
  unrooted: null # true ignores the roots, where a metric allows it
  sample: null # how a sample of trees is scored: mean (the usual choice), mcc or consensus
  alpha: [1/n]
  lambda: [0]
  match: [place] # how event scores match events: place, genes, both, donor or recipient
  burnin: 0 # the share, or the number, of trees to remove from the start of a sample
  min_finished: 0.9 # the share of the families that a method must finish to be ranked
  likelihoods: null # true or false; null runs IQ-TREE only for families with no true tree
  worst_families: 3 # how many of the worst families to draw
  batch_size: auto # families per job; auto gives each job half a minute of work or more
