import type { FoundEntity } from '../../../connectors/fibery/entities.js';
import { displayName, identityIn } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { groupBy } from '../../../core/collections.js';
import { entityKey } from '../../../core/entities.js';
import { AppError, requireWrites } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';
import type { Fibery } from '../../../engine/catalog/fibery/fibery.js';
import type { Database } from '../../../store/database.js';
import { entitiesById } from '../../../store/entities.js';
import type { SharedTasks } from '../../../store/shared-tasks.js';
import type { Change } from '../target.js';
import { EMPTY, isForeign, numberOf, textOf } from './field-records.js';
import { destinationOf, hoursField } from './hours-field.js';
import {
  deleteFieldRecords,
  destinationsWithKeptValues,
  fieldRecords,
  saveFieldRecords,
  type FieldRecord,
} from './sql.js';

interface RestoreServices {
  db: Database;
  settings: Settings;
  sharedTasks: SharedTasks;
  fibery: Fibery | undefined;
}

interface Run {
  db: Database;
  fibery: Fibery;
  name: string;
  destination: string;
  apply: boolean;
}

export interface RestoreResult {
  changes: Change[];
  /** How many entities already show what they showed before. */
  unchanged: number;
  warnings: string[];
}

/** A field as it has just been read. */
interface Reading {
  record: FieldRecord;
  entity: FoundEntity;
}

function changeFor(db: Database, record: FieldRecord, status: Change['status'], reason: string | null): Change {
  const [entity] = entitiesById(db, [record.entityId]);
  return {
    key: entity?.key ?? record.uuid,
    title: entity?.title ?? null,
    hours: numberOf(record.replaced ?? record.shown) ?? 0,
    current_hours: numberOf(record.shown),
    overwrites: false,
    clears: record.replaced === EMPTY,
    status,
    reason,
  };
}

async function restoreIn(run: Run, database: FiberyDatabase, records: FieldRecord[]): Promise<Change[]> {
  const { db, fibery, name, destination, apply } = run;
  const field = hoursField(database, name);
  if (!field) throw new AppError('NOT_FOUND', `${displayName(database)} no longer has a field "${name}".`);
  const search = { by: 'uuid', values: records.map(({ uuid }) => uuid), numbers: [field.name] } as const;
  const found = new Map((await fibery.findEntities(database, search, {})).map((entity) => [entity.uuid, entity]));
  const readings = records.flatMap((record): Reading[] => {
    const entity = found.get(record.uuid);
    return entity ? [{ entity, record: { ...record, shown: textOf(entity.numbers[field.name]) } }] : [];
  });
  const differing = readings.filter(({ record }) => record.shown !== record.replaced);
  const due = differing.filter(({ record }) => !isForeign(record));

  const failures = new Map<string, string>();
  if (apply) {
    // Were the reply lost, write-back would otherwise go on believing that its total is there.
    saveFieldRecords(
      db,
      destination,
      due.map(({ record }) => ({ ...record, shown: null })),
    );
    const updates = due.map(({ record: { uuid, replaced } }) => ({
      uuid,
      value: replaced === EMPTY ? null : replaced,
    }));
    for (const { uuid, error } of await fibery.writer.updateEntities(database, field.name, updates, {})) {
      if (error) failures.set(uuid, error.message);
    }
    const settled = readings.filter(({ record }) => record.shown === record.replaced || !isForeign(record));
    deleteFieldRecords(
      db,
      destination,
      settled.map(({ record }) => record.uuid).filter((uuid) => !failures.has(uuid)),
    );
  }

  function outcomeOf(record: FieldRecord): Change {
    const failure = failures.get(record.uuid);
    if (failure) return changeFor(db, record, 'failed', failure);
    if (isForeign(record)) return changeFor(db, record, 'skipped', 'Someone has changed it since hourbridge wrote it.');
    return changeFor(db, record, apply ? 'written' : 'planned', null);
  }
  return [
    ...differing.map(({ record, entity: { publicId, title } }) => ({
      ...outcomeOf(record),
      key: entityKey(identityIn(database, publicId)),
      title,
    })),
    ...records.flatMap((record) =>
      found.has(record.uuid) ? [] : changeFor(db, record, 'skipped', 'It was not found.'),
    ),
  ];
}

async function restoreAll(run: Run): Promise<Omit<RestoreResult, 'warnings'>> {
  const { db, fibery, destination } = run;
  const records = [...fieldRecords(db, destination).values()];
  const kept = records.filter(({ replaced }) => replaced !== null);
  const databases = kept.length > 0 ? await fibery.schema.renew({}) : [];
  const changes: Change[][] = [];
  for (const [databaseId, own] of groupBy(kept, (record) => record.databaseId)) {
    try {
      const database = databases.find(({ id }) => id === databaseId);
      if (!database) throw new AppError('NOT_FOUND', 'Its database is no longer in Fibery.');
      changes.push(await restoreIn(run, database, own));
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      const status = error.code === 'NOT_FOUND' ? 'skipped' : 'failed';
      changes.push(own.map((record) => changeFor(db, record, status, error.message)));
    }
  }
  const lost = records
    .filter(({ replaced, written }) => replaced === null && written !== null)
    .map((record) => changeFor(db, record, 'skipped', 'hourbridge 0.1.0 wrote it, and kept no earlier value.'));
  return { changes: [...changes.flat(), ...lost], unchanged: kept.length - changes.flat().length };
}

function warningsFor({ db, settings }: RestoreServices, destination: string): string[] {
  const workspace = destinationOf(settings, '');
  const otherFields = destinationsWithKeptValues(db)
    .filter((other) => other !== destination && other.startsWith(workspace))
    .map((other) => other.slice(workspace.length));
  return [
    ...otherFields.map((name) => `Values of another field are kept too. Restore with FIBERY_HOURS_FIELD=${name}.`),
    ...(settings.HOURBRIDGE_WRITEBACK_HOURLY
      ? ['HOURBRIDGE_WRITEBACK_HOURLY is on, so the next hourly run writes the totals again.']
      : []),
  ];
}

/** Undoes write-back in Fibery: each field gets back what it last held that was not ours. It asks Toggl nothing. */
export async function restore(services: RestoreServices, apply: boolean): Promise<RestoreResult> {
  const { db, settings, sharedTasks, fibery } = services;
  if (apply) requireWrites(settings.HOURBRIDGE_ALLOW_WRITES, 'restore values in Fibery');
  const name = settings.FIBERY_HOURS_FIELD;
  if (!fibery || !name) {
    throw new AppError(
      'SERVICE_NOT_INITIALIZED',
      'Set FIBERY_HOURS_FIELD to the field that is to be restored, with FIBERY_URL and FIBERY_API_TOKEN.',
    );
  }
  const destination = destinationOf(settings, name);
  const result = await sharedTasks.exclusively('writeback', () => restoreAll({ db, fibery, name, destination, apply }));
  return { ...result, warnings: warningsFor(services, destination) };
}
