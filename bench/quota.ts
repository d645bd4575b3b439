import { setTimeout } from 'node:timers/promises';
import { sumOf } from '../src/core/collections.js';
import { eachDay } from '../src/core/days.js';
import { envFor, flagsFor, MAIN, start } from './processes.js';
import { buildWorkspace, lastDays, type Workspace } from './workspace.js';

// These end a week early, so that there is work on both margin days, as there would be.
const RANGES = {
  week: lastDays(7, '2026-09-20'),
  month: lastDays(31, '2026-08-31'),
  year: lastDays(365, '2026-09-20'),
};
const RENEWAL_LIMIT = 12;
/** Long enough that the member list does not expire again during the renewal. */
const RENEWAL_TTL_SECONDS = 10;

async function printCosts({ toggl }: Workspace) {
  for (const [name, range] of Object.entries(RANGES)) {
    const before = toggl.requests.length;
    await start(MAIN, ['sync', ...flagsFor(range)], envFor(toggl)).ended;
    const requests = toggl.requests.length - before;

    const perDay = new Map<string, number>();
    const entries = toggl.between(range.start, range.end);
    for (const day of entries.map(toggl.dayOf)) perDay.set(day, (perDay.get(day) ?? 0) + 1);
    const dayByDay = sumOf(eachDay(range), (day) => Math.ceil((perDay.get(day) ?? 1) / 50));
    const floor = Math.ceil(entries.length / 1000);
    const limit = 1.25 * floor + 4;
    const cells = [`A ${name}, ${toggl.users.length} people`, entries.length, requests, floor, `≤ ${limit}`, dayByDay];
    console.log(`| ${cells.join(' | ')} | ${requests <= limit ? 'yes' : '**no**'} |`);
  }
}

/** The second sync finds every day expired, as it would an hour later. */
async function printRenewal() {
  const { toggl, range } = await buildWorkspace({ people: 11, changedAt: 'stop' });
  const env = envFor(toggl);
  const sync = async (ttlSeconds: number) => {
    const before = toggl.requests.length;
    await start(MAIN, ['sync', ...flagsFor(range)], { ...env, HOURBRIDGE_CACHE_TTL_SECONDS: String(ttlSeconds) }).ended;
    return toggl.requests.length - before;
  };
  const reading = await sync(86_400);
  const ids = [...toggl.entries.keys()];
  const idAt = (share: number) => ids[Math.floor(share * ids.length)]!;
  toggl.edit(idAt(0.05), { description: 'Corrected #1 [Product] [Task]' });
  toggl.edit(idAt(0.4), { start: '2026-01-15' });
  toggl.remove(idAt(0.55));
  await setTimeout(RENEWAL_TTL_SECONDS * 1000);
  const requests = await sync(RENEWAL_TTL_SECONDS);
  await toggl.close();

  console.log(
    '\n| Renewal after an old edit, a move and a deletion | Entries | Requests | First fetch | Target | Met |',
  );
  console.log('| --- | ---: | ---: | ---: | --- | --- |');
  const cells = ['Three years, 11 people', toggl.entries.size, requests, reading, `≤ ${RENEWAL_LIMIT}`];
  console.log(`| ${cells.join(' | ')} | ${requests <= RENEWAL_LIMIT ? 'yes' : '**no**'} |`);
}

export async function benchQuota(large: Workspace) {
  console.log('| Cold fetch | Entries | Requests | Floor | Target | Day by day, 50 a page | Met |');
  console.log('| --- | ---: | ---: | ---: | --- | ---: | --- |');
  const few = await buildWorkspace({ days: 400, people: 11 });
  await printCosts(few);
  await few.toggl.close();
  await printCosts(large);
  await printRenewal();
}
