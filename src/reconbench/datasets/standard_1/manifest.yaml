# This file and the families are frozen. A change to either makes standard_2.
name: standard_1
frozen: "2026-12-21" # before any method but FastTree and the controls had seen these families
licence: MIT, like reconbench
citation: >-
  The reconbench contributors (2026). standard_1: simulated gene families with their true
  reconciliations. In reconbench 0.1.0.

# The design of every scenario. standard/draw.py runs its commands for each species tree, chooses
# families at random among those in enough species, and gives species and genes random names.
species_trees: 10
families: 10 # on each species tree
least_species: 4 # AleRax skips a family in fewer species
seed: 1
versions:
  reconbench: "0.1.0"
  asymmetree: "2.4.0"
  zombi2: "0.54.0"
  numpy: "2.4.6"
  scipy: "1.17.1"
  python: "3.11.7"

# RF is primary because it is the only metric that judges every method on its own output alone.
primary_metric: rf
scoring:
  metrics:
    [rf, lrf, plr, grf, duplication_f1, transfer_f1, loss_f1, ortholog_f1, presence_f1, copy_error]
  normalize: [rf, lrf, plr, copy_error] # GRF has no normaliser
  unrooted: true
  alpha: [1/n]
  match: [place]
  sample: mcc # so that every method is judged on one tree for each family

scenarios:
  duplications:
    about: proteins with unequal rates, many duplications and losses, and no transfers
    sha256: f03d20c32d79fb82661c939491cd73557a6a82b078f7a358a7d617a88c66383b
    commands:
      - >-
        reconbench simulate families {folder} --seed {seed} --species 20 --families 30
        --set duplication_rate=0.85 --set loss_rate=0.65 --set transfer_rate=0
        --set rate_variance=0.2 --set paralog_speedup=always --set branch_scale=0.2
        --set substitution_model=LG --set sequence_length=200 --set gamma_shape=0.8
        --set site_rates=continuous --set insertion_rate=0 --set deletion_rate=0
  transfers:
    about: DNA with many transfers, half of which replace a gene
    sha256: b8734b3ee1c483a4a03f6aa1efb9c22171b62d48b9fedd9c0336dffd43e31e22
    commands:
      - >-
        reconbench simulate families {folder} --seed {seed} --species 20 --families 20
        --set duplication_rate=0.1 --set loss_rate=0.3 --set transfer_rate=0.6
        --set replacing_share=0.5 --set rate_variance=0.1 --set branch_scale=0.1
        --set substitution_model=K80 --set sequence_length=300 --set gamma_shape=0.3
        --set site_rates=continuous --set insertion_rate=0 --set deletion_rate=0
  sorting:
    about: DNA with duplications, losses and incomplete lineage sorting
    sha256: 89f322b111a0164a26da6d7c3d948eadfa69815e132c2a26fb481d143897fa90
    commands:
      - >-
        reconbench simulate families {folder} --seed {seed} --species 20 --families 20
        --set duplication_rate=0.3 --set loss_rate=0.3 --set transfer_rate=0
        --set coalescence_time=0.11 --set rate_variance=0.1 --set branch_scale=0.3
        --set substitution_model=K80 --set sequence_length=400 --set gamma_shape=0.8
        --set site_rates=continuous --set insertion_rate=0 --set deletion_rate=0
  ghosts:
    about: DNA with extinct and unsampled donors, and families that begin below the root
    sha256: c490ea6664d747ab7a6938ecacadc3ae872d92becfde02624ba4ac1f505fda91
    commands:
      - zombi2 species {folder} --seed {seed} --birth 1 --death 0.5 --n-extant 40 --sampling 0.5
      - >-
        zombi2 genomes {folder} --seed {seed} --initial-families 15 --origination 0.6
        --duplication 0.05 --transfer 0.25 --loss 0.15 --replacement 0.5
        --transfer-to "Distance(decay=2)"
      - >-
        zombi2 sequences {folder} --seed {seed} --model hky85 --frequencies 0.3 0.2 0.2 0.3
        --gamma-shape 0.8 --length 400 --divergence 0.2
        --substitution "PerSite().varying_among('lineages', LogNormal(0.0, 0.3))"
