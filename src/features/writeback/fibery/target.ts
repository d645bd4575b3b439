import { displayName, fieldsCalled, identityIn } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';
import { isRecent, type Clock } from '../../../core/clock.js';
import { groupBy } from '../../../core/collections.js';
import { toHours } from '../../../core/durations.js';
import { entityKey } from '../../../core/entities.js';
import { AppError } from '../../../core/errors.js';
import { cacheTtlMs, type Settings } from '../../../core/settings/index.js';
import type { Fibery } from '../../../engine/catalog/fibery/fibery.js';
import type { Database } from '../../../store/database.js';
import { rowsOfRemote } from '../../../store/entities.js';
import { changeOf, type Change, type Intent, type Tally, type Target } from '../target.js';
import { afterReading, afterWriting, beforeWriting, isForeign, numberOf, textOf } from './field-records.js';
import { addHoursField, destinationOf, hoursField } from './hours-field.js';
import { fieldRecords, saveFieldRecords, type FieldRecord } from './sql.js';

interface FiberyTargetOptions {
  db: Database;
  clock: Clock;
  settings: Settings;
}

/** A total, and its field as it has just been read. */
interface Reading {
  tally: Tally;
  record: FieldRecord;
}

const valueOf = ({ seconds }: Tally): string => String(toHours(seconds));
const uuidOf = ({ entity }: Tally): string => entity.remote_id ?? '';

function changeFor({ tally, record }: Reading, status: Change['status'], failure?: string): Change {
  const overwrites = isForeign(record);
  const reason = failure ?? (overwrites ? 'It replaces a value that hourbridge did not write.' : null);
  return { ...changeOf(tally, status, reason), current_hours: numberOf(record.shown), overwrites };
}

export function fiberyTarget(fibery: Fibery, name: string, { db, clock, settings }: FiberyTargetOptions): Target {
  const destination = destinationOf(settings, name);

  /**
   * Reads every field that is about to change, so that a value typed in a moment ago is kept, and the others once per
   * TTL, which finds those that someone has typed over.
   */
  async function compare(
    database: FiberyDatabase,
    field: FiberyField,
    tallies: Tally[],
  ): Promise<{ due: Reading[]; gone: Tally[] }> {
    const now = clock.now();
    const known = fieldRecords(db, destination);
    const unsure = tallies.filter((tally) => {
      const { shown, checkedAt } = known.get(uuidOf(tally)) ?? {};
      return shown !== valueOf(tally) || !isRecent(checkedAt, now - cacheTtlMs(settings), now);
    });
    const search = { by: 'uuid', values: unsure.map(uuidOf), numbers: [field.name] } as const;
    const found = await fibery.findEntities(database, search, {});
    const values = new Map(found.map(({ uuid, numbers }) => [uuid, textOf(numbers[field.name])]));

    const readings = unsure.flatMap((tally) => {
      const [uuid, shown] = [uuidOf(tally), values.get(uuidOf(tally))];
      if (shown === undefined) return [];
      const place = { uuid, databaseId: database.id, entityId: tally.entity.id };
      const record = afterReading(known.get(uuid), { ...place, shown, checkedAt: now });
      return { tally, record: shown === valueOf(tally) ? { ...record, ours: 1 } : record };
    });
    saveFieldRecords(
      db,
      destination,
      readings.map(({ record }) => record),
    );
    return {
      due: readings.filter(({ tally, record }) => record.shown !== valueOf(tally)),
      gone: unsure.filter((tally) => !values.has(uuidOf(tally))),
    };
  }

  async function send(database: FiberyDatabase, field: FiberyField, due: Reading[]): Promise<Change[]> {
    const sending = due.map(({ tally, record }) => beforeWriting(record, valueOf(tally)));
    saveFieldRecords(db, destination, sending);
    const updates = sending.map(({ uuid, sent }) => ({ uuid, value: sent }));
    const results = await fibery.writer.updateEntities(database, field.name, updates, {});
    saveFieldRecords(db, destination, sending.filter((_, index) => !results[index]?.error).map(afterWriting));
    return due.map((reading, index) => {
      const error = results[index]?.error;
      return changeFor(reading, error ? 'failed' : 'written', error?.message);
    });
  }

  async function writeTo(
    database: FiberyDatabase,
    tallies: Tally[],
    { apply, createField }: Intent,
    isKnownField: boolean,
  ): Promise<Change[]> {
    const field =
      hoursField(database, name) ?? (apply && createField ? await addHoursField(fibery, database, name) : undefined);
    if (field) {
      const { due, gone } = await compare(database, field, tallies);
      const changes = apply ? await send(database, field, due) : due.map((one) => changeFor(one, 'planned'));
      return [...changes, ...gone.map((tally) => changeOf(tally, 'skipped', 'It was not found.'))];
    }
    const missing = `${displayName(database)} has no field "${name}"`;
    if (createField) return tallies.map((tally) => changeOf(tally, 'planned', `${missing} yet; it will be added.`));
    // A team may want hours in some databases only. A name that fits none at all is a mistake.
    const status = isKnownField ? 'skipped' : 'failed';
    return tallies.map((tally) => changeOf(tally, status, `${missing}; --create-field adds it.`));
  }

  /** One total for each entity in Fibery, whatever a rename or an alias has made of its keys. */
  function sortOut(tallies: Tally[]): { single: Tally[]; split: Tally[] } {
    const known = fieldRecords(db, destination);
    const groups = [...groupBy(tallies, uuidOf)].map(([uuid, own]) => {
      const tracked = own.filter(({ people }) => people.length > 0);
      return tracked.length > 0 || !known.get(uuid)?.ours ? tracked : own.slice(0, 1);
    });
    return {
      single: groups.filter(({ length }) => length === 1).flat(),
      split: groups.filter(({ length }) => length > 1).flat(),
    };
  }

  return {
    system: 'fibery',
    writtenIds: () =>
      [...fieldRecords(db, destination).values()].flatMap(({ entityId, uuid, ours }) =>
        // After a name has changed hands, the row that was written for stands for another entity.
        ours ? [...new Set([entityId, ...rowsOfRemote(db, uuid)])] : [],
      ),
    async write(tallies, intent) {
      const databases = await fibery.schema.current({});
      const byPrefix = new Map(databases.map((database) => [entityKey(identityIn(database, '')), database]));
      const isKnownField = databases.some((database) => fieldsCalled(database, name).length > 0);
      const { single, split } = sortOut(tallies);
      const changes: Change[][] = [];
      for (const [prefix, own] of groupBy(single, ({ entity }) => entity.key.slice(0, -entity.public_id.length))) {
        try {
          const database = byPrefix.get(prefix);
          if (!database) throw new AppError('NOT_FOUND', 'Its database is no longer in Fibery.');
          changes.push(await writeTo(database, own, intent, isKnownField));
        } catch (error) {
          if (!(error instanceof AppError)) throw error;
          changes.push(own.map((tally) => changeOf(tally, 'failed', error.message)));
        }
      }
      const reason = 'Its time is under several keys, so each total would be short.';
      return [...changes.flat(), ...split.map((tally) => changeOf(tally, 'failed', reason))];
    },
  };
}
