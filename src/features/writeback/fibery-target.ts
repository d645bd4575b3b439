import { UnknownOutcome } from '../../connectors/client.js';
import { displayName, fieldsCalled, identityIn, labelOf, splitName } from '../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../connectors/fibery/schema.js';
import { whyUnwritable } from '../../connectors/fibery/writer.js';
import { isRecent, type Clock } from '../../core/clock.js';
import { groupBy } from '../../core/collections.js';
import { toHours } from '../../core/durations.js';
import { entityKey } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { cacheTtlMs, type Settings } from '../../core/settings/index.js';
import { foldName } from '../../core/text.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Database } from '../../store/database.js';
import { noteValue, writtenTo } from './sql.js';
import { changeOf, type Change, type Intent, type Tally, type Target } from './target.js';

interface FiberyTargetOptions {
  db: Database;
  clock: Clock;
  settings: Settings;
}

const valueOf = ({ seconds }: Tally): string => String(toHours(seconds));
const uuidOf = ({ entity }: Tally): string => entity.remote_id ?? '';

/** The one field of that name, if there is one. Throws if hours cannot go into it. */
function hoursField(database: FiberyDatabase, name: string): FiberyField | undefined {
  const [field, rival] = fieldsCalled(database, name);
  if (!field) return undefined;
  const problem =
    (rival &&
      `${displayName(database)} has several fields called "${name}". Give the full name, such as "${field.name}".`) ??
    whyUnwritable(database, field) ??
    (field.type === 'fibery/int'
      ? `The field "${labelOf(field)}" of ${displayName(database)} holds whole numbers only.`
      : undefined);
  if (problem) throw new AppError('INVALID_PARAMS', `${problem} Set FIBERY_HOURS_FIELD to a plain decimal field.`);
  return field;
}

export function fiberyTarget(fibery: Fibery, name: string, { db, clock, settings }: FiberyTargetOptions): Target {
  const destination = `fibery ${settings.FIBERY_URL ?? ''} ${foldName(name)}`;

  function note(
    tallies: Tally[],
    value: (tally: Tally) => string | null,
    ours: (tally: Tally) => boolean = () => true,
  ): void {
    db.write(() => {
      for (const tally of tallies) {
        noteValue(db, destination, {
          entityId: tally.entity.id,
          value: value(tally),
          checkedAt: clock.now(),
          ours: Number(ours(tally)),
        });
      }
    });
  }

  /** Reads the field again once per TTL, which also finds a value that someone has typed over. */
  async function outOfDate(database: FiberyDatabase, field: FiberyField, tallies: Tally[]): Promise<Tally[]> {
    const now = clock.now();
    const known = writtenTo(db, destination);
    const unsure = tallies.filter(({ entity }) => {
      const { value = null, checkedAt } = known.get(entity.id) ?? {};
      return value === null || !isRecent(checkedAt, now - cacheTtlMs(settings), now);
    });
    if (unsure.length > 0) {
      const found = await fibery.findEntities(
        database,
        { by: 'uuid', values: unsure.map(uuidOf), numbers: [field.name] },
        {},
      );
      const values = new Map(found.map(({ uuid, numbers }) => [uuid, String(numbers[field.name] ?? '')]));
      const shown = (tally: Tally): string => values.get(uuidOf(tally)) ?? '';
      note(unsure, shown, (tally) => shown(tally) === valueOf(tally));
    }
    const current = writtenTo(db, destination);
    return tallies.filter((tally) => current.get(tally.entity.id)?.value !== valueOf(tally));
  }

  async function send(database: FiberyDatabase, field: FiberyField, tallies: Tally[]): Promise<Change[]> {
    if (tallies.length === 0) return [];
    note(tallies, () => null);
    const updates = tallies.map((tally) => ({ uuid: uuidOf(tally), value: valueOf(tally) }));
    const results = await fibery.writer.updateEntities(database, field.name, updates, {});
    note(
      tallies.filter((_, index) => !results[index]?.error),
      valueOf,
    );
    return tallies.map((tally, index) => {
      const error = results[index]?.error;
      return changeOf(tally, error ? 'failed' : 'written', error?.message);
    });
  }

  async function addField(database: FiberyDatabase): Promise<FiberyField> {
    const lookAgain = async (): Promise<FiberyField | undefined> =>
      hoursField((await fibery.schema.renew({})).find(({ id }) => id === database.id) ?? database, name);
    const meanwhile = await lookAgain();
    if (meanwhile) return meanwhile;
    await fibery.writer
      .createNumberField(database, { label: splitName(name)[1], unit: 'h' }, {})
      .catch((error: unknown) => {
        if (!(error instanceof UnknownOutcome)) throw error;
      });
    const field = await lookAgain();
    if (field) return field;
    throw new AppError('API_ERROR', `Fibery did not add the field "${name}" to ${displayName(database)}. Try again.`);
  }

  async function writeTo(
    database: FiberyDatabase,
    tallies: Tally[],
    { apply, createField }: Intent,
    isKnownField: boolean,
  ): Promise<Change[]> {
    const field = hoursField(database, name);
    if (field) {
      const due = await outOfDate(database, field, tallies);
      return apply ? send(database, field, due) : due.map((tally) => changeOf(tally, 'planned'));
    }
    const missing = `${displayName(database)} has no field "${name}"`;
    // A team may want hours in some databases only. A name that fits none at all is a mistake.
    if (!createField)
      return tallies.map((tally) =>
        changeOf(tally, isKnownField ? 'skipped' : 'failed', `${missing}; --create-field adds it.`),
      );
    if (!apply) return tallies.map((tally) => changeOf(tally, 'planned', `${missing} yet; it will be added.`));
    return send(database, await addField(database), tallies);
  }

  return {
    system: 'fibery',
    destination,
    async write(tallies, intent) {
      const databases = await fibery.schema.current({});
      const byPrefix = new Map(databases.map((database) => [entityKey(identityIn(database, '')), database]));
      const isKnownField = databases.some((database) => fieldsCalled(database, name).length > 0);
      const changes: Change[][] = [];
      for (const [prefix, own] of groupBy(tallies, ({ entity }) => entity.key.slice(0, -entity.public_id.length))) {
        try {
          const database = byPrefix.get(prefix);
          if (!database) throw new AppError('NOT_FOUND', 'Its database is no longer in Fibery.');
          changes.push(await writeTo(database, own, intent, isKnownField));
        } catch (error) {
          if (!(error instanceof AppError)) throw error;
          changes.push(own.map((tally) => changeOf(tally, 'failed', error.message)));
        }
      }
      return changes.flat();
    },
  };
}
