import { createApp as assemble, type AppOptions } from './app.js';
import { loadConfig } from './config.js';
import { LOCAL_ADMIN } from './core/callers.js';
import { AppError } from './core/errors.js';
import type { Config } from './core/settings/index.js';
import { operationsOf } from './surfaces/feature.js';
import type { Serving } from './surfaces/http/serve.js';
import { success, type Success } from './surfaces/operations/envelope.js';
import { contextFor, execute } from './surfaces/operations/operation.js';

export { loadConfig, type ConfigSources } from './config.js';
export type { EntityIdentity } from './core/entities.js';
export { AppError, type ErrorCode } from './core/errors.js';
export { formatReference, parseReference, type Reference, type ReferenceOptions } from './core/references.js';
export type { AppOptions, Config, Success };

export interface App {
  /** Runs an operation by its name, such as `get_time_report`, as an admin. A failure throws an `AppError`. */
  call(name: string, input?: Record<string, unknown>): Promise<Success>;
  /** Starts the server and its background work, and gives its address. */
  listen(): Promise<string>;
  /** Lets requests finish, then closes the server and the database. */
  close(): Promise<void>;
}

/** hourbridge inside another program. Nothing listens or runs in the background until `listen`. */
export async function createApp(config: Config = loadConfig(), options: AppOptions = {}): Promise<App> {
  const app = await assemble(config, options);
  let serving: Promise<Serving> | undefined;

  return {
    async call(name, input) {
      const operation = (await operationsOf(app.features)).find((known) => known.name === name);
      if (!operation) throw new AppError('NOT_FOUND', `There is no operation called ${name}.`);
      return success(await execute(operation, input, contextFor(app, LOCAL_ADMIN)));
    },
    async listen() {
      serving ??= import('./server.js').then(({ startServer }) => startServer(app));
      return (await serving).url;
    },
    async close() {
      await serving?.then(
        (server) => server.stop(),
        () => undefined,
      );
      await app.close();
    },
  };
}
