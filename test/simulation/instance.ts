import { ok } from 'node:assert/strict';
import { pino } from 'pino';
import { createApp } from '../../src/app.js';
import { loadConfig } from '../../src/config.js';
import { LOCAL_ADMIN } from '../../src/core/callers.js';
import type { Clock } from '../../src/core/clock.js';
import { toAppError } from '../../src/core/errors.js';
import { receiveDelivery } from '../../src/features/webhooks/receive.js';
import { createServer } from '../../src/server.js';
import { failure, success } from '../../src/surfaces/operations/envelope.js';
import { contextFor, execute, type Operation } from '../../src/surfaces/operations/operation.js';
import type { App } from '../../src/surfaces/operations/services.js';
import type { signed } from '../fakes/toggl-webhooks.js';
import type { Env } from '../support/app.js';

export type Instance = Awaited<ReturnType<typeof startInstance>>;

const log = pino({ level: 'silent' });

/**
 * One running hourbridge. Building its HTTP server takes longer than a whole schedule, so only some have one, and
 * with it the cache of answers; the rest are called as the command line and MCP call them.
 */
export async function startInstance(env: Env, clock: Clock, { http, patient }: { http: boolean; patient: boolean }) {
  const config = loadConfig({ env: { ...env, HOURBRIDGE_WAIT_SECONDS: patient ? '86400' : '0' }, envFile: null });
  const app: App = await createApp(config, { clock, log });
  const server = http ? await createServer(app) : undefined;

  return {
    app,
    patient,
    /** Gives the envelope. */
    async call(operation: Operation, query: Record<string, string>): Promise<any> {
      const { method, path } = operation.route!;
      const answer = server
        ? (await server.inject({ method, url: path, query })).json()
        : await execute(operation, query, contextFor(app, LOCAL_ADMIN)).then(success, (error: unknown) =>
            failure(toAppError(error)),
          );
      // A waiting caller leaves once its own days are there, at a moment that a real timer decides.
      if (patient) await app.sharedTasks.idle();
      return answer;
    },
    async deliver({ payload, headers }: ReturnType<typeof signed>) {
      if (!server) return void receiveDelivery(app, Buffer.from(payload), headers['x-webhook-signature-256']);
      const { statusCode } = await server.inject({ method: 'POST', url: '/webhooks/toggl', payload, headers });
      ok(statusCode === 200, `an event got HTTP ${statusCode}`);
    },
    async close() {
      await app.close();
      await server?.close();
    },
  };
}
