import { z } from 'zod';
import { isoSeconds } from '../../../core/clock.js';
import { describeRedirect } from '../redirects.js';
import { SCOPES, scopesIn } from '../scopes.js';
import type { Grant } from '../sql/grants.js';

export const grantSchema = z.object({
  id: z.string(),
  client_name: z.string().describe('What the assistant calls itself. Nobody has checked it'),
  redirect_host: z.string().describe('Where access was sent'),
  email: z.string().nullable().describe('The member who approved it'),
  key_id: z.string().nullable().describe('The stored key with which it was approved'),
  user_id: z.string().nullable().describe('The one person whose time it was approved for'),
  scopes: z.array(z.enum(SCOPES)),
  created_at: z.string(),
  renewed_at: z.string().describe('When it last got new tokens. It ends 30 days later'),
});
export type GrantShape = z.output<typeof grantSchema>;

export function toGrantShape(grant: Grant): GrantShape {
  return {
    id: String(grant.id),
    client_name: grant.clientName,
    redirect_host: describeRedirect(grant.redirectUri),
    email: grant.email,
    key_id: grant.keyId === null ? null : String(grant.keyId),
    user_id: grant.person,
    scopes: scopesIn(grant.scope),
    created_at: isoSeconds(grant.createdAt),
    renewed_at: isoSeconds(grant.renewedAt),
  };
}

export function describeOwner({ email, key_id: keyId }: GrantShape): string {
  return email ?? (keyId === null ? 'HOURBRIDGE_API_KEY' : `key ${keyId}`);
}
