# What this release offered, as read from its own code. Never edit it.
names: [InputError, METRICS, Tree, assign_species, distance, explain, from_biopython, from_dendropy, from_ete3,
  label_by_overlap, label_by_reconciliation, paired, pairwise, parse_trees, prune, random_edits, random_reconciliations,
  random_species_tree, random_trees, read_species_tree, read_trees, root_at_midpoint, root_by_duplications,
  root_on_outgroup, to_biopython, to_dendropy, to_ete3]
metrics: [rf, rf_jaccard, lrf, elrf, elrf_exact, plr, plr_path, plr_label, grf, cm, cd, kc, hp, hp_bound,
  ortholog_precision, ortholog_recall]
distance_options: [species_tree, alpha, lam, normalize, common_leaves, ldr, inner_species]
functions: {assign_species: '(tree, mapping=None, pattern=None)', distance: '(a, b, metric=''rf'', rooted=None,
    **options)', explain: '(a, b, metric=''lrf'', rooted=None, **options)', from_biopython: (tree), from_dendropy: (tree),
  from_ete3: (root), label_by_overlap: '(tree, species_tree=None)', label_by_reconciliation: '(tree, species_tree)',
  paired: '(trees_a, trees_b, metric=''rf'', rooted=None, *, threads=None, **options)', pairwise: '(trees,
    metric=''rf'', rooted=None, *, threads=None, **options)', parse_trees: (text), prune: '(tree, leaf_names)',
  random_edits: '(tree, edits, *, model=''lrf'', relabel=0.3, rooted=None, seed=None)', random_reconciliations: '(species_tree,
    genes, count=1, *, decay=0.7, speciation=0.5, seed=None)', random_species_tree: '(species, *, seed=None)',
  random_trees: '(leaves, count=1, *, duplication=None, seed=None)', read_species_tree: (path), read_trees: (path),
  root_at_midpoint: (tree), root_by_duplications: '(tree, species_tree)', root_on_outgroup: '(tree, names)',
  to_biopython: (tree), to_dendropy: '(tree, taxon_namespace=None)', to_ete3: (tree), Tree.from_parents: '(parent,
    names, *, length=None, event=None, event_names=('''', ''speciation'', ''duplication'', ''transfer''),
    species=None, comments=None, **fields)'}
members:
  tree: [leaf_names, leaves, parent, length, event, event_names, event_at, names, species, tags, rooted,
    name, source, format, losses, species_tree, to_newick, to_nhx]
  metric: [name, measures, cost, normaliser, parameter, needs_events, needs_root, needs_species_tree,
    needs_equal_leaves, max_leaves, integer, is_distance, triangle, linear, needs]
  explanation: [metric, value, rooted, a, b, islands, edits, shares]
  island: [nodes_a, nodes_b, relabellings, cost]
  edit: [action, leaves, event, event_above]
  share: [tree, node, match, species, match_species, path, label, cost]
commands:
  compare: [-m, --metric, --paired, --matrix, --rooted, --unrooted, --root=midpoint, --root=duplications,
    --common-leaves, --label-from, --species-tree, --map, --species-regex, --inner-species=given, --inner-species=lca,
    --ldr, --alpha, --lambda, --normalize, --normalize-parle, --threads, -o, --output]
  explain: [-m=lrf, -m=elrf, -m=plr, --metric=lrf, --metric=elrf, --metric=plr, --figure, --trees, --rooted,
    --unrooted, --root=midpoint, --root=duplications, --common-leaves, --label-from, --species-tree, --map,
    --species-regex, --inner-species=given, --inner-species=lca, --ldr, --alpha]
  metrics: []
  inspect: []
  convert: [--to=nhx, --to=newick, --to=phyloxml, --root=midpoint, --root=duplications, --outgroup, --rooted,
    --unrooted, --label-from, --keep, --species-tree, --map, --species-regex, -o, --output]
  simulate edits: [--edits, --model=lrf, --model=elrf, --relabel, --rooted, --unrooted, --count, --seed,
    --output, -o]
  simulate reconciliations: [--genes, --decay, --speciation, --count, --seed, --output, -o]
  simulate species-tree: [--seed, --output, -o]
  simulate trees: [--duplication, --count, --seed, --output, -o]
  init: [--preset=paper, --preset=quick, --preset=smoke, --example, --force]
  run: [--preset=paper, --preset=quick, --preset=smoke, --configfile, --cores, -c, --directory, -d, --slurm]
command_columns:
  compare: [tree_a, tree_b, leaves, metric, parameter, rooting, value]
  inspect: [tree, format, leaves, duplications, speciations, transfers, losses, unlabelled, other_events,
    rooting, species, repeated_leaves]
rules: [all, taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark, benchmark_align,
  taxon_sampling_align]
tables:
  benchmark/claims.tsv: [study, claim, published, measured, verdict, rule]
  benchmark/differences.tsv: [metric, parameter, method, other, mean, low, high, n]
  benchmark/distances.tsv: [family, method, leaves, metric, parameter, rooting, value]
  benchmark/families.tsv: [family, folder, genes, rooting, status]
  benchmark/outcomes.tsv: [family, method, status, message, log]
  benchmark/summary.tsv: [metric, parameter, rank, method, mean, low, high, n, difference, difference_low,
    difference_high, failed]
  benchmark/trees.tsv: [family, method, reference_tree, inferred_tree]
  benchmark/usage.tsv: [family, method, seconds, cpu_seconds, peak_mb]
  claims.tsv: [study, claim, published, measured, verdict, rule]
  random_edits/claims.tsv: [study, claim, published, measured, verdict, rule]
  random_edits/distances.tsv: [tree, model, edits, replicate, metric, value]
  random_edits/summary.tsv: [tree, model, metric, edits, mean, low, high, n]
  reconciliations/claims.tsv: [study, claim, published, measured, verdict, rule]
  reconciliations/distances.tsv: [dataset, form, tree_a, tree_b, metric, parameter, value, normalized]
  reconciliations/illustrations.tsv: [dataset, form, tree_a, tree_b, metric, parameter, value, normalized]
  reconciliations/summary.tsv: [dataset, form, metric, parameter, mean, std, skew, min, median, max, mean_normalized]
  resolution/claims.tsv: [study, claim, published, measured, verdict, rule]
  resolution/resolution.tsv: [sample, leaves, metric, distinct_values, seen_once, pairs]
  resolution/summary.tsv: [sample, leaves, metric, distinct_values, seen_once, pairs, published, rf_equidistant,
    grf_equidistant, both, rf_only, grf_only, published_rf_only, published_grf_only]
  resolution/triplets.tsv: [sample, leaves, rf_equidistant, grf_equidistant, both]
  runtime/claims.tsv: [study, claim, published, measured, verdict, rule]
  runtime/summary.tsv: [metric, leaves, mean, low, high, n]
  runtime/times.tsv: [leaves, pair, metric, seconds]
  taxon_sampling/batches.tsv: [batch, family]
  taxon_sampling/claims.tsv: [study, claim, published, measured, verdict, rule]
  taxon_sampling/distances.tsv: [family, species, method, labelling, order, leaves, metric, parameter,
    value]
  taxon_sampling/families.tsv: [family, genes, focal_genes, status]
  taxon_sampling/samples.tsv: [sample, species]
  taxon_sampling/summary.tsv: [species, method, labelling, order, metric, parameter, mean, low, high,
    n]
  taxon_sampling/trees.tsv: [family, species, method, labelling, order, true_tree, inferred_tree]
config:
  name: paper
  seed: 1
  studies: [taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark]
  taxon_sampling:
    species: 100
    families: 100
    samples: [10, 20, 30, 40, 50, 60, 70, 80, 90]
    simulation: {height: 1.0, birth_rate: 1.0, death_rate: 0.1, duplication_rate: 0.2, loss_rate: 0.2,
      sequence_length: 144, substitution_model: WAG, gamma_shape: 1.0, rate_classes: 5, insertion_rate: 0.005,
      deletion_rate: 0.005, indel_exponent: 1.821, max_indel_length: 50}
    aligner: auto
    tree_builder: auto
    rooting: midpoint
    labellings: [reconciliation, overlap]
    metrics: [rf, lrf, elrf, plr]
    alpha: [1/n]
    lambda: [0]
    batch_size: 10
  random_edits:
    trees:
    - {leaves: 182}
    - {leaves: 542, replicates: 30}
    - {name: own, path: own.nhx}
    - {url: 'http://127.0.0.1/tree.nhx', sha256: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa}
    replicates: 10
    edits: 19
    relabel: 0.3
    duplication: 0.1
    rooted: true
  reconciliations:
    species: [10, 25, 50]
    genes: [5, 10, 20]
    trees: 50
    decay: 0.7
    speciation: 0.5
    alpha: [1/n, 0, 0.25, 0.5, 0.75, 1]
    speciation_rich: {genes: 1, decay: 2.0, speciation: 1.0}
  resolution:
    all_leaves: [3, 4, 5, 6]
    random_leaves: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46,
      48, 50, 52, 54, 56, 58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88, 90, 92, 94,
      96, 98, 100]
    pairs: 10000
  runtime:
    leaves: [100, 200, 500, 1000, 2000, 3000, 5000, 7000, 10000]
    pairs: 100
  benchmark:
    sheet: null
    species_tree: null
    species: 20
    families: 30
    simulation: {}
    methods:
    - {name: fasttree, aligner: auto, tree_builder: auto}
    - {name: nj, tree_builder: neighbor_joining}
    - {name: own, aligner: 'a {input} {output}', tree_builder: 'b {input} {species_tree} {map} {threads}
        {seed} {family}', rooting: midpoint, labelling: overlap, threads: 2, mem_mb: 100, timeout_seconds: 5}
    - {name: given, column: earlier}
    timeout_seconds: 1800
    metrics: [rf, lrf, plr]
    alpha: [1/n]
    lambda: [0]
    unrooted: false
    worst_families: 3
    batch_size: 15
