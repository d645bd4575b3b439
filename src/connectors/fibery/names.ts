import type { EntityIdentity } from '../../core/entities.js';
import { foldName } from '../../core/text.js';
import type { FiberyDatabase, FiberyField } from './schema.js';

// Fibery says space and database where a reference says database and type. This folder uses Fibery's words.

export interface Named {
  name: string;
  formerNames?: string[] | undefined;
}

/** `Product~Team/User~Story` gives `Product Team` and `User Story`. */
export function splitName(name: string): [prefix: string, label: string] {
  const plain = name.replaceAll('~', ' ');
  const slash = plain.indexOf('/');
  return [plain.slice(0, Math.max(0, slash)), plain.slice(slash + 1)];
}

export const displayName = ({ name }: Named): string => name.replaceAll('~', ' ');

export const labelOf = ({ name }: Named): string => splitName(name)[1];

/** Whether `given` is this database's or field's name, with or without its prefix, however it is spelled. */
export function isCalled({ name }: Named, given: string): boolean {
  const [prefix, label] = splitName(name).map(foldName);
  const [givenPrefix, givenLabel] = splitName(given).map(foldName);
  return label === foldName(given) || (label === givenLabel && prefix === givenPrefix);
}

export function inSpace<T extends Named>(databases: readonly T[], space: string): T[] {
  const wanted = foldName(space);
  return databases.filter(({ name }) => foldName(splitName(name)[0]) === wanted);
}

/** A setting gives `Space/Database`, or a database's name (which several spaces may have), or else a whole space. Former names count last. */
export function databasesCalled<T extends Named>(databases: readonly T[], given: string): T[] {
  const formerly = (fits: (name: string) => boolean): T[] =>
    databases.filter(({ formerNames }) => formerNames?.some(fits));
  const readings = [
    databases.filter((database) => isCalled(database, given)),
    inSpace(databases, given),
    formerly((name) => isCalled({ name }, given)),
    formerly((name) => foldName(splitName(name)[0]) === foldName(given)),
  ];
  return readings.find(({ length }) => length > 0) ?? [];
}

/** The fields that `given` may mean. One spelled exactly as the API spells it has no rivals. */
export function fieldsCalled({ fields }: FiberyDatabase, given: string): FiberyField[] {
  const exact = fields.filter(({ name }) => name === given);
  return exact.length > 0 ? exact : fields.filter((field) => isCalled(field, given));
}

export function identityIn({ name }: Named, publicId: string): EntityIdentity {
  const [database, type] = splitName(name);
  return { system: 'fibery', database, type, id: publicId };
}

export function entityUrl(origin: string, { name }: Named, publicId: string): string {
  // Older names are in lower case, with a hyphen for each space.
  const gap = name === name.toLowerCase() ? /[ -]/g : / /g;
  const segments = [...splitName(name).map((part) => part.replace(gap, '_')), publicId];
  return [origin, ...segments.map(encodeURIComponent)].join('/');
}

/** In a document's Markdown this becomes a live mention, and gives the entity a back-reference. */
export function mention(database: FiberyDatabase, entityUuid: string): string {
  return `[[#^${database.id}/${entityUuid}]]`;
}
