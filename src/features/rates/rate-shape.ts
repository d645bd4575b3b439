import { z } from 'zod';
import { isoSeconds } from '../../core/clock.js';
import { formatMoney } from '../../core/money.js';
import { nameOfUser, toUser, userSchema } from '../../engine/reports/shapes.js';
import type { Database } from '../../store/database.js';
import { listPeople } from '../../store/people.js';
import { listRates } from '../../store/rates.js';
import { storedProjects } from './sql.js';

export const kindSchema = z.enum(['billing', 'cost']);

export const rateSchema = z.object({
  id: z.string(),
  kind: kindSchema,
  client: z.string().nullable(),
  toggl_project: z.object({ id: z.string(), name: z.string().nullable() }).nullable(),
  user: userSchema.nullable(),
  start_date: z.string().nullable().describe('Null for a rate that has always held'),
  hourly_cents: z.int(),
  currency: z.string(),
  include_non_billable: z.boolean(),
  created_at: z.string(),
});
export type NamedRate = z.output<typeof rateSchema>;

/** The stored rates, with the names of what they are for. */
export function namedRates(db: Database): NamedRate[] {
  const projects = new Map(storedProjects(db).map(({ id, name }) => [id, name]));
  const people = new Map(listPeople(db).map((person) => [person.id, person]));
  return listRates(db).map(
    ({ id, kind, client, projectId, userId, startDay, hourlyCents, currency, includesNonBillable, createdAt }) => ({
      id: String(id),
      kind,
      client,
      toggl_project: projectId === null ? null : { id: String(projectId), name: projects.get(projectId) ?? null },
      user: userId === null ? null : toUser(people.get(userId) ?? { id: userId, email: null, name: null }),
      start_date: startDay,
      hourly_cents: hourlyCents,
      currency,
      include_non_billable: includesNonBillable === 1,
      created_at: isoSeconds(createdAt),
    }),
  );
}

/** `Ana Example on the project Website` */
export function describeScope({ client, toggl_project: project, user }: NamedRate): string {
  const parts = [
    client !== null && `the client ${client}`,
    user && nameOfUser(user),
    project && `the project ${project.name ?? project.id}`,
  ];
  return parts.filter(Boolean).join(' on ') || 'the workspace';
}

/** `€95.00 an hour for the workspace, from 2026-10-01` */
export function describeRate(rate: NamedRate): string {
  const days = rate.start_date === null ? 'from the start' : `from ${rate.start_date}`;
  return `${formatMoney(rate.hourly_cents, rate.currency)} an hour for ${describeScope(rate)}, ${days}${rate.include_non_billable ? ', billable or not' : ''}`;
}
