# What this release offered, as read from its own code. Never edit it.
names: [InputError, METRICS, Tree, assign_species, distance, events, explain, from_biopython, from_dendropy, from_ete3,
  label_by_overlap, label_by_reconciliation, paired, pairwise, parse_trees, prune, random_edits, random_reconciliations,
  random_species_tree, random_trees, read_species_tree, read_trees, reconcile, root_at_midpoint, root_by_duplications,
  root_on_outgroup, score, to_biopython, to_dendropy, to_ete3]
metrics: [rf, rf_jaccard, lrf, elrf, elrf_exact, elrf_lower, elrf_upper, plr, plr_path, plr_label, plr_one_way,
  plr_weighted, grf, cm, cd, kc, kc_unrooted, hp, hp_bound, cid, pid, msid, nye, ms, quartet, triplet, path, wrf,
  kf, ortholog_precision, ortholog_recall, ortholog_f1, duplication_precision, duplication_recall, duplication_f1,
  transfer_precision, transfer_recall, transfer_f1, loss_precision, loss_recall, loss_f1]
distance_options: [species_tree, alpha, lam, normalize, common_leaves, ldr, inner_species, match, overlapping, species_may_differ]
functions: {assign_species: '(tree, mapping=None, pattern=None)', distance: '(a, b, metric=''rf'', rooted=None,
    **options)', events: '(tree, species_tree=None)', explain: '(a, b, metric=''lrf'', rooted=None, **options)',
  from_biopython: (tree), from_dendropy: (tree), from_ete3: (root), label_by_overlap: '(tree, species_tree=None)',
  label_by_reconciliation: '(tree, species_tree, *, soft_polytomies=False)', paired: '(trees_a, trees_b, metric=''rf'',
    rooted=None, *, threads=None, **options)', pairwise: '(trees, metric=''rf'', rooted=None, *, threads=None, **options)',
  parse_trees: (text), prune: '(tree, leaf_names)', random_edits: '(tree, edits, *, model=''lrf'', relabel=0.3,
    rooted=None, seed=None)', random_reconciliations: '(species_tree, genes, count=1, *, decay=0.7, speciation=0.5,
    seed=None)', random_species_tree: '(species, *, seed=None)', random_trees: '(leaves, count=1, *, duplication=None,
    seed=None)', read_species_tree: (path), read_trees: '(path, *, events=None)', reconcile: '(tree, species_tree,
    model=''dl'', costs=(2, 3, 1), correct=None)', root_at_midpoint: (tree), root_by_duplications: '(tree, species_tree)',
  root_on_outgroup: '(tree, names)', score: '(reference, methods, metrics=None, *, species_tree=None, species_map=None,
    species_regex=None, events=None, alpha=''1/n'', lam=0, match=''place'', normalize=False, unrooted=False, burnin=0,
    seed=1, threads=None, output=None)', to_biopython: (tree), to_dendropy: '(tree, taxon_namespace=None)', to_ete3: (tree),
  Tree.from_parents: '(parent, names, *, length=None, event=None, event_names=('''', ''speciation'', ''duplication'',
    ''transfer''), species=None, comments=None, **fields)'}
members:
  tree: [leaf_names, leaves, parent, length, event, event_names, event_at, names, species, tags, rooted, name, source,
    format, losses, species_tree, to_newick, to_nhx, arrival, hops]
  metric: [name, measures, cost, normaliser, parameter, needs_events, needs_root, needs_species_tree, needs_equal_leaves,
    max_leaves, integer, is_distance, triangle, linear, needs]
  explanation: [a, b, edits, events, islands, matching, metric, rooted, shares, species_tree, value]
  island: [nodes_a, nodes_b, relabellings, cost]
  edit: [action, leaves, event, event_above]
  share: [tree, node, match, species, match_species, path, label, cost]
  event: [event, species, recipient, genes]
commands:
  score: [-m, --metric, --species-tree, --events, --map, --species-regex, --alpha, --lambda, --match, --normalize,
    --threads, --unrooted, --burnin, --seed, -o, --output]
  compare: [-m, --metric, --paired, --by-name, --as-species, --matrix, --rooted, --unrooted, --root=midpoint, --root=duplications,
    --common-leaves, --label-from, --species-tree, --events, --map, --species-regex, --soft-polytomies, --inner-species=given,
    --inner-species=lca, --ldr, --collapse, --overlapping, --species-may-differ, --alpha, --lambda, --match, --normalize,
    --threads, --normalize-parle, --baseline, --seed, --figure, -o, --output]
  explain: [-m, --metric, --figure, --trees, --rooted, --unrooted, --root=midpoint, --root=duplications, --common-leaves,
    --label-from, --species-tree, --events, --map, --species-regex, --soft-polytomies, --inner-species=given, --inner-species=lca,
    --ldr, --alpha, --match=place, --match=genes, --match=both]
  metrics: []
  events: [--by=event, --by=family, --by=species, --by=transfer, --figure, --costs, --species-tree, --events, --map,
    --species-regex, -o, --output]
  orthologs: [--species-tree, --events, --map, --species-regex, --soft-polytomies, -o, --output]
  reconcile: [--model=dl, --model=dtl, --costs, --correct, --rooted, --unrooted, --to=nhx, --to=recphyloxml, --species-tree,
    --events, --map, --species-regex, -o, --output]
  draw: [-o, --output, --tree, --species-tree, --events, --map, --species-regex]
  inspect: [--species-tree, --events, --map, --species-regex, -o, --output]
  convert: [--to=nhx, --to=newick, --to=nexus, --to=phyloxml, --to=recphyloxml, --root=midpoint, --root=duplications,
    --outgroup, --rooted, --unrooted, --label-from, --keep, --species-tree, --events, --map, --species-regex, --soft-polytomies,
    -o, --output]
  simulate edits: [--edits, --model=lrf, --model=elrf, --relabel, --rooted, --unrooted, --count, --seed, -o, --output]
  simulate families: [--species, --families, --set, --species-tree-error, --seed]
  simulate reconciliations: [--genes, --decay, --speciation, --count, --seed, -o, --output]
  simulate species-tree: [--seed, -o, --output]
  simulate trees: [--duplication, --count, --seed, -o, --output]
  init: [--preset=paper, --preset=quick, --preset=smoke, --example, --force]
  run: [--preset=paper, --preset=quick, --preset=smoke, --configfile, --cores, -c, --directory, -d, --slurm, --retry-failures,
    --show-log]
command_columns:
  compare: [tree_a, tree_b, leaves, metric, parameter, rooting, value]
  inspect: [tree, format, leaves, duplications, speciations, transfers, losses, unlabelled, other_events, rooting,
    species, repeated_leaves]
  orthologs: [family, gene_a, gene_b, relation, frequency]
  events --by event --species-tree species.nwk: [tree, event, species, recipient, genes, first_gene, last_gene]
  events --by family --species-tree species.nwk: [family, trees, genes, duplications, transfers, losses, cost]
  events --by species --species-tree species.nwk: [species, duplications, transfers_from, transfers_to, losses]
  events --by transfer --species-tree species.nwk: [donor, recipient, transfers]
  compare --baseline 2: [tree_a, tree_b, leaves, metric, parameter, rooting, value, baseline, p_value]
rules: [all, taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark, benchmark_align, taxon_sampling_align]
tables:
  benchmark/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  benchmark/differences.tsv: [metric, parameter, method, other, mean, low, high, n, wins, ties, losses, p, p_adjusted]
  benchmark/distances.tsv: [family, method, leaves, metric, parameter, rooting, value, matched, out_of, trees, normalized]
  benchmark/families.tsv: [family, folder, genes, rooting, status, message, guesses, replicate, factor, level]
  benchmark/outcomes.tsv: [family, method, status, message, log, guesses]
  benchmark/summary.tsv: [metric, parameter, rank, method, mean, low, high, n, difference, difference_low, difference_high,
    failed, wins, ties, losses, p, p_adjusted, worse_than_best, normalized, programs]
  benchmark/support.tsv: [family, method, kind, bin, claims, support, correct]
  benchmark/trees.tsv: [family, method, reference_tree, inferred_tree]
  benchmark/usage.tsv: [family, method, seconds, cpu_seconds, peak_mb, programs]
  claims.tsv: [study, claim, published, measured, verdict, rule, note]
  random_edits/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  random_edits/distances.tsv: [tree, model, edits, replicate, metric, value]
  random_edits/heuristic.tsv: [tree, edits, replicate, elrf, elrf_lower, elrf_upper]
  random_edits/summary.tsv: [tree, model, metric, edits, mean, low, high, n]
  reconciliations/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  reconciliations/distances.tsv: [dataset, form, tree_a, tree_b, metric, parameter, value, normalized]
  reconciliations/illustrations.tsv: [dataset, form, tree_a, tree_b, metric, parameter, value, normalized]
  reconciliations/summary.tsv: [dataset, form, metric, parameter, mean, std, skew, min, median, max, mean_normalized]
  resolution/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  resolution/resolution.tsv: [sample, leaves, metric, distinct_values, seen_once, pairs]
  resolution/summary.tsv: [sample, leaves, metric, distinct_values, seen_once, pairs, published, rf_equidistant,
    grf_equidistant, both, rf_only, grf_only, published_rf_only, published_grf_only, paper_rf_equidistant, paper_grf_equidistant,
    paper_both, paper_rf_only, paper_grf_only]
  resolution/triplets.tsv: [sample, leaves, rf_equidistant, grf_equidistant, both, paper_rf_equidistant, paper_grf_equidistant,
    paper_both]
  runtime/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  runtime/summary.tsv: [metric, leaves, mean, low, high, n]
  runtime/times.tsv: [leaves, pair, metric, seconds]
  taxon_sampling/batches.tsv: [batch, family]
  taxon_sampling/claims.tsv: [study, claim, published, measured, verdict, rule, note]
  taxon_sampling/distances.tsv: [family, species, method, labelling, order, leaves, metric, parameter, value, replicate]
  taxon_sampling/families.tsv: [family, genes, focal_genes, status, replicate]
  taxon_sampling/samples.tsv: [sample, species, replicate]
  taxon_sampling/summary.tsv: [species, method, labelling, order, metric, parameter, mean, low, high, n]
  taxon_sampling/trees.tsv: [family, species, method, labelling, order, true_tree, inferred_tree, replicate]
config:
  name: paper
  seed: 1
  store: results/.store
  studies: [taxon_sampling, random_edits, reconciliations, resolution, runtime, benchmark]
  taxon_sampling:
    species: 100
    families: 100
    replicates: 1
    samples: [10, 20, 30, 40, 50, 60, 70, 80, 90]
    simulation: {height: 1.0, birth_rate: 1.0, death_rate: 0.1, duplication_rate: 0.2, loss_rate: 0.2, transfer_rate: 0.0,
      replacing_share: 0.0, rate_variance: 0.0, branch_scale: 1.0, sequence_length: 144, substitution_model: WAG,
      kappa: 2.0, gamma_shape: 1.0, site_rates: classes, rate_classes: 5, insertion_rate: 0.005, deletion_rate: 0.005,
      indel_exponent: 1.821, max_indel_length: 50}
    aligner: auto
    tree_builder: auto
    rooting: midpoint
    labellings: [reconciliation, overlap]
    labeller: reconbench
    metrics: [rf, lrf, elrf, plr]
    alpha: [1/n]
    lambda: [0]
    batch_size: 10
  random_edits:
    trees:
    - {leaves: 182}
    - {leaves: 542, replicates: 30}
    replicates: 10
    edits: 19
    far_edits: [25, 50, 100, 200]
    relabel: 0.3
    duplication: 0.1
    rooted: false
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
    random_leaves: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50,
      52, 54, 56, 58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88, 90, 92, 94, 96, 98, 100]
    pairs: 10000
  runtime:
    leaves: [100, 200, 500, 1000, 2000, 3000, 5000, 7000, 10000]
    pairs: 100
  benchmark:
    sheet: null
    reference: null
    species_tree: null
    map: null
    skip_bad_families: false
    species: 20
    families: 30
    simulation: {}
    species_tree_error: 0
    replicates: 1
    sweep: {}
    methods:
    - {name: fasttree, aligner: auto, tree_builder: auto}
    - {name: nj, tree_builder: neighbor_joining}
    - {name: own, aligner: 'a {input} {output}', tree_builder: 'b {input} {species_tree} {map} {threads} {seed}
        {family}', rooting: midpoint, labelling: overlap, threads: 2, mem_mb: 100, timeout_seconds: 5}
    - {name: given, column: earlier}
    - {preset: generax}
    - {preset: generax_dtl}
    - {preset: treerecs}
    - {preset: eccetera}
    - {preset: iqtree}
    - {preset: raxml}
    - {preset: phyml}
    - {preset: muscle}
    - {preset: clustalo}
    - {name: corrected, correct: 0.9, labelling: dtl, aligner: true_alignment}
    - {name: control, tree_builder: true_topology}
    - name: files
      tree_builder: c {folder}/in {tree} {phylip}
      files: {in: '{input}'}
      result: out/*.xml
      starting_tree: true_topology
      version: '2'
    - {name: folder, trees: out/, events: events.tsv}
    timeout_seconds: 1800
    metrics: [rf, lrf, plr]
    alpha: [1/n]
    lambda: [0]
    match: [place]
    normalize: false
    burnin: 0
    unrooted: false
    worst_families: 3
    batch_size: 15
