import type { FoundEntity } from '../../../connectors/fibery/entities.js';
import { databasesCalled, displayName, identityIn, labelOf, mention } from '../../../connectors/fibery/names.js';
import { DOCUMENT_TYPE, type FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { attempt, type Check } from '../../../core/checks.js';
import { entityKey, parseEntityKey } from '../../../core/entities.js';
import { AppError, requireWrites } from '../../../core/errors.js';
import { sha256 } from '../../../core/secrets.js';
import { findEntity } from '../../../store/entities.js';
import { toMarkdown } from '../formats/markdown.js';
import type { Material } from '../gather.js';
import type { Outline } from '../outline.js';
import type { DigestServices } from '../services.js';

function findTarget(databases: FiberyDatabase[], name: string): { database: FiberyDatabase; field: string } {
  const refuse = (why: string): AppError => new AppError('INVALID_PARAMS', `DIGEST_FIBERY_DATABASE: ${why}`);
  const [database, ...others] = databasesCalled(databases, name);
  if (!database) throw refuse(`Fibery has no database called "${name}". Write it as Space/Database.`);
  if (others.length > 0)
    throw refuse(`"${name}" could be ${[database, ...others].slice(0, 5).map(displayName).join(' or ')}.`);
  const documents = database.fields.filter(
    ({ type, collection, locked }) => type === DOCUMENT_TYPE && !collection && !locked,
  );
  const field = documents.find((one) => labelOf(one).toLowerCase() === 'description') ?? documents[0];
  if (!field) throw refuse(`${displayName(database)} has no rich-text field to hold the digest. Add one.`);
  return { database, field: field.name };
}

/** It goes by the schema that the check of the connection has just read. */
export function checkFiberyDatabase(
  { settings, fibery }: Pick<DigestServices, 'settings' | 'fibery'>,
  name: string,
): Promise<Check> {
  return attempt('DIGEST_FIBERY_DATABASE', () => {
    if (!fibery) return { status: 'failed', message: 'It needs FIBERY_URL and FIBERY_API_TOKEN.' };
    const databases = fibery.schema.known();
    if (!databases) return { status: 'skipped', message: 'Fibery could not be read.' };
    const { database, field } = findTarget(databases, name);
    const place = `the field "${labelOf({ name: field })}" of a new entity in ${displayName(database)}`;
    if (database.kind !== 'own') {
      const keeper = database.kind === 'system' ? 'Fibery itself' : 'an integration';
      return { status: 'warning', message: `${displayName(database)} is filled by ${keeper}. Choose one of your own.` };
    }
    return settings.HOURBRIDGE_ALLOW_WRITES
      ? `Each digest goes to ${place}.`
      : { status: 'failed', message: `Set HOURBRIDGE_ALLOW_WRITES=true to put each digest in ${place}.` };
  });
}

function uuidFor(name: string): string {
  return sha256(name).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** The entity's id follows from the period, so a second try finds what the first one made and never makes another. */
export async function writeFiberyEntity(
  { settings, db, mirror, fibery }: DigestServices,
  databaseName: string,
  outline: Outline,
  { range, changes }: Material,
): Promise<void> {
  requireWrites(settings.HOURBRIDGE_ALLOW_WRITES, 'put the digest in Fibery');
  if (!fibery) throw new AppError('SERVICE_NOT_INITIALIZED', 'Set FIBERY_URL and FIBERY_API_TOKEN.');
  const databases = await fibery.schema.renew({});
  const { database, field } = findTarget(databases, databaseName);

  const uuid = uuidFor(
    JSON.stringify(['digest', mirror.roster.known()?.workspaceId, database.id, range.start, range.end]),
  );
  const find = async (): Promise<FoundEntity | undefined> =>
    (await fibery.findEntities(database, { by: 'uuid', values: [uuid] }, {}))[0];
  let entity = await find();
  if (!entity) {
    await fibery.writer.createEntity(database, { uuid, title: `Time digest · ${outline.subtitle}` }, {});
    entity = await find();
  }
  const secret = entity?.documents[field];
  if (!secret) throw new AppError('API_ERROR', "Fibery does not show the digest's entity or its document yet.");

  function mentionOf(key: string): string | undefined {
    const id = parseEntityKey(key)?.id ?? '';
    const home = databases.find((one) => entityKey(identityIn(one, id)) === key);
    const remoteId = findEntity(db, key)?.remote_id ?? changes?.changes.find((change) => change.key === key)?.remoteId;
    return home && remoteId ? mention(home, remoteId) : undefined;
  }
  await fibery.writer.writeDocument(secret, toMarkdown(outline, mentionOf), {});
}
