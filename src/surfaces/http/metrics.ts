import type { FastifyInstance } from 'fastify';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { SECOND } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { overviewOfDays } from '../../store/days.js';
import { collect, type FeatureGauge } from '../feature.js';
import type { Services } from '../operations/services.js';

type Sample = [labels: Record<string, string>, value: number];

/** Counts what this process does and serves it at `/metrics`. Call it before other routes are added. */
export async function collectMetrics(server: FastifyInstance, services: Services): Promise<void> {
  const { db, clock, events, mirror, features } = services;
  const registry = new Registry();
  const metric = (
    name: string,
    help: string,
    labelNames: string[],
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } => ({
    name: `hourbridge_${name}`,
    help,
    labelNames,
    registers: [registry],
  });

  /** Read at each scrape. A value that is not known is left out, since zero would be a claim. */
  function gauge(name: string, help: string, labelNames: string[], read: () => Sample[]): void {
    new Gauge({
      ...metric(name, help, labelNames),
      collect() {
        this.reset();
        this.remove({});
        for (const [labels, value] of read()) this.set(labels, value);
      },
    });
  }

  const requests = new Histogram(
    metric('http_request_duration_seconds', 'Requests served', ['method', 'route', 'status']),
  );
  // The route's pattern, never the URL: an address may hold a token, and there is no end to them.
  server.addHook('onResponse', ({ method, routeOptions }, { statusCode: status, elapsedTime }, done) => {
    requests.observe({ method, route: routeOptions.url ?? 'none', status }, elapsedTime / SECOND);
    done();
  });

  const lookups = new Counter(
    metric('cache_lookups_total', 'Look-ups of stored days and of finished answers', ['cache', 'result']),
  );
  events.on('cacheLookup', (cache, hit) => lookups.inc({ cache, result: hit ? 'hit' : 'miss' }));
  const outside = new Counter(metric('outside_requests_total', 'Requests to outside services', ['service', 'outcome']));
  events.on('outsideRequest', (service, outcome) => outside.inc({ service, outcome }));

  gauge('toggl_quota_remaining', "Requests left of Toggl's hourly quota", [], () => {
    const quota = mirror.source.limits?.().quota;
    return quota ? [[{}, Math.max(0, quota.remaining)]] : [];
  });
  gauge('data_age_seconds', "Time since today's entries were fetched", [], () => {
    const { today } = mirror.knownCalendar();
    const { oldest } = overviewOfDays(db, { start: today, end: today });
    return oldest === null ? [] : [[{}, (clock.now() - oldest) / SECOND]];
  });
  for (const added of await collect<FeatureGauge>(features, (feature) => feature.gauges?.())) {
    gauge(added.name, added.help, added.labelNames, () => added.read(services));
  }

  server.get('/metrics', { config: { access: 'read' } }, async ({ caller }, reply) => {
    if (caller.person !== undefined) throw new AppError('FORBIDDEN', "You may see one person's time only.");
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}
