import { databasesCalled, fieldsCalled, isCalled, labelOf } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';
import { foldName } from '../../../core/text.js';
import {
  findInEach,
  findNamedFields,
  listNames,
  noSuchDatabase,
  type FieldKind,
  type NamedFields,
} from './named-fields.js';

const ARROW = /\s*(?:-?>|→)\s*/;
/** Fibery flags its own dependencies, but relations made by hand show what they are only by name. */
export const NOT_A_HIERARCHY =
  /(^|-)(block(s|ed|ers?|ing)|depend\w*|prev(ious)?|next|predecessors?|successors?|duplicat\w*|related)(-|$)/;

/** Fibery works it out, so it may lead anywhere, such as from a feature to its latest task. */
export const isDerived = ({ locked }: FiberyField): boolean => locked === 'formula' || locked === 'lookup';

/** Relations of a database to itself that may be a hierarchy: to one, with a collection at the other end. */
export function selfParents({ name, fields }: FiberyDatabase): FiberyField[] {
  const ends = fields.filter((field) => field.type === name && field.relation && !isDerived(field));
  const isPlain = (end: FiberyField): boolean => !end.dependency && !NOT_A_HIERARCHY.test(foldName(labelOf(end)));
  return ends.filter((end) => {
    const other = ends.find(({ relation, collection }) => relation === end.relation && collection);
    return !end.collection && other && isPlain(end) && isPlain(other);
  });
}

/** A relation is called by its own name, or else by that of the database it leads to. */
function relationKind(databases: readonly FiberyDatabase[]): FieldKind {
  const names = new Set(databases.map(({ name }) => name));
  const isToOne = ({ type, collection }: FiberyField): boolean => !collection && names.has(type);
  return {
    noun: 'to-one relation',
    find(database, name) {
      const called = fieldsCalled(database, name).filter(isToOne);
      if (called.length > 0) return called;
      const targets = databases.filter(
        (target) =>
          target !== database &&
          [target.name, ...(target.formerNames ?? [])].some((one) => isCalled({ name: one }, name)),
      );
      return database.fields.filter(
        (field) => isToOne(field) && !isDerived(field) && targets.some((target) => target.name === field.type),
      );
    },
  };
}

/** Reads one item of the setting: a field as in any other, or a chain such as `Task > Story > Feature`. */
export function findParentFields(databases: readonly FiberyDatabase[], given: string): NamedFields {
  const kind = relationKind(databases);
  const [first = '', ...steps] = given.split(ARROW);
  if (steps.length === 0) return findNamedFields(databases, given, kind);

  let holders = databasesCalled(databases, first);
  if (holders.length === 0) return { found: [], problems: [noSuchDatabase(first)] };
  const chain: NamedFields = { found: [], problems: [] };
  for (const step of steps) {
    const { found, problems } = findInEach(holders, step, kind);
    chain.found.push(...found);
    chain.problems.push(...problems);
    if (found.length === 0) {
      if (problems.length === 0) chain.problems.push(`There is no ${kind.noun} "${step}" in ${listNames(holders)}.`);
      break;
    }
    holders = databases.filter(({ name }) => found.some(({ field }) => field.type === name));
  }
  return chain;
}

/** A subtask belongs to its task before its story, unless the setting names a self-relation and so gives the order. */
export function parentFieldsOf(database: FiberyDatabase, named: readonly FiberyField[]): FiberyField[] {
  const own = named.some(({ type }) => type === database.name) ? [] : selfParents(database);
  return [...new Set([...(own.length === 1 ? own : []), ...named])];
}

export interface Relation {
  database: FiberyDatabase;
  field: FiberyField;
}

/** Whether these relations lead from where one ends back to where it starts, through other databases. */
export function closesLoop({ database, field }: Relation, relations: readonly Relation[]): boolean {
  if (field.type === database.name) return false;
  const reached = new Set([field.type]);
  for (const name of reached)
    for (const next of relations) if (next.database.name === name) reached.add(next.field.type);
  return reached.has(database.name);
}
