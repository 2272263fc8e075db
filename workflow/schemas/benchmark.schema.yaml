$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  dataset:
    type: [string, array, "null"]
    minLength: 1
    minItems: 1
    items: { type: string, minLength: 1 }
    expected: the name or the folder of a data set, or a list of them
  dataset_source: { type: [string, object, "null"], additionalProperties: { type: string } }
  dataset_families: { type: [integer, "null"], minimum: 1 }
  likelihoods: { type: [boolean, "null"] }
  sheet: { type: [string, "null"] }
  species_tree: { type: [string, "null"] }
  reference: { type: [string, "null"] }
  map: { type: [string, "null"] }
  blind: { type: [boolean, "null"] }
  skip_bad_families: { type: boolean }
  species: { type: integer, minimum: 2 }
  families: { $ref: "config.schema.yaml#/$defs/count" }
  simulation: { $ref: "config.schema.yaml#/$defs/simulation" }
  species_tree_error: { type: number, minimum: 0, maximum: 0.9 }
  replicates: { $ref: "config.schema.yaml#/$defs/count" }
  sweep: { type: object, additionalProperties: false } # a list for any key that it can change
  methods:
    type: array
    items:
      type: object
      additionalProperties: false
      properties:
        name: { $ref: "config.schema.yaml#/$defs/name" }
        aligner: { type: string }
        tree_builder: { type: string }
        column: { type: string, minLength: 1 }
        trees: { type: string, minLength: 1 }
        events: { type: string, minLength: 1 }
        datasets: { type: array, minItems: 1, items: { type: string } }
        grid:
          type: object
          minProperties: 1
          expected: "a list of values for each key, such as { weight: [0.1, 0.5] }"
          additionalProperties:
            type: array
            minItems: 1
            items: { type: [string, number, boolean] }
        preset: {}
        options: { type: [string, array], items: { type: [string, number] } }
        model:
          type: string
          pattern: '^[A-Za-z0-9][A-Za-z0-9.+_-]*(?![\s\S])'
          expected: a substitution model, such as LG+G
        starting_tree: { enum: [auto, fasttree, veryfasttree, true_topology] } # and the presets
        files:
          type: object
          propertyNames: { $ref: "config.schema.yaml#/$defs/name" }
          additionalProperties:
            type: [string, object]
            additionalProperties: false
            properties: { head: { type: string }, each: { type: string } }
        result: { type: string }
        scope: { enum: [family, all] }
        sampler: { enum: [bootstrap, iqtree, mrbayes] }
        sample_size: { type: integer, minimum: 2, maximum: 100000 }
        sample: { $ref: "#/properties/sample" }
        burnin: { $ref: "#/properties/burnin" }
        short_names: { type: boolean }
        depends_on: { type: array, items: { type: string, minLength: 1 } }
        job_minutes: { $ref: "#/properties/job_minutes" }
        correct: { type: number, minimum: 0, maximum: 100 }
        control: { type: boolean }
        note: { type: string, maxLength: 500 }
        version: { type: [string, number] }
        rooting: { enum: [auto, midpoint, duplications] }
        labelling: { enum: [auto, reconciliation, overlap, dtl] }
        threads: { $ref: "config.schema.yaml#/$defs/count" }
        mem_mb: { $ref: "config.schema.yaml#/$defs/count" }
        timeout_seconds: { $ref: "#/$defs/timeout" }
  timeout_seconds: { $ref: "#/$defs/timeout" }
  job_minutes: { type: [integer, "null"], minimum: 1 }
  metrics: { if: { type: "null" }, else: { $ref: "config.schema.yaml#/$defs/metrics" } }
  alpha: { $ref: "config.schema.yaml#/$defs/alphas" }
  lambda: { $ref: "taxon_sampling.schema.yaml#/properties/lambda" }
  match:
    type: array
    items: { enum: [place, genes, both, donor, recipient] }
    minItems: 1
    uniqueItems: true
  normalize: { type: [boolean, array, "null"], items: { $ref: "config.schema.yaml#/$defs/metric" } }
  burnin:
    anyOf: [{ $ref: "config.schema.yaml#/$defs/proportion" }, { $ref: "config.schema.yaml#/$defs/count" }]
    expected: a share below 1, or a number of trees
  sample: { if: { type: "null" }, else: { enum: [mean, mcc, consensus] } }
  min_finished: { type: number, minimum: 0, maximum: 1 }
  unrooted: { type: [boolean, "null"] }
  worst_families: { type: integer, minimum: 0, maximum: 20 }
  batch_size:
    anyOf: [{ $ref: "config.schema.yaml#/$defs/count" }, { const: auto }]

$defs:
  timeout: { type: number, minimum: 0.001, maximum: 31536000 }
