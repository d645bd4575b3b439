import { setTimeout } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { SECOND } from '../../core/clock.js';
import { AppError, systemCode } from '../../core/errors.js';
import type { Job } from '../../core/runtime.js';
import { isLoopback } from '../../core/urls.js';
import type { Services } from '../operations/services.js';

/** On top of the longest that a request may wait for Toggl. */
const GRACE_MS = 5 * SECOND;

export interface Serving {
  url: string;
  /** Stops listening and lets the requests under way finish. The app is closed separately, afterwards. */
  stop(): Promise<void>;
}

async function repeat(job: Job, { log, closing }: Services, stopping: AbortSignal): Promise<void> {
  let lastProblem: string | undefined;
  while (!stopping.aborted) {
    try {
      await job.run();
      lastProblem = undefined;
    } catch (error) {
      if (closing.aborted) return;
      // A fault that lasts is logged once, not on every tick.
      if (!(error instanceof AppError)) log.error({ job: job.name, err: error }, 'background work failed');
      else if (error.code !== lastProblem) log.warn({ job: job.name, code: (lastProblem = error.code) }, error.message);
    }
    await setTimeout(job.everyMs, undefined, { signal: stopping }).catch(() => undefined);
  }
}

/** Listens where the settings say, and starts the background jobs. */
export async function serve(server: FastifyInstance, services: Services, jobs: readonly Job[]): Promise<Serving> {
  const { HOURBRIDGE_HOST: host, PORT: port, HOURBRIDGE_WAIT_SECONDS: waitSeconds } = services.settings;
  if (!services.access.isOn() && !isLoopback(host)) {
    throw new AppError(
      'INVALID_PARAMS',
      `HOURBRIDGE_HOST is ${host}, which would show the team's time to the network without a key. Set HOURBRIDGE_API_KEY, or run \`hourbridge keys create\`.`,
    );
  }

  const stopping = new AbortController();
  try {
    await server.listen({ host, port, listenTextResolver: (address) => `listening at ${address}` });
  } catch (error) {
    const cause = systemCode(error) === 'EADDRINUSE' ? 'the port is in use' : (systemCode(error) ?? 'it failed');
    throw new AppError('INTERNAL_ERROR', `Cannot listen on ${host}:${port}: ${cause}. Set PORT or HOURBRIDGE_HOST.`, {
      cause: error,
    });
  }
  for (const job of jobs) void repeat(job, services, stopping.signal);

  return {
    url: server.listeningOrigin,
    async stop() {
      stopping.abort();
      // A kept-alive connection that was busy when closing began would otherwise hold the server open once it is idle.
      const sweep = setInterval(() => server.server.closeIdleConnections(), 50);
      const cutOff = globalThis.setTimeout(() => server.server.closeAllConnections(), waitSeconds * SECOND + GRACE_MS);
      await server.close();
      clearInterval(sweep);
      clearTimeout(cutOff);
    },
  };
}
