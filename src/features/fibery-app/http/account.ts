import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import type { Access } from '../../../surfaces/operations/access.js';
import { requireKeys } from '../oauth.js';

/** A field left blank arrives as null, as empty text or not at all. */
const secret = z
  .string()
  .trim()
  .nullish()
  .transform((value) => (value === '' ? undefined : (value ?? undefined)));

/** The fields of a Fibery account. `key` is one that was pasted, and `access_token` one that OAuth issued. */
export const accountSchema = z.preprocess(
  (given) => given ?? {},
  z
    .object({ _id: secret.catch(undefined), auth: secret, key: secret, access_token: secret, toggl_token: secret })
    .transform(({ _id, auth, key, access_token: issued, toggl_token: togglToken }) => ({
      id: _id,
      key: auth === 'oauth2' ? (issued ?? key) : (key ?? issued),
      togglToken,
    })),
);

export type Account = z.output<typeof accountSchema>;

export const withAccount = z.object({ account: accountSchema });

/** What Fibery syncs is seen by its whole workspace, so no key shows money there. */
export async function authenticateAccount(request: FastifyRequest, access: Access, { key }: Account): Promise<Caller> {
  requireKeys(access);
  if (key === undefined) throw new AppError('UNAUTHORIZED', 'The Fibery account has no hourbridge key.');
  return { ...(await request.proveKey(key)), seesMoney: false };
}
