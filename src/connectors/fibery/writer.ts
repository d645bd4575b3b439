import { z } from 'zod';
import { chunk } from '../../core/collections.js';
import { AppError, requireWrites } from '../../core/errors.js';
import type { Call } from '../client.js';
import type { FiberyClient } from './client.js';
import { errorIn, sendCommands, sendOnce, suspects, type Command, type CommandError } from './commands.js';
import { displayName, labelOf } from './names.js';
import type { FiberyDatabase, FiberyField } from './schema.js';

const UPDATES_PER_REQUEST = 100;
/** After this many updates in a row that each got HTTP 500 alone, the database is at fault and not its entities. */
const MAX_SERVER_ERRORS = 5;

export interface Update {
  uuid: string;
  /** Fibery writes a decimal as a string, and a whole number as a number. */
  value: string | number | null;
}

export interface UpdateResult extends Update {
  /** Without one, the value is in Fibery. After a failed connection it may be there too. */
  error?: AppError;
}

/** Every way in which hourbridge changes Fibery. Each throws `WRITES_DISABLED` unless writes are allowed. */
export interface FiberyWriter {
  /** Sets one field of many entities, in batches. There is a result for each update, in the same order. */
  updateEntities(database: FiberyDatabase, field: string, updates: Update[], call: Call): Promise<UpdateResult[]>;
  /** Adds a decimal field and returns its name in the API. A lost reply throws `UnknownOutcome`. Renew the schema after. */
  createNumberField(database: FiberyDatabase, field: { label: string; unit?: string }, call: Call): Promise<string>;
  /** A lost reply throws `UnknownOutcome`; looking for the UUID then tells whether the entity was made. */
  createEntity(database: FiberyDatabase, entity: { uuid: string; title: string }, call: Call): Promise<void>;
  /** Replaces the whole document. `secret` is from `FoundEntity.documents`. */
  writeDocument(secret: string, markdown: string, call: Call): Promise<void>;
}

export const isNumberField = ({ type, collection }: FiberyField): boolean =>
  !collection && (type === 'fibery/decimal' || type === 'fibery/int');

/** Why a number cannot be written to this field, as a sentence that names it. */
export function whyUnwritable(database: FiberyDatabase, field: FiberyField): string | undefined {
  const locks = { formula: 'a formula', lookup: 'a lookup', 'read-only': 'read-only' };
  const fault = field.locked ? locks[field.locked] : isNumberField(field) ? undefined : 'not a number field';
  return fault && `The field "${labelOf(field)}" of ${displayName(database)} is ${fault}.`;
}

const concernsField = (error: CommandError): boolean => error.isSchemaMismatch || error.reason.includes('read-only');

export function createWriter(client: FiberyClient, allowed: boolean): FiberyWriter {
  async function create(command: Command, action: string, call: Call): Promise<void> {
    requireWrites(allowed, `${action} in Fibery`);
    const error = errorIn(await sendOnce(client, command, call), action);
    if (error) throw error;
  }

  return {
    async updateEntities(database, field, updates, call) {
      const action = `update ${displayName(database)}`;
      requireWrites(allowed, `${action} in Fibery`);
      const settled = new Map<Update, UpdateResult>();
      let serverErrors = 0;
      const toCommand = ({ uuid, value }: Update): Command => ({
        command: 'fibery.entity/update',
        args: { type: database.name, entity: { [database.roles.id]: uuid, [field]: value } },
      });

      // A success counts only in a batch with no failure, which might have undone it. Setting a value twice is harmless.
      async function send(batch: Update[]): Promise<void> {
        if (batch.length === 0) return;
        const envelopes = await sendCommands(client, batch.map(toCommand), call);
        const errors = envelopes.map((envelope) => errorIn(envelope, action));
        const failed = batch.filter((_, index) => errors[index]);
        const error = errors.find(Boolean);
        if (!error) {
          serverErrors = 0;
          for (const update of batch) settled.set(update, update);
          return;
        }
        if (failed.length === batch.length && concernsField(error)) throw error;
        if (batch.length === 1 && error.isServerError && ++serverErrors === MAX_SERVER_ERRORS) throw error;
        if (failed.length === 1) for (const update of failed) settled.set(update, { ...update, error });
        await send(batch.filter((_, index) => !errors[index]));
        for (const half of suspects(failed)) await send(half);
      }

      try {
        for (const batch of chunk(updates, UPDATES_PER_REQUEST)) await send(batch);
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        return updates.map((update) => settled.get(update) ?? { ...update, error });
      }
      return updates.flatMap((update) => settled.get(update) ?? []);
    },

    async createNumberField(database, { label, unit }, call) {
      const name = `${database.name.slice(0, database.name.indexOf('/'))}/${label}`;
      const args = {
        'fibery/holder-type': database.name,
        'fibery/name': name,
        'fibery/type': 'fibery/decimal',
        // Without the flag everyone may read the field, even in a database that they may not open.
        'fibery/meta': { 'fibery/secured?': true, 'ui/number-unit': unit },
      };
      const command = {
        command: 'fibery.schema/batch',
        args: { commands: [{ command: 'schema.field/create', args }] },
      };
      await create(command, `add the field "${label}" to ${displayName(database)}`, call);
      return name;
    },

    createEntity(database, { uuid, title }, call) {
      const { id, title: titleField } = database.roles;
      // A title may be a formula, and Fibery then refuses any value for it.
      const writable = database.fields.find(({ name, locked }) => name === titleField && !locked);
      const entity = { [id]: uuid, ...(writable && { [writable.name]: title }) };
      const command = { command: 'fibery.entity/create', args: { type: database.name, entity } };
      return create(command, `create an entity of ${displayName(database)}`, call);
    },

    async writeDocument(secret, markdown, call) {
      requireWrites(allowed, 'write a document in Fibery');
      await client.request({
        ...call,
        method: 'PUT',
        path: `/api/documents/${encodeURIComponent(secret)}`,
        query: { format: 'md' },
        json: { content: markdown },
        schema: z.unknown(),
      });
    },
  };
}
