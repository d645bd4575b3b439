import type { FakeRequest } from './http.js';
import { commandsOn } from './todoist-commands.js';
import { invalid, KINDS, Refused, type Account, type Row } from './todoist-data.js';

const WINDOW_MS = 15 * 60_000;

/** The arguments of a sync request, which may be a form or JSON. */
export function syncArguments({ json, text }: FakeRequest): {
  sync_token?: string;
  resource_types?: any;
  commands?: any;
} {
  const given = json ?? Object.fromEntries(new URLSearchParams(text));
  const parse = (value: unknown) => (typeof value === 'string' ? JSON.parse(value) : value);
  return { sync_token: given.sync_token, resource_types: parse(given.resource_types), commands: parse(given.commands) };
}

export function syncEndpoint(account: Account, user: object) {
  const commands = commandsOn(account);
  const statuses = new Map<string, unknown>();
  const recent = { full: [] as number[], incremental: [] as number[] };
  let epoch = 1;

  function spend(times: number[], allowed: number) {
    while (times[0] !== undefined && times[0] <= account.now() - WINDOW_MS) times.shift();
    if (times.length < allowed) return void times.push(account.now());
    const retry_after = Math.ceil((times[0]! + WINDOW_MS - account.now()) / 1000);
    throw new Refused(429, 'LIMITS_REACHED', 35, 'Too many requests', { retry_after });
  }

  function write(list: any[]) {
    if (list.length > 100) throw invalid('commands');
    const temp_id_mapping: Record<string, string> = {};
    const sync_status: Record<string, unknown> = {};
    for (const { type, uuid, temp_id, args } of list) {
      // A uuid that was seen before is skipped. Its status is repeated, but not the id of what it made.
      if (!statuses.has(uuid)) {
        try {
          if (!commands[type]) throw new Refused(400, 'INVALID_COMMAND', 16, 'Invalid command');
          const real = JSON.parse(JSON.stringify(args), (name, value) =>
            /(^|_)id$/.test(name) ? (temp_id_mapping[value] ?? value) : value,
          );
          const made = commands[type](real) as Row | undefined;
          if (temp_id && type.endsWith('_add')) temp_id_mapping[temp_id] = made!.id;
          statuses.set(uuid, 'ok');
        } catch (error) {
          if (!(error instanceof Refused)) throw error;
          statuses.set(uuid, error.body);
        }
      }
      sync_status[uuid] = statuses.get(uuid);
    }
    return { sync_status, temp_id_mapping };
  }

  function read(token: string, types: string[]) {
    const [, tokenEpoch, since] = /^tok-(\d+)-(\d+)$/.exec(token)?.map(Number) ?? [];
    const isFull = tokenEpoch !== epoch;
    spend(isFull ? recent.full : recent.incremental, isFull ? 100 : 1000);
    // A full sync is stale: it lacks the latest change.
    const upTo = account.version() - (isFull ? 1 : 0);
    const reply: Record<string, unknown> = { sync_token: `tok-${epoch}-${upTo}`, full_sync: isFull };
    for (const kind of KINDS) {
      const rows = isFull
        ? account.active(kind).filter((row) => account.versionOf(row) <= upTo)
        : account.all(kind).filter((row) => account.versionOf(row) > since!);
      const typeOf = (row: Row) => (row.type === 'location' ? 'reminders_location' : kind);
      for (const type of types.filter((name) => name.startsWith(kind))) {
        reply[type] = rows.filter((row) => typeOf(row) === type);
      }
    }
    if (types.includes('collaborators')) reply.collaborators = isFull ? account.people : [];
    if (types.includes('user') && isFull) reply.user = user;
    return reply;
  }

  return {
    expireTokens: () => (epoch += 1),
    handle(request: FakeRequest) {
      if (request.text.length > 1024 * 1024) throw new Refused(413, 'BAD_REQUEST', 42, 'Request too large');
      const { sync_token = '*', resource_types, commands: list } = syncArguments(request);
      const written = list && write(list);
      return {
        sync_token: 'tok-0-0',
        full_sync: true,
        ...written,
        ...(resource_types && read(sync_token, resource_types)),
      };
    },
  };
}
