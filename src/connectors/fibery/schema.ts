import { z } from 'zod';
import { compareText } from '../../core/text.js';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';

export const DOCUMENT_TYPE = 'Collaboration~Documents/Document';

export interface FiberyField {
  /** As the API wants it, such as `Scrum/Estimate`. The prefix need not be the database's space. */
  name: string;
  /** `fibery/decimal` and the like, or the name of the related database. */
  type: string;
  collection?: true;
  /** Both ends of a relation have the same value. */
  relation?: string;
  /** An end of a "blocked by" relation. */
  dependency?: true;
  locked?: 'formula' | 'lookup' | 'read-only';
  /** Of a number. It is free text. */
  unit?: string;
}

export interface FiberyDatabase {
  id: string;
  /** As the API wants it, such as `Product~Team/User~Story`. */
  name: string;
  /** `system` is Fibery's own, such as its users. `integration` is filled by a sync. */
  kind: 'own' | 'integration' | 'system';
  /** The names of the fields with a fixed role, where the database has them. */
  roles: {
    id: string;
    publicId: string;
    title?: string | undefined;
    created?: string | undefined;
    modified?: string | undefined;
    state?: string | undefined;
    /** A field of the state. */
    stateIsFinal?: string | undefined;
    assignees?: string | undefined;
  };
  fields: FiberyField[];
  /** What it was called before, as far as that was seen. */
  formerNames?: string[];
}

const named = {
  'fibery/name': z.string(),
  'fibery/deleted?': z.boolean().nullish(),
  'fibery/meta': z
    .record(z.string(), z.unknown())
    .nullish()
    .transform((meta) => meta ?? {}),
};
const rawField = z.object({ ...named, 'fibery/type': z.string() });
const rawType = z.object({
  ...named,
  'fibery/id': z.string().default(''),
  'fibery/fields': z
    .array(rawField)
    .nullish()
    .transform((fields) => fields ?? []),
});
const rawSchema = z.object({ 'fibery/types': z.array(rawType) });
type RawField = z.output<typeof rawField>;
type RawType = z.output<typeof rawType>;

const LOCKS = [
  ['formula/lookup?', 'lookup'],
  ['formula/formula?', 'formula'],
  ['fibery/readonly?', 'read-only'],
] as const;

function toField({ 'fibery/name': name, 'fibery/type': type, 'fibery/meta': meta }: RawField): FiberyField {
  const { 'fibery/relation': relation, 'ui/number-unit': unit } = meta;
  const locked = LOCKS.find(([flag]) => meta[flag] === true)?.[1];
  return {
    name,
    type,
    ...(meta['fibery/collection?'] === true && { collection: true }),
    ...(typeof relation === 'string' && { relation }),
    ...(meta['fibery/dependency?'] === true && { dependency: true }),
    ...(locked && { locked }),
    ...(typeof unit === 'string' && unit.trim() && { unit: unit.trim() }),
  };
}

/** Fibery's own field in any case, or else the one relation to users that is named for them. */
function assigneesAmong(fields: RawField[]): string | undefined {
  const names = fields.flatMap((field) => (field['fibery/type'] === 'fibery/user' ? field['fibery/name'] : []));
  const [only, another] = names.filter((name) => /\/assignees?$/i.test(name));
  return names.find((name) => name.toLowerCase() === 'assignments/assignees') ?? (another ? undefined : only);
}

function toDatabase(type: RawType, types: Map<string, RawType>): FiberyDatabase[] {
  const { 'fibery/name': name, 'fibery/meta': meta } = type;
  const liveFields = (holder: RawType | undefined): RawField[] =>
    (holder?.['fibery/fields'] ?? []).filter(
      (field) => !field['fibery/deleted?'] && !types.get(field['fibery/type'])?.['fibery/deleted?'],
    );
  const called = (wanted: string, among: RawField[]): RawField | undefined =>
    among.find((field) => field['fibery/name'] === wanted);

  const fields = liveFields(type);
  const flagged = (flag: string): string | undefined =>
    fields.find((field) => field['fibery/meta'][flag] === true)?.['fibery/name'];
  const own = (role: string): string | undefined => flagged(`${role}?`) ?? called(role, fields)?.['fibery/name'];
  const [id, publicId] = [own('fibery/id'), own('fibery/public-id')];
  if (!id || !publicId) return [];

  const state = called('workflow/state', fields);
  const roles = {
    id,
    publicId,
    title: flagged('ui/title?'),
    created: own('fibery/creation-date'),
    modified: own('fibery/modification-date'),
    state: state?.['fibery/name'],
    stateIsFinal: state && called('workflow/Final', liveFields(types.get(state['fibery/type'])))?.['fibery/name'],
    assignees: assigneesAmong(fields),
  };
  const isSystem = meta['fibery/platform?'] === true || name.startsWith('fibery/');
  const kind = isSystem ? 'system' : meta['sync/source'] ? 'integration' : 'own';
  return [{ id: type['fibery/id'], name, kind, roles, fields: fields.map(toField) }];
}

/** The live databases with their live fields, by name. Undefined if the schema is still the one with this ETag. */
export async function fetchSchema(
  client: FiberyClient,
  etag: string | undefined,
  call: Call,
): Promise<{ databases: FiberyDatabase[]; etag: string | undefined } | undefined> {
  const { body, headers } = await client.request({
    ...call,
    path: '/api/schema',
    schema: etag ? rawSchema.optional() : rawSchema,
    ...(etag && { headers: { 'if-none-match': etag }, accept: [304] }),
  });
  if (!body) return undefined;
  const types = new Map(body['fibery/types'].map((type) => [type['fibery/name'], type]));
  const databases = body['fibery/types']
    .filter((type) => type['fibery/meta']['fibery/domain?'] === true && !type['fibery/deleted?'])
    .flatMap((type) => toDatabase(type, types))
    .sort((a, b) => compareText(a.name, b.name));
  return { databases, etag: typeof headers.etag === 'string' ? headers.etag : undefined };
}
