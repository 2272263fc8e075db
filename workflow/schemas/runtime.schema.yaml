$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  leaves:
    type: array
    items: { type: integer, minimum: 3 }
    minItems: 1
    uniqueItems: true
  pairs: { $ref: "config.schema.yaml#/$defs/count" }
