$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  all_leaves:
    type: array
    items: { type: integer, minimum: 3, maximum: 6 }
    minItems: 1
    uniqueItems: true
  random_leaves:
    type: array
    items: { type: integer, minimum: 3, maximum: 4000 }
    minItems: 1
    uniqueItems: true
  pairs: { $ref: "config.schema.yaml#/$defs/count" }
