import { z } from 'zod';
import { requireWrites } from '../../core/errors.js';
import { redact } from '../../core/secrets.js';
import type { Settings } from '../../core/settings/index.js';
import { createClient, type Call, type ClientContext, type Reply, type Request } from '../client.js';
import type { ProxySettings } from '../network/choose-proxy.js';
import { Refusal } from './refusals.js';
import { errorSchema, type ErrorBody } from './shapes.js';

const PREFIX = '/api/v1';
const BACKOFF_SECONDS = 15;

export type Query = NonNullable<Request<unknown>['query']>;

export type TodoistSettings = ProxySettings &
  Pick<Settings, 'TODOIST_BASE_URL' | 'TODOIST_REQUESTS_PER_SECOND' | 'HOURBRIDGE_ALLOW_WRITES'>;

export interface Command {
  type: string;
  /** Todoist never runs a uuid twice: keep it for a retry, and take a new one for each new intention. */
  uuid: string;
  args: Record<string, unknown>;
  /** Stands for the id of what this command creates, in later commands of the same request. */
  temp_id?: string | undefined;
}

const commandsReply = z.object({
  sync_status: z.record(z.string(), z.union([z.literal('ok'), errorSchema])),
  temp_id_mapping: z.record(z.string(), z.coerce.string()).default({}),
});

/** `send` is the only way to change anything, and every change is a sync command, so any request can be retried. */
export interface TodoistClient {
  get<T>(path: string, query: Query, schema: z.ZodType<T>, call: Call): Promise<T>;
  sync<T>(syncToken: string, resourceTypes: string[], schema: z.ZodType<T>, call: Call): Promise<T>;
  send(commands: Command[], call: Call): Promise<z.output<typeof commandsReply>>;
}

export function createTodoistClient(token: string, settings: TodoistSettings, context: ClientContext): TodoistClient {
  function errorIn({ text }: Reply): ErrorBody {
    try {
      return errorSchema.parse(JSON.parse(redact(text, [token])));
    } catch {
      return {};
    }
  }

  const client = createClient(
    {
      name: 'Todoist',
      origin: settings.TODOIST_BASE_URL,
      proxies: settings,
      token,
      authorization: `Bearer ${token}`,
      requestsPerSecond: settings.TODOIST_REQUESTS_PER_SECOND,
      backoffSeconds: BACKOFF_SECONDS,
      refusal: (reply) => new Refusal(reply.status, errorIn(reply)),
      retryAfter: (reply) => errorIn(reply).error_extra?.retry_after,
    },
    context,
  );

  async function post<T>(form: Record<string, string>, schema: z.ZodType<T>, call: Call): Promise<T> {
    return (await client.request({ ...call, method: 'POST', path: `${PREFIX}/sync`, form, schema })).body;
  }

  return {
    get: async (path, query, schema, call) =>
      (await client.request({ ...call, path: PREFIX + path, query, schema })).body,
    sync: (syncToken, resourceTypes, schema, call) =>
      post({ sync_token: syncToken, resource_types: JSON.stringify(resourceTypes) }, schema, call),
    async send(commands, call) {
      requireWrites(settings.HOURBRIDGE_ALLOW_WRITES, 'change anything in Todoist');
      return post({ commands: JSON.stringify(commands) }, commandsReply, call);
    },
  };
}
