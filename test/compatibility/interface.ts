import { readdirSync, readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { createProgram } from '../../src/cli.js';
import { settingsSchema } from '../../src/config.js';
import { sha256 } from '../../src/core/secrets.js';
import * as library from '../../src/index.js';
import { inputJsonSchema, outputJsonSchema } from '../../src/surfaces/operations/json-schema.js';
import { openApiDocument, OPERATIONS } from '../support/interface.js';

export function migrationHashes() {
  const folder = new URL('../../migrations/', import.meta.url);
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, sha256(readFileSync(new URL(name, folder), 'utf8'))]),
  );
}

function flagsOf(command: Command, path: string): string[] {
  const inputs = command.registeredArguments.map(
    (argument, index) => `${path} argument ${index + 1}${argument.required ? ' (required)' : ''}`,
  );
  const flags = command.options.flatMap(({ short, long, required, mandatory }) =>
    [short, long].flatMap((name) =>
      name ? `${path} ${name}${required ? ' <value>' : ''}${mandatory ? ' (required)' : ''}` : [],
    ),
  );
  return [path, ...inputs, ...flags, ...command.commands.flatMap((child) => flagsOf(child, `${path} ${child.name()}`))];
}

/** Everything that other programs are written against, without the prose. */
export async function currentInterface() {
  const tools = OPERATIONS.filter(({ tool }) => tool).map(({ name, input, output }) => [
    name,
    { input: inputJsonSchema(input), output: outputJsonSchema(output) },
  ]);
  const whole = {
    openapi: (openApiDocument() as { paths: unknown }).paths,
    tools: Object.fromEntries(tools),
    flags: flagsOf(await createProgram(), 'hourbridge'),
    settings: Object.keys(settingsSchema.shape),
    exports: Object.keys(library),
  };
  const isProse = (name: string, value: unknown) =>
    ['description', 'summary'].includes(name) && typeof value === 'string';
  return JSON.parse(JSON.stringify(whole, (name, value) => (isProse(name, value) ? undefined : value)));
}

/** One line for each leaf. A list is a set, whose members go by their names where they have them. */
function factsOf(value: any, path = ''): string[] {
  if (Array.isArray(value))
    return value.flatMap((item) => factsOf(item, typeof item?.name === 'string' ? `${path}/${item.name}` : path));
  if (value === null || typeof value !== 'object') return [`${path} = ${value}`];
  return [path, ...Object.entries(value).flatMap(([name, item]) => factsOf(item, `${path}/${name}`))];
}

const isDemand = (fact: string) =>
  /\/(input|requestBody|parameters)\/(.*\/)?required = (?!false)|\(required\)$/.test(fact);
const ownerOf = (fact: string) => /^.*?(?=\/(input|requestBody|parameters)\/| argument | -)/.exec(fact)?.[0] ?? '';

/** What was there and is gone, and what an existing route, tool or command now demands that it did not. */
export function breaksBetween(released: unknown, current: unknown): string[] {
  const [before, after] = [new Set(factsOf(released)), new Set(factsOf(current))];
  return [
    ...[...before].filter((fact) => !after.has(fact) && !isDemand(fact)).map((fact) => `gone: ${fact}`),
    ...[...after]
      .filter((fact) => !before.has(fact) && isDemand(fact) && before.has(ownerOf(fact)))
      .map((fact) => `demanded: ${fact}`),
  ];
}
