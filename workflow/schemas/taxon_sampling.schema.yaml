$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  species: { type: integer, minimum: 2 }
  families: { $ref: "config.schema.yaml#/$defs/count" }
  replicates: { $ref: "config.schema.yaml#/$defs/count" }
  labeller: { enum: [reconbench, ete3] }
  samples:
    type: array
    items: { type: integer, minimum: 2 }
    minItems: 1
    uniqueItems: true
  simulation: { $ref: "config.schema.yaml#/$defs/simulation" }
  aligner: { $ref: "config.schema.yaml#/$defs/aligner" }
  tree_builder: { $ref: "config.schema.yaml#/$defs/tree_builder" }
  rooting: { enum: [midpoint, duplications] }
  labellings:
    type: array
    items: { enum: [reconciliation, overlap] }
    minItems: 1
    uniqueItems: true
  metrics: { $ref: "config.schema.yaml#/$defs/metrics" }
  alpha: { $ref: "config.schema.yaml#/$defs/alphas" }
  lambda:
    type: array
    items: { $ref: "config.schema.yaml#/$defs/proportion" }
    minItems: 1
    uniqueItems: true
  batch_size: { $ref: "config.schema.yaml#/$defs/count" }
