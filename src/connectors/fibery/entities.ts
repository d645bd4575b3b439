import { z } from 'zod';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';
import { CommandError } from './commands.js';
import { readDatabases } from './queries.js';
import { DOCUMENT_TYPE, type FiberyDatabase } from './schema.js';
import { numberValue, publicIdValue } from './entity-readings.js';

const SECRET = 'Collaboration~Documents/secret';

export interface EntitySearch {
  by: 'uuid' | 'publicId' | 'title';
  /** Compared exactly. */
  values: readonly string[];
  /** Number fields to read too. */
  numbers?: readonly string[];
}

export interface FoundEntity {
  uuid: string;
  publicId: string;
  title: string;
  /** By field name. */
  numbers: Record<string, number | null>;
  /** The secret that addresses the document in each rich-text field, by field name. */
  documents: Record<string, string | undefined>;
}

const document = z.object({ [SECRET]: z.string().nullish() }).nullish();

/** Throws if the database cannot be read, so that an empty list always means that there is no such entity. */
export async function findEntities(
  client: FiberyClient,
  database: FiberyDatabase,
  { by, values, numbers = [] }: EntitySearch,
  call: Call,
): Promise<FoundEntity[]> {
  const { id, publicId, title } = database.roles;
  const field = { uuid: id, publicId, title }[by];
  if (!field) return [];
  const documents = database.fields
    .filter(({ type, collection }) => type === DOCUMENT_TYPE && !collection)
    .map(({ name }) => name);

  const [result] = await readDatabases<FoundEntity>(
    client,
    [
      {
        database,
        where: { field, values },
        select: [publicId, title, ...numbers, ...documents.map((name) => ({ [name]: [SECRET] }))].filter(Boolean),
        parse: (row) => ({
          uuid: z.string().parse(row[id]),
          publicId: publicIdValue.parse(row[publicId]),
          title: (title && z.string().nullish().parse(row[title])) ?? '',
          numbers: Object.fromEntries(numbers.map((name) => [name, numberValue.parse(row[name])])),
          documents: Object.fromEntries(
            documents.map((name) => [name, document.parse(row[name])?.[SECRET] ?? undefined]),
          ),
        }),
      },
    ],
    call,
  );
  if (result?.rows instanceof CommandError) throw result.rows;
  return result?.rows ?? [];
}
