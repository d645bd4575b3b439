import { cpus } from 'node:os';
import { benchExportFile } from './export-file.js';
import { benchFiberyApp } from './fibery-app.js';
import { benchHistory } from './history.js';
import { benchMcp } from './mcp.js';
import { printAtMost, printHeading, printRow } from './measure.js';
import { benchQuota } from './quota.js';
import { benchReview } from './review.js';
import { benchHealth, benchRepeats, benchReports, exportPeakMb } from './server.js';
import { coldSync } from './sync.js';
import { buildWorkspace } from './workspace.js';

// `npm run bench -- reports health` runs only those parts.
const only = process.argv.slice(2);
const wanted = (part: string) => only.length === 0 || only.includes(part);

function printMemory(work: string, large: number, small: number) {
  printRow(`Peak memory, ${work}`, large, small, 'MB', '≤ 1.5 ×, < 300 MB', large <= 1.5 * small && large < 300);
}

/** The fakes hold a million entries, so they go before anything is timed against a database alone. */
async function fillDatabases() {
  const [large, small] = [await buildWorkspace(), await buildWorkspace({ days: 110 })];
  if (wanted('quota')) await benchQuota(large);
  const synced = [await coldSync(large), await coldSync(small)] as const;
  await Promise.all([large.toggl.close(), small.toggl.close()]);
  return synced;
}

const NEED_DATABASES = ['sync', 'quota', 'export', 'reports', 'repeats', 'health', 'mcp', 'history', 'fibery'];

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}\n`);
const [large, small] = NEED_DATABASES.some(wanted) ? await fillDatabases() : [];
globalThis.gc?.();
console.log();
printHeading();
if (large && small) {
  printAtMost('Cold sync of 1,000,000 entries', large.ms / 1000, large.baselineMs / 1000, 's', 2);
  printMemory('sync', large.peakMb, small.peakMb);
  if (wanted('export')) printMemory('CSV of all entries', await exportPeakMb(large), await exportPeakMb(small));
  if (wanted('reports')) await benchReports(large, small);
  if (wanted('repeats')) await benchRepeats(large);
  if (wanted('health')) await benchHealth(large);
  if (wanted('mcp')) await benchMcp(large.env);
  // These two come last, since they add to the databases.
  if (wanted('fibery')) await benchFiberyApp(large);
  if (wanted('history')) await benchHistory(large, small);
}
if (wanted('review')) await benchReview();
if (wanted('file')) await benchExportFile();
