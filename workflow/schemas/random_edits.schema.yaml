$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  trees:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      properties:
        name: { $ref: "config.schema.yaml#/$defs/name" }
        leaves: { type: integer, minimum: 4 }
        path: { type: string }
        url: { type: string, pattern: "^https?://", expected: an http or https address }
        sha256: { type: string, pattern: "^[0-9a-fA-F]{64}$", expected: 64 hexadecimal digits }
        replicates: { $ref: "config.schema.yaml#/$defs/count" }
  replicates: { $ref: "config.schema.yaml#/$defs/count" }
  edits: { $ref: "config.schema.yaml#/$defs/count" }
  far_edits:
    type: array
    items: { $ref: "config.schema.yaml#/$defs/count" }
    uniqueItems: true
  relabel: { $ref: "config.schema.yaml#/$defs/proportion" }
  duplication: { $ref: "config.schema.yaml#/$defs/proportion" }
  rooted: { type: boolean }
