import { z } from 'zod';
import type { Assignee } from '../../core/planning.js';
import type { Reading, Row } from './queries.js';
import type { FiberyDatabase } from './schema.js';

const MAX_ASSIGNEES = 100;
const PERSON = ['user/name', 'user/email'];

/** The fields of a database that hold what Fibery has no fixed place for. */
export interface EntityFields {
  /** To-one relations. The first that is set gives the parent. */
  parents: { field: string; database: FiberyDatabase }[];
  estimate: string | undefined;
  /** What one of the estimate's units is worth. */
  hoursPerUnit: number;
  doneDate: string | undefined;
}

/** An entity, as far as titles and days go. Dates are as Fibery wrote them: a day or a timestamp. */
export interface Outline {
  uuid: string;
  publicId: string;
  title: string;
  state: string | null;
  done: boolean | null;
  created: string | null;
  modified: string | null;
  doneDate: string | null;
}

export interface ReadEntity extends Outline {
  assignees: Assignee[];
  /** In hours. */
  estimate: number | null;
  parent: { database: FiberyDatabase; publicId: string; title: string | null } | null;
}

const text = z
  .string()
  .nullish()
  .transform((value) => value ?? null);
const date = text.transform((value) => (value === null || Number.isNaN(Date.parse(value)) ? null : value));
const related = z.record(z.string(), z.unknown()).nullish();
const person = z.object({ 'user/name': text, 'user/email': text });
const people = z
  .union([z.array(person), person.transform((one) => (Object.values(one).some(Boolean) ? [one] : []))])
  .nullish();

export const publicIdValue = z.union([z.string(), z.number()]).transform(String);

/** Decimals come as strings. A formula that divides by zero gives no number. */
export const numberValue = z
  .union([z.string(), z.number()])
  .nullish()
  .transform((value) => (value === '' || !Number.isFinite(Number(value ?? NaN)) ? null : Number(value)));

const at = (row: Row | null | undefined, field: string | undefined): unknown => (field ? row?.[field] : undefined);

export function outlineReading(database: FiberyDatabase, { doneDate }: EntityFields): Reading<Outline> {
  const { id, publicId, title, created, modified, state, stateIsFinal } = database.roles;
  const ofState = state && { [state]: stateIsFinal ? ['enum/name', stateIsFinal] : ['enum/name'] };
  return {
    database,
    select: [publicId, title, created, modified, doneDate, ofState].filter(Boolean),
    parse(row) {
      const stateRow = related.parse(at(row, state));
      return {
        uuid: z.string().parse(row[id]),
        publicId: publicIdValue.parse(row[publicId]),
        title: text.parse(at(row, title)) ?? '',
        state: text.parse(stateRow?.['enum/name']),
        done: stateIsFinal ? at(stateRow, stateIsFinal) === true : null,
        created: date.parse(at(row, created)),
        modified: date.parse(at(row, modified)),
        doneDate: date.parse(at(row, doneDate)),
      };
    },
  };
}

export function entityReading(database: FiberyDatabase, fields: EntityFields): Reading<ReadEntity> {
  const outline = outlineReading(database, fields);
  const { assignees } = database.roles;
  const isCollection = database.fields.some(({ name, collection }) => name === assignees && collection);
  return {
    database,
    select: [
      ...outline.select,
      fields.estimate,
      assignees && { [assignees]: isCollection ? { 'q/select': PERSON, 'q/limit': MAX_ASSIGNEES } : PERSON },
      ...fields.parents.map(({ field, database: { roles } }) => ({
        [field]: [roles.publicId, roles.title].filter(Boolean),
      })),
    ].filter(Boolean),
    parse(row) {
      const [parent = null] = fields.parents.flatMap(({ field, database }) => {
        const parentRow = related.parse(row[field]);
        const publicId = publicIdValue.nullish().parse(at(parentRow, database.roles.publicId));
        return publicId ? { database, publicId, title: text.parse(at(parentRow, database.roles.title)) } : [];
      });
      const amount = numberValue.parse(at(row, fields.estimate));
      return {
        ...outline.parse(row),
        assignees: (people.parse(at(row, assignees)) ?? []).map((one) => ({
          name: one['user/name'],
          email: one['user/email'],
        })),
        estimate: amount === null ? null : amount * fields.hoursPerUnit,
        parent,
      };
    },
  };
}
