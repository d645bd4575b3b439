import { z } from 'zod';
import { hasLevel } from '../../../core/callers.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { grantsRenewedAfter, type Grant } from '../sql/grants.js';
import { TOKENS } from '../tokens.js';
import { grantSchema, toGrantShape } from './grant-shape.js';

/** An admin's are everyone's. */
export function grantsOfCaller({ services: { db, clock, access }, caller }: Context): Grant[] {
  return grantsRenewedAfter(db, clock.now() - TOKENS.refresh.lifetimeMs)
    .filter(
      ({ keyId, memberId }) => hasLevel(caller, 'admin') || keyId === caller.keyId || memberId === caller.member?.id,
    )
    .filter(({ memberId, email }) => email === null || access.members.findKnown(email)?.id === memberId);
}

export const listGrants = defineOperation({
  name: 'list_grants',
  title: 'List OAuth grants',
  description: "The assistants that the caller has approved, oldest first. An admin sees everyone's.",
  input: z.strictObject({}),
  output: z.array(grantSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/grants' },
  run: (_input, context) => ({ data: grantsOfCaller(context).map(toGrantShape) }),
});
