import type { FieldRecord } from './sql.js';

// How what we know of a field changes as it is read and written.

export const EMPTY = '';

export const textOf = (value: number | null | undefined): string => String(value ?? EMPTY);
export const numberOf = (text: string | null): number | null => (text ? Number(text) : null);

/** Whether the field, as last read, holds a value that hourbridge did not write. */
export function isForeign({ shown, written, sent }: FieldRecord): boolean {
  return shown !== EMPTY && shown !== written && shown !== sent;
}

export function afterReading(
  before: FieldRecord | undefined,
  reading: Pick<FieldRecord, 'uuid' | 'databaseId' | 'entityId' | 'checkedAt'> & { shown: string },
): FieldRecord {
  const record = { ours: 0, written: null, sent: null, replaced: null, ...before, ...reading };
  return record.shown === record.sent ? afterWriting(record) : record;
}

/** Saved before the request leaves, so that neither a crash nor a lost reply loses the value that it replaces. */
export function beforeWriting(record: FieldRecord, value: string): FieldRecord {
  const { shown, replaced } = record;
  // An empty field is worth remembering, but not in place of a number.
  const kept = isForeign(record) ? shown : shown === EMPTY ? (replaced ?? EMPTY) : replaced;
  return { ...record, shown: null, ours: 1, sent: value, replaced: kept };
}

export function afterWriting(record: FieldRecord): FieldRecord {
  return { ...record, shown: record.sent, written: record.sent, sent: null };
}
