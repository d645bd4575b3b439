import type { Day, Range } from './days.js';
import type { Money } from './money.js';

export interface Person {
  id: number;
  email: string | null;
  name: string | null;
}

export interface Member extends Person {
  active: boolean;
  timeZone: string | null;
}

export interface TogglProject {
  id: number;
  /** Null when only the id is known; a name stored earlier is then kept. */
  name: string | null;
  client: string | null;
}

export interface TogglTask {
  id: number;
  /** Null when only the id is known; a name stored earlier is then kept. */
  name: string | null;
}

/** A finished time entry. A running timer is never one. */
export interface Entry {
  id: number;
  /** The day written in `start`, which is its author's day. The whole entry counts there. */
  day: Day;
  person: Person;
  description: string;
  seconds: number;
  /** ISO 8601 in the author's local time. Export files give no offset. */
  start: string;
  stop: string | null;
  /** `start` in Unix seconds, for ordering. */
  startedAt: number;
  /** When Toggl last changed the entry, in Unix seconds; 0 when unknown. */
  updatedAt: number;
  billable: boolean;
  /** What Toggl bills for it. Null when it gives no amount, and left out when that is not known. */
  amount?: Money | null | undefined;
  project: TogglProject | null;
  task?: TogglTask | undefined;
  tags: string[];
  /** Where the source has them. The names then follow a tag that is renamed. */
  tagIds?: number[] | undefined;
}

/** Whose eyes a source looks through, and who else is there. */
export interface Directory {
  workspaceId: number;
  /** The token's owner; null for sources without one. */
  ownerId: number | null;
  /** Anyone else sees only part of the team. */
  admin: boolean;
  timeZone: string;
  weekStart: number;
  members: Member[];
}

/** Every entry of some days. Entries of other days may come along; they show where one has moved to. */
export interface WholeDays {
  range: Range;
  entries: Entry[];
  /** When the read began, by the source's own clock. */
  asOf?: number | undefined;
}

/** The author of time whose user Toggl has deleted. */
export const UNKNOWN_PERSON: Person = { id: 0, email: null, name: 'Unknown person' };

/** How a person is named where no email is known. */
export function personKey({ id, email }: { id: number | string; email: string | null }): string {
  return email ?? `user-${id}`;
}
