import { addDays } from '../src/core/days.js';
import { emptySchema } from '../test/fakes/fibery-schema.js';
import { startFibery } from '../test/fakes/fibery.js';
import { team } from '../test/fakes/toggl-data.js';
import { startToggl } from '../test/fakes/toggl.js';
import { inTurns, printAtMost, timeGet } from './measure.js';
import { MAIN, startServer } from './processes.js';
import type { Synced } from './sync.js';
import { LAST_DAY, lastDays } from './workspace.js';

/** A server with a Fibery that has every entity, each with an estimate, so that all-time figures are needed. */
async function serve({ env, range }: Synced, entities: number) {
  const schema = emptySchema();
  for (const name of ['Product/Task', 'Product/Bug']) {
    schema.addDatabase(name);
    schema.addField(name, 'Estimate', 'fibery/decimal');
  }
  const [fibery, toggl] = [await startFibery({ schema }), await startToggl({ users: team(200), quota: 1_000_000 })];
  for (let id = 1; id <= entities; id++)
    fibery.add(id % 5 ? 'Product/Task' : 'Product/Bug', { id, title: `Work on invented item ${id}`, Estimate: 30 });
  const server = await startServer(MAIN, ['serve'], {
    ...{ ...env, ...fibery.env, FIBERY_ESTIMATE_FIELD: 'Estimate', TOGGL_BASE_URL: toggl.url },
    ...{ HOURBRIDGE_HISTORY_START: range.start, HOURBRIDGE_WAIT_SECONDS: '600' },
  });
  const { data, metadata } = await (await fetch(`${server.url}/api/v1/entities?period=2026-09&limit=1`)).json();
  if (!metadata.complete || !data.rows[0].entity.estimate_hours) throw new Error(metadata.warnings.join(' '));
  return {
    url: server.url,
    key: data.rows[0].entity.key,
    stop: () => Promise.all([server.stop(), fibery.close(), toggl.close()]),
  };
}

export async function benchHistory(large: Synced, small: Synced) {
  const servers = [await serve(large, 30_000), await serve(small, 3100)];
  const pages: Record<string, (key: string) => string> = {
    'The overview': () => '/',
    "An entity's page": (key) => `/entities/${key}`,
    Attention: () => '/api/v1/reports/attention',
    'The digest': () => '/api/v1/digest',
  };
  for (const [name, pathOf] of Object.entries(pages)) {
    const ask = ({ url, key }: (typeof servers)[number], round: number) => {
      const { start, end } = lastDays(7, addDays(LAST_DAY, -round));
      return timeGet(`${url}${pathOf(key)}?start_date=${start}&end_date=${end}`);
    };
    const [long, short] = await inTurns(
      21,
      servers.map((server) => (round) => ask(server, round)),
    );
    printAtMost(`${name} at ten times the history`, long!, short!, 'ms', 1.3);
  }
  await Promise.all(servers.map((server) => server.stop()));
}
