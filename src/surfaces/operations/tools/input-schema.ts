import { propertiesOf, type JsonSchema } from '../json-schema.js';

// Gemini and OpenAI clients refuse a whole list of tools over one schema with a list of types or an open object.
// So a tool offers one plain form of each argument, and goes on accepting the others.

const unlessSafeBound = (bound: number | undefined): number | undefined =>
  Math.abs(bound ?? 0) === Number.MAX_SAFE_INTEGER ? undefined : bound;

export const isSchema = (value: unknown): value is JsonSchema =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function mapProperties(
  schema: JsonSchema,
  change: (property: JsonSchema) => JsonSchema,
): Record<string, JsonSchema> {
  return Object.fromEntries(propertiesOf(schema).map(([name, property]) => [name, change(property)]));
}

/** The alternatives of a schema, each of one type. */
export function optionsOf(schema: JsonSchema): JsonSchema[] {
  const { type } = schema as { type?: string | string[] };
  if (Array.isArray(type)) return type.map((one) => ({ ...schema, type: one }) as JsonSchema);
  return (schema.anyOf ?? schema.oneOf)?.flatMap(optionsOf) ?? [schema];
}

function portableOption(option: JsonSchema): JsonSchema {
  const { type, enum: choices, const: only, pattern, format, minItems, maxItems, items, properties, required } = option;
  const shown = {
    type,
    enum: choices ?? (only === undefined ? undefined : [only]),
    minimum: unlessSafeBound(option.minimum),
    maximum: unlessSafeBound(option.maximum),
    pattern: format ? undefined : pattern,
    minItems,
    maxItems,
    items: isSchema(items) ? portableInput(items) : undefined,
    properties: properties && mapProperties(option, portableInput),
    required,
    additionalProperties: properties && false,
  };
  return Object.fromEntries(Object.entries(shown).filter(([, value]) => value !== undefined));
}

/** An input schema as assistants are shown it. */
export function portableInput(schema: JsonSchema): JsonSchema {
  const options = optionsOf(schema).filter(({ type }) => type !== 'null');
  const anyText = options.find((option) => option.type === 'string' && !option.enum && option.const === undefined);
  const [first, ...others] = (anyText ? [anyText] : options).map(portableOption);
  const { description } = schema;
  return {
    ...(first && others.length > 0 ? { anyOf: [first, ...others] } : first),
    ...(description && { description }),
  };
}
