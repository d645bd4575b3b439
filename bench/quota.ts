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

export async function benchQuota(large: Workspace) {
  console.log('| Cold fetch | Entries | Requests | Floor | Target | Day by day, 50 a page | Met |');
  console.log('| --- | ---: | ---: | ---: | --- | ---: | --- |');
  const few = await buildWorkspace({ days: 400, people: 11 });
  await printCosts(few);
  await few.toggl.close();
  await printCosts(large);
}
