// Hand-written SQL on the covering index, and fixed bytes, served by Fastify with nothing else.
import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import process from 'node:process';
import Sqlite from 'better-sqlite3';
import { fastify } from 'fastify';

const db = new Sqlite(process.argv[2], { readonly: true });
const perPersonAndEntity = db.prepare(`
  SELECT u.email, u.name, n.key, d.label, d.project, seconds, entries
  FROM (SELECT user_id, entity_id, sum(seconds) AS seconds, count(*) AS entries, max(started_at), description_id
        FROM entries WHERE day BETWEEN ? AND ? GROUP BY user_id, entity_id)
  JOIN people u ON u.id = user_id JOIN descriptions d ON d.id = description_id LEFT JOIN entities n ON n.id = entity_id
  ORDER BY seconds DESC`);
const perPerson = db.prepare(`
  SELECT user_id, sum(seconds) AS seconds, count(*) AS entries
  FROM entries WHERE day BETWEEN ? AND ? GROUP BY user_id ORDER BY seconds DESC`);
const perEntityBy = (column) =>
  db.prepare(`
  SELECT n.key, n.title, n.state, d.label, d.project, sum(seconds) AS seconds, sum(entries) AS entries
  FROM (SELECT entity_id, sum(seconds) AS seconds, count(*) AS entries, max(started_at), description_id
        FROM entries WHERE day BETWEEN ? AND ? GROUP BY +entity_id)
  JOIN descriptions d ON d.id = description_id LEFT JOIN entities own ON own.id = entity_id
  LEFT JOIN entities n ON n.id = ${column} GROUP BY n.id ORDER BY sum(seconds) DESC LIMIT ?`);
const [perEntity, perRoot] = [perEntityBy('own.id'), perEntityBy('coalesce(own.root_id, own.id)')];
const answers = process.argv.slice(3).map((path) => {
  const { headers, text } = JSON.parse(readFileSync(path, 'utf8'));
  return { headers, body: Buffer.from(text) };
});

const server = fastify()
  .get('/person-entity', ({ query }) => perPersonAndEntity.all(query.start_date, query.end_date))
  .get('/person', ({ query }) => perPerson.all(query.start_date, query.end_date))
  .get('/entity', ({ query }) => perEntity.all(query.start_date, query.end_date, Number(query.limit ?? -1)))
  .get('/root', ({ query }) => perRoot.all(query.start_date, query.end_date, Number(query.limit ?? -1)))
  .get('/bytes/:index', ({ params }, reply) => {
    const { headers, body } = answers[params.index];
    reply.headers(headers).send(body);
  });
process.on('SIGTERM', () => server.close());
process.stderr.write(`serving at ${await server.listen({ host: '127.0.0.1', port: 0 })}\n`);
