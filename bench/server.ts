import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
// @ts-expect-error -- autocannon ships no types.
import autocannon from 'autocannon';
import { addDays, type Range } from '../src/core/days.js';
import { DIMENSIONS } from '../src/core/dimensions.js';
import { inTurns, printAtMost, printRow, timeGet } from './measure.js';
import { baseline, MAIN, scratch, startServer } from './processes.js';
import type { Synced } from './sync.js';
import { LAST_DAY, lastDays } from './workspace.js';

const queryOf = ({ start, end }: Range) => `start_date=${start}&end_date=${end}`;
const summary = (url: string, range: Range, groupBy: string) =>
  `${url}/api/v1/reports/summary?${queryOf(range)}&group_by=${groupBy}`;
// Each round ends a day earlier, so that no range is asked for twice.
const earlier = (days: number, round: number) => lastDays(days, addDays(LAST_DAY, -round));

export async function benchReports(large: Synced, small: Synced) {
  const [ours, short] = [await startServer(MAIN, ['serve'], large.env), await startServer(MAIN, ['serve'], small.env)];
  const bare = await startServer(baseline('bare-server'), [large.env.HOURBRIDGE_DB!]);

  const [week, bareWeek, shortWeek] = await inTurns(99, [
    (round) => timeGet(summary(ours.url, earlier(7, round), 'user,entity')),
    (round) => timeGet(`${bare.url}/person-entity?${queryOf(earlier(7, round))}`),
    (round) => timeGet(summary(short.url, earlier(7, round), 'user,entity')),
  ]);
  const [year, bareYear] = await inTurns(21, [
    (round) => timeGet(summary(ours.url, earlier(365, round), 'user')),
    (round) => timeGet(`${bare.url}/person?${queryOf(earlier(365, round))}`),
  ]);
  printAtMost('A week per person and entity, not asked before', week!, bareWeek!, 'ms', 1.5);
  printAtMost('A year per person, not asked before', year!, bareYear!, 'ms', 1);
  printAtMost('The week report at ten times the history', week!, shortWeek!, 'ms', 1.3);
  for (const [dimension, limit] of [
    ['entity', '&limit=100'],
    ['root', '&limit=100'],
    ['entity', ''],
    ['root', ''],
  ] as const) {
    const allTime = (round: number) => ({ ...large.range, end: addDays(LAST_DAY, -round) });
    const [rolledUp, bareSum] = await inTurns(7, [
      (round) => timeGet(summary(ours.url, allTime(round), dimension) + limit),
      (round) => timeGet(`${bare.url}/${dimension}?${queryOf(allTime(round))}${limit}`),
    ]);
    printAtMost(
      `All three years per ${dimension}, ${limit ? 'the first 100 rows' : 'every row'}`,
      rolledUp!,
      bareSum!,
      'ms',
      0.25,
    );
  }
  const began = performance.now();
  const refusal = await fetch(summary(ours.url, large.range, DIMENSIONS.join()));
  if (refusal.status !== 413) throw new Error(`A report by every dimension answered ${refusal.status}.`);
  printAtMost('Refusing three years by every dimension', performance.now() - began, 2000, 'ms', 1);
  await Promise.all([ours.stop(), short.stop(), bare.stop()]);
}

async function requestsPerSecond(url: string): Promise<number> {
  const { requests, non2xx, errors } = await autocannon({ url, duration: 3, connections: 10 });
  if (non2xx + errors > 0) throw new Error(`${url} failed under load.`);
  return requests.average;
}

/** The baseline sends the same headers too, since they are part of the bytes and of the load generator's work. */
async function record(url: string, path: string) {
  const response = await fetch(url);
  const headers = [...response.headers].filter(([name]) => !['date', 'connection', 'keep-alive'].includes(name));
  writeFileSync(path, JSON.stringify({ headers: Object.fromEntries(headers), text: await response.text() }));
}

export async function benchRepeats({ env }: Synced) {
  const ours = await startServer(MAIN, ['serve'], env);
  const { start, end } = lastDays(7);
  const created = await fetch(`${ours.url}/api/v1/embeds`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ widget: 'people', start_date: start, end_date: end }),
  });
  const urls = {
    report: summary(ours.url, lastDays(7), 'user'),
    embed: (await created.json()).data.url,
  };
  for (const [name, url] of Object.entries(urls)) await record(url, join(scratch, name));
  const bare = await startServer(baseline('bare-server'), [env.HOURBRIDGE_DB!, ...Object.keys(urls)]);

  for (const [index, [name, url]] of Object.entries(urls).entries()) {
    const [rate, bareRate] = await inTurns(3, [
      () => requestsPerSecond(url),
      () => requestsPerSecond(`${bare.url}/bytes/${index}`),
    ]);
    const target = name === 'embed' ? 0.7 : 0.5;
    printRow(`A repeated ${name}`, rate!, bareRate!, '/s', `≥ ${target} ×`, rate! >= bareRate! * target);
  }
  await Promise.all([ours.stop(), bare.stop()]);
}

export async function exportPeakMb({ env, range }: Synced) {
  const server = await startServer(MAIN, ['serve'], env);
  await timeGet(`${server.url}/api/v1/entries?${queryOf(range)}&format=csv`);
  return (await server.stop()).peakMb;
}

export async function benchHealth({ env, range }: Synced) {
  const { url, stop } = await startServer(MAIN, ['serve'], env);
  const shorter = (round: number) => ({ ...range, end: addDays(range.end, -round) });
  const [report] = await inTurns(3, [(round) => timeGet(summary(url, shorter(round), 'user,entity'))]);

  const load = { running: true };
  const finished = Promise.all([
    timeGet(summary(url, shorter(3), 'user,entity')),
    timeGet(`${url}/api/v1/reports/aggregated?${queryOf(range)}`),
    timeGet(`${summary(url, range, 'user,entity')}&format=csv`),
    timeGet(`${url}/api/v1/entries?${queryOf(range)}&format=csv`),
  ]).finally(() => (load.running = false));
  let slowest = 0;
  for (; load.running; await setTimeout(10)) slowest = Math.max(slowest, await timeGet(`${url}/health`));
  await finished;
  printAtMost('Slowest `/health` during three-year reports and exports', slowest, report!, 'ms', 0.2);
  await stop();
}
