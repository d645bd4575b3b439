import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a caller may send. */
export function inputJsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

/** What a caller may get. It allows unknown fields, because later releases may add some. */
export function outputJsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, {
    override({ jsonSchema }) {
      if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    },
  });
  return rest;
}

export function propertiesOf(schema: JsonSchema): [name: string, property: JsonSchema][] {
  return Object.entries(schema.properties ?? {}) as [string, JsonSchema][];
}
