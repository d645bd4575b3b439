import type { z } from 'zod';
import { inputJsonSchema, propertiesOf, type JsonSchema } from '../json-schema.js';
import { isSchema, optionsOf } from './input-schema.js';

// Models send numbers and lists as text, and fill the arguments that they do not use with null or "".

type Arguments = Record<string, unknown>;

/** For `.meta()` on a text argument for which "" means "clear it". */
export const EMPTY_CLEARS = { 'x-empty-clears': true };

const isObject = (value: unknown): value is Arguments =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const jsonTypeOf = (value: unknown): string =>
  Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;

function allows(schema: JsonSchema, wanted: string): boolean {
  return optionsOf(schema).some(({ type }) => (type === 'integer' ? 'number' : type) === wanted);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(/^(true|false)$/i.test(text) ? text.toLowerCase() : text);
  } catch {
    return undefined;
  }
}

interface Argument {
  value: unknown;
  schema: JsonSchema;
  isRequired: boolean;
}

/** Changes each known argument at any depth, outermost first. Undefined leaves it out. */
function mapArguments(given: unknown, parent: JsonSchema, change: (argument: Argument) => unknown): unknown {
  const options = optionsOf(parent);
  const items = options.map((option) => option.items).find(isSchema);
  if (items && Array.isArray(given)) return given.map((item) => mapArguments(item, items, change));
  const object = options.find(({ properties }) => properties);
  if (!object || !isObject(given)) return given;

  const known = new Map(propertiesOf(object));
  return Object.fromEntries(
    Object.entries(given).flatMap(([name, value]) => {
      const schema = known.get(name);
      if (!schema) return [[name, value]];
      const changed = change({ value, schema, isRequired: object.required?.includes(name) ?? false });
      return changed === undefined ? [] : [[name, mapArguments(changed, schema, change)]];
    }),
  );
}

/** What cannot be read as the right type stays as it is, for the operation to refuse by name. */
function coerce(value: unknown, schema: JsonSchema): unknown {
  if (typeof value === 'number' && !allows(schema, 'number') && allows(schema, 'string')) return String(value);
  const parsed = typeof value === 'string' ? parseJson(value) : undefined;
  const isText = parsed === null || typeof parsed === 'string' || !allows(schema, jsonTypeOf(parsed));
  const result = isText ? value : parsed;
  const { items } = schema;
  return Array.isArray(result) && isSchema(items) ? result.map((item) => coerce(item, items)) : result;
}

/** Some arguments, such as `group_by`, are listed as text and take a list as well. */
function withUnlistedLists(input: z.ZodObject, given: Arguments): Arguments {
  const fields = new Map(Object.entries<z.ZodType>(input.shape));
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => {
      const list = typeof value === 'string' && value.startsWith('[') ? parseJson(value) : undefined;
      const takes = (form: unknown): boolean => fields.get(name)?.safeParse(form).success ?? false;
      return [name, list !== undefined && !takes(value) && takes(list) ? list : value];
    }),
  );
}

/** A null or "" that clears nothing shows that the caller fills in what it does not use. */
function isFiller({ value, schema, isRequired }: Argument): boolean {
  if (value === null) return !allows(schema, 'null');
  return value === '' && !isRequired && schema['x-empty-clears'] !== true;
}

/** Once one value is a filler, none like it is taken for an order to erase. */
function withoutFillers(given: unknown, schema: JsonSchema): unknown {
  const fillers = new Set<unknown>();
  mapArguments(given, schema, (argument) => {
    if (isFiller(argument)) fillers.add(argument.value);
    return argument.value;
  });
  if (fillers.size === 0) return given;
  return mapArguments(given, schema, ({ value, isRequired }) => {
    // A caller that fills with null means its empty list. One that fills with "" fills with [] too.
    const isEmpty = value === '' || (fillers.has('') && Array.isArray(value) && value.length === 0);
    return value === null || (isEmpty && !isRequired) ? undefined : value;
  });
}

const schemas = new WeakMap<z.ZodObject, JsonSchema>();

/** A model's arguments as it meant them. */
export function normalizeArguments(input: z.ZodObject, given: Arguments): unknown {
  const schema = schemas.get(input) ?? inputJsonSchema(input);
  schemas.set(input, schema);
  const typed = mapArguments(withUnlistedLists(input, given), schema, (argument) =>
    coerce(argument.value, argument.schema),
  );
  return withoutFillers(typed, schema);
}
