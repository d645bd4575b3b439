import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { addDays } from '../src/core/days.js';
import { formatClock } from '../src/core/durations.js';
import { seeded } from '../src/engine/sources/demo/random.js';
import { inTurns, printAtMost, printRow } from './measure.js';
import { baseline, MAIN, scratch, start } from './processes.js';

const HEADER =
  'User,Email,Client,Project,Task,Description,Billable,Start date,Start time,End date,End time,Duration,Tags,Amount (EUR)';
const clock = (seconds: number) => formatClock(seconds).padStart(8, '0');

/** Three years of 200 people, as Toggl exports them. */
export function writeExport(path: string, rows: number) {
  const file = openSync(path, 'w');
  const random = seeded(1);
  let text = `${HEADER}\n`;
  for (let index = 0; index < rows; index++) {
    const day = addDays('2023-09-28', Math.floor((index / rows) * 1096));
    const [person, from, seconds] = [index % 200, 28_800 + random.between(0, 36_000), random.between(300, 7200)];
    const id = Math.floor((index / rows) * 300) * 100 + (person >> 1) + 1;
    const work = `Client ${id % 8},Project ${id % 40},,Work on invented item ${id} #${id} [Product] [Task]`;
    const times = `${day},${clock(from)},${day},${clock(from + seconds)},${clock(seconds)}`;
    const [billable, amount] = id % 2 ? ['No', ''] : ['Yes', (seconds / 36).toFixed(2)];
    text += `Member ${person},member${person}@example.com,${work},${billable},${times},${id % 3 ? '' : '"design, urgent"'},${amount}\n`;
    if (text.length > 1e6 || index === rows - 1) text = (writeSync(file, text), '');
  }
  closeSync(file);
}

export async function benchExportFile() {
  const report = (path: string) => start(MAIN, ['report', '--file', path, '--group-by', 'user', '--json']).ended;
  const [large, small] = [join(scratch, 'large.csv'), join(scratch, 'small.csv')];
  writeExport(large, 1_000_000);
  writeExport(small, 100_000);
  const peaks: number[] = [];
  const [ours, bare] = await inTurns(3, [
    () => report(large).then(({ ms, peakMb }) => (peaks.push(peakMb), ms)),
    () => start(baseline('parse-csv'), [large]).ended.then(({ ms }) => ms),
  ]);
  const peak = Math.max(...peaks);
  printAtMost('A report on an export of 1,000,000 rows', ours! / 1000, bare! / 1000, 's', 3);
  printRow('Peak memory, that report', peak, (await report(small)).peakMb, 'MB', '< 250 MB', peak < 250);
}
