$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  species:
    type: array
    items: { type: integer, minimum: 3 }
    minItems: 1
    uniqueItems: true
  genes:
    type: array
    items: { type: integer, minimum: 1 }
    minItems: 1
    uniqueItems: true
  trees: { type: integer, minimum: 3 }
  decay: { type: number, minimum: 0, maximum: 1000 }
  speciation: { $ref: "config.schema.yaml#/$defs/proportion" }
  alpha: { $ref: "config.schema.yaml#/$defs/alphas" }
  speciation_rich:
    type: object
    additionalProperties: false
    properties:
      genes: { $ref: "config.schema.yaml#/$defs/count" }
      decay: { type: number, minimum: 0, maximum: 1000 }
      speciation: { $ref: "config.schema.yaml#/$defs/proportion" }
