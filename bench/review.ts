import { addDays } from '../src/core/days.js';
import { seeded } from '../src/engine/sources/demo/random.js';
import { emptySchema } from '../test/fakes/fibery-schema.js';
import { startFibery } from '../test/fakes/fibery.js';
import { inTurns, printAtMost, timeGet } from './measure.js';
import { envFor, flagsFor, MAIN, start, startServer } from './processes.js';
import { buildWorkspace, LAST_DAY, lastDays } from './workspace.js';

const CANDIDATES = 30_000;
const ROUNDS = 15;
/** The weeks that are asked for, and the eight before them that suggestions learn from. */
const DAYS = ROUNDS + 7 + 56;

/** Titles from 3,000 invented words, a few of them common and most of them rare. */
function inventTitles(count: number) {
  const random = seeded(2);
  const syllable = () =>
    random.pick(Array.from('bcdfghklmnprstvwz')) + random.pick(Array.from('aeiou')) + random.pick(['', 'n', 'r']);
  const some = (least: number, most: number, make: () => string) =>
    Array.from({ length: random.between(least, most) }, make);
  const words = some(3000, 3000, () => some(1, 3, syllable).join(''));
  return some(count, count, () => some(3, 7, () => words[Math.floor(words.length ** random.next()) - 1]!).join(' '));
}

/** Every candidate is open. Each person also has one long entry a week in their own words, so no two items are alike. */
export async function benchReview() {
  const { toggl, range } = await buildWorkspace({ days: DAYS });
  const schema = emptySchema();
  for (const name of ['Product/Task', 'Product/Bug']) schema.addDatabase(name);
  const fibery = await startFibery({ schema });
  const titles = inventTitles(CANDIDATES);
  for (const [index, title] of titles.entries())
    fibery.add((index + 1) % 5 ? 'Product/Task' : 'Product/Bug', { id: index + 1, title }, { at: range.start });
  for (let index = 0; index < 4 * toggl.users.length; index++) {
    const [user, week] = [toggl.users[index >> 2]!.id, index % 4];
    const start = addDays(LAST_DAY, -7 * week - ((index >> 2) % 7));
    toggl.add({ user, start, seconds: 5 * 3600, description: titles[index]!.replace(/\S+/, 'Look into') });
  }

  const env = { ...envFor(toggl), ...fibery.env, FIBERY_MATCH_DATABASES: 'Product/Task,Product/Bug' };
  await start(MAIN, ['sync', ...flagsFor(range)], env).ended;
  const server = await startServer(MAIN, ['serve'], { ...env, HOURBRIDGE_WAIT_SECONDS: '600' });
  // Each round ends a day earlier, so that only the index of the candidates can be reused.
  const week = (round: number) => {
    const { start, end } = lastDays(7, addDays(LAST_DAY, -round));
    return `start_date=${start}&end_date=${end}`;
  };
  const review = (round: number) => `${server.url}/api/v1/review?${week(round)}`;
  await timeGet(`${server.url}/api/v1/reports/summary?start_date=${range.start}&end_date=${range.end}&group_by=type`);
  const { data, metadata } = await (await fetch(review(ROUNDS))).json();
  if (metadata.warnings.length > 0 || data.items.filter((item: any) => item.suggestions.length > 0).length !== 100)
    throw new Error(`The review is not whole. ${metadata.warnings.join(' ')}`);

  const [ours, report] = await inTurns(ROUNDS, [
    (round) => timeGet(review(round)),
    (round) => timeGet(`${server.url}/api/v1/reports/summary?${week(round)}&group_by=user,entity`),
  ]);
  printAtMost("The first 100 items of a week's review, with 30,000 candidates", ours!, report!, 'ms', 10);
  await server.stop();
  await Promise.all([toggl.close(), fibery.close()]);
}
