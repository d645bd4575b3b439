import { readFileSync } from 'node:fs';
import type { FastifyInstance } from 'fastify';
import { fingerprint } from '../../core/secrets.js';

const FOLDER = new URL('../../../assets/', import.meta.url);

function load(name: string, type: string, parts = [name]): { path: string; url: string; type: string; body: string } {
  const body = parts.map((part) => readFileSync(new URL(part, FOLDER), 'utf8')).join('\n');
  return { path: `/assets/${name}`, url: `/assets/${name}?v=${fingerprint(body)}`, type, body };
}

/** A `url` changes with the content, so browsers may keep what they fetched for ever. */
export const ASSETS = {
  styles: load('dashboard.css', 'text/css', [
    'base.css',
    'controls.css',
    'reports.css',
    'money.css',
    'chart.css',
    'review.css',
    'people.css',
    'access.css',
    'budgets.css',
    'billing.css',
  ]),
  script: load('dashboard.js', 'text/javascript', ['dashboard.js', 'review.js']),
  icon: load('icon.svg', 'image/svg+xml'),
};

export function assetRoutes(server: FastifyInstance): void {
  for (const { path, type, body } of Object.values(ASSETS)) {
    server.get(path, { config: { access: 'public' } }, (_request, reply) =>
      reply.type(`${type}; charset=utf-8`).header('cache-control', 'public, max-age=31536000, immutable').send(body),
    );
  }
}
