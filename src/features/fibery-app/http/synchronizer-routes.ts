import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { isDay } from '../../../core/days.js';
import { waitFor } from '../../../core/wait.js';
import { filterSchema } from '../filters.js';
import { checkFilter, databaseOptions, peopleOptions } from '../options.js';
import { schemaOf, synchronizerConfig, TYPE_IDS } from '../schema.js';
import { createSynchronizer } from '../synchronizer.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { authenticateAccount, withAccount } from './account.js';

const BASE = '/api/v1/synchronizer';
const OPTIONS = { people: peopleOptions, databases: databaseOptions };

const typeId = z.enum(TYPE_IDS, `must be one of ${TYPE_IDS.join(', ')}`);
const types = z
  .array(typeId)
  .nullish()
  .transform((given) => given ?? [...TYPE_IDS]);

const cursor = z.object({
  pass: z.int(),
  since: z
    .int()
    .nullish()
    .transform((since) => since ?? null),
  after: z.union([z.int(), z.string().refine((position) => isDay(position.slice(0, 10)))]),
});

const schemaRequest = z.object({ types });
const filterRequest = z.object({ filter: filterSchema });
const datalistRequest = z.object({ field: z.enum(['people', 'databases'], 'must be people or databases') });
const dataRequest = z
  .object({
    requestedType: typeId,
    types,
    filter: filterSchema,
    // A time that cannot be read leaves the delta unknown, which a full sync cures.
    lastSynchronizedAt: z.string().transform(Date.parse).pipe(z.number()).nullable().catch(null),
    pagination: z
      .union([cursor, z.strictObject({}).transform(() => undefined)], 'must be the nextPageConfig of the page before')
      .nullish(),
  })
  .refine(
    ({ requestedType, pagination }) =>
      !pagination || (typeof pagination.after === 'string') === (requestedType === 'weeklyTotal'),
    { path: ['pagination'], error: 'belongs to another type' },
  );

export function synchronizerRoutes(server: FastifyInstance, services: Services): void {
  const { access, settings } = services;
  const config = { access: 'public' } as const;
  const pageOf = createSynchronizer(services);

  // Fibery may ask for this before there is an account.
  server.post(`${BASE}/config`, { config }, async (request) => {
    const { account } = parseInput(withAccount, request.body);
    if (account.key !== undefined) await authenticateAccount(request, access, account);
    return synchronizerConfig(settings.HOURBRIDGE_HISTORY_START);
  });

  server.post(`${BASE}/schema`, { config }, async (request) => {
    await authenticateAccount(request, access, parseInput(withAccount, request.body).account);
    return schemaOf(parseInput(schemaRequest, request.body).types);
  });

  server.post(`${BASE}/datalist`, { config }, async (request) => {
    const { person } = await authenticateAccount(request, access, parseInput(withAccount, request.body).account);
    const { field } = parseInput(datalistRequest, request.body);
    return { items: await OPTIONS[field](services, person, waitFor(settings.HOURBRIDGE_WAIT_SECONDS)) };
  });

  server.post(`${BASE}/filter/validate`, { config }, async (request) => {
    const { person } = await authenticateAccount(request, access, parseInput(withAccount, request.body).account);
    const { filter } = parseInput(filterRequest, request.body);
    await checkFilter(services, filter, person, waitFor(settings.HOURBRIDGE_WAIT_SECONDS));
    return {};
  });

  server.post(`${BASE}/data`, { config }, async (request) => {
    const { account } = parseInput(withAccount, request.body);
    const holder = await authenticateAccount(request, access, account);
    const { requestedType: type, pagination, ...rest } = parseInput(dataRequest, request.body);
    return pageOf({ ...rest, type, cursor: pagination ?? undefined, accountId: account.id, holder });
  });
}
