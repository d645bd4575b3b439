import { inputJsonSchema, outputJsonSchema, type JsonSchema } from '../json-schema.js';
import type { Operation } from '../operation.js';
import { mapProperties, optionsOf, portableInput } from './input-schema.js';

// The list of tools sits in an assistant's context for a whole conversation, so it says no more than a model can use.
// Leaving a constraint out only loosens an output schema: whatever the full one allows stays valid.

type ObjectSchema = JsonSchema & { type: 'object' };

export interface ListedTool {
  name: string;
  title: string;
  description: string;
  inputSchema: ObjectSchema;
  outputSchema: ObjectSchema;
  annotations: { readOnlyHint: boolean; destructiveHint?: boolean; idempotentHint?: boolean; openWorldHint: boolean };
}

/** The `type` keyword that allows all the options; none if one of them may be anything. */
function typeOf(options: JsonSchema[]): JsonSchema {
  const types = [...new Set(options.flatMap(({ type }) => type))];
  return types.includes(undefined) ? {} : ({ type: types.length === 1 ? types[0] : types } as JsonSchema);
}

/** Types for the fields of `data`. What lies below them, the answer shows for itself. */
function leanData(schema: JsonSchema): JsonSchema {
  function summary({ description, ...part }: JsonSchema, more: JsonSchema[] = []): JsonSchema {
    return { ...typeOf([...optionsOf(part), ...more]), ...(description && { description }) };
  }
  const onFailure: JsonSchema = { type: 'null' };
  if (!schema.properties) return summary(schema, [onFailure]);
  return { ...typeOf([schema, onFailure]), properties: mapProperties(schema, (property) => summary(property)) };
}

function describe({ name, title, description, input, output, changes, offline, unlisted = [] }: Operation): ListedTool {
  const { properties = {}, ...portable } = portableInput(inputJsonSchema(input));
  const offered = Object.entries(properties).filter(([argument]) => !unlisted.includes(argument));
  return {
    name,
    title,
    description,
    inputSchema: { ...portable, type: 'object', properties: Object.fromEntries(offered) },
    // Some clients check a failure against this too. The rest of the envelope is the same for every tool.
    outputSchema: { type: 'object', properties: { data: leanData(outputJsonSchema(output)) } },
    annotations: {
      readOnlyHint: !changes,
      ...(changes && { destructiveHint: changes.destructive, idempotentHint: changes.idempotent }),
      openWorldHint: changes ? changes.where === 'outside' : !offline,
    },
  };
}

const listed = new WeakMap<Operation, ListedTool>();

export function toListedTool(operation: Operation): ListedTool {
  const tool = listed.get(operation) ?? describe(operation);
  listed.set(operation, tool);
  return tool;
}
