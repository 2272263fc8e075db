$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  sheet: { type: [string, "null"] }
  species_tree: { type: [string, "null"] }
  skip_bad_families: { type: boolean }
  species: { type: integer, minimum: 2 }
  families: { $ref: "config.schema.yaml#/$defs/count" }
  simulation: { $ref: "config.schema.yaml#/$defs/simulation" }
  methods:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: { $ref: "config.schema.yaml#/$defs/name" }
        aligner: { type: string }
        tree_builder: { type: string }
        column: { type: string, minLength: 1 }
        version: { type: [string, number] }
        rooting: { enum: [auto, midpoint, duplications] }
        labelling: { enum: [auto, reconciliation, overlap] }
        threads: { $ref: "config.schema.yaml#/$defs/count" }
        mem_mb: { $ref: "config.schema.yaml#/$defs/count" }
        timeout_seconds: { $ref: "#/$defs/timeout" }
  timeout_seconds: { $ref: "#/$defs/timeout" }
  metrics: { $ref: "config.schema.yaml#/$defs/metrics" }
  alpha: { $ref: "config.schema.yaml#/$defs/alphas" }
  lambda: { $ref: "taxon_sampling.schema.yaml#/properties/lambda" }
  unrooted: { type: boolean }
  worst_families: { type: integer, minimum: 0, maximum: 20 }
  batch_size: { $ref: "config.schema.yaml#/$defs/count" }

$defs:
  timeout: { type: number, minimum: 0.001, maximum: 31536000 }
