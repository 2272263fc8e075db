# The top level, and definitions that the studies share. reconbench.pipeline.config adds a
# section for each study from <study>.schema.yaml, and the names of studies, metrics and presets.
# `expected` is our keyword: it words the error message for its value.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  name:
    $ref: "#/$defs/name"
  seed:
    type: integer
    minimum: 0
  store:
    type: string
    minLength: 1
  studies:
    type: array
    items: { $ref: "#/$defs/study" }
    minItems: 1
    uniqueItems: true

$defs:
  study: {}
  metric: {}
  metrics:
    type: array
    items: { $ref: "#/$defs/metric" }
    minItems: 1
    uniqueItems: true
  name:
    type: string
    pattern: '^\w[\w\u0300-\u036f.+-]{0,99}(?![\s\S])'
    expected: a folder name of letters, digits and . _ + -
  count:
    type: integer
    minimum: 1
  rate:
    type: number
    minimum: 0
  positive:
    type: number
    exclusiveMinimum: 0
  proportion:
    type: number
    minimum: 0
    maximum: 1
  alpha:
    anyOf: [{ $ref: "#/$defs/proportion" }, { const: 1/n }]
    expected: a number from 0 to 1, or 1/n
  alphas:
    type: array
    items: { $ref: "#/$defs/alpha" }
    minItems: 1
    uniqueItems: true
  aligner:
    enum: [auto, mafft, mafft-rs]
  tree_builder:
    enum: [auto, fasttree, veryfasttree]
  simulation: # the fields of reconbench.simulate.families.Model
    type: object
    additionalProperties: false
    properties:
      height: { $ref: "#/$defs/positive" }
      birth_rate: { $ref: "#/$defs/positive" }
      death_rate: { $ref: "#/$defs/rate" }
      duplication_rate: { $ref: "#/$defs/rate" }
      loss_rate: { $ref: "#/$defs/rate" }
      sequence_length: { $ref: "#/$defs/count" }
      substitution_model: { enum: [WAG, LG, JTT, DAYHOFF, BLOSUM62, JC69, K80] }
      gamma_shape: { $ref: "#/$defs/positive" }
      rate_classes: { $ref: "#/$defs/count" }
      insertion_rate: { $ref: "#/$defs/rate" }
      deletion_rate: { $ref: "#/$defs/rate" }
      indel_exponent: { type: number, exclusiveMinimum: 1 }
      max_indel_length: { $ref: "#/$defs/count" }
      transfer_rate: { $ref: "#/$defs/rate" }
      replacing_share: { $ref: "#/$defs/proportion" }
      rate_variance: { type: number, minimum: 0, maximum: 10 }
      paralog_speedup: { enum: [auto, always, never] }
      coalescence_time: { $ref: "#/$defs/rate" }
      branch_scale: { $ref: "#/$defs/positive" }
      site_rates: { enum: [classes, continuous] }
      kappa: { $ref: "#/$defs/positive" }
