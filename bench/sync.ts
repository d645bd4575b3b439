import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isReport } from '../test/fakes/toggl.js';
import { baseline, envFor, flagsFor, MAIN, scratch, start } from './processes.js';
import type { Workspace } from './workspace.js';

/** Fills a new database with the whole workspace, then fetches the very same pages for the baseline. */
export async function coldSync({ toggl, range }: Workspace) {
  const env = envFor(toggl);
  const before = toggl.requests.length;
  const ours = await start(MAIN, ['sync', ...flagsFor(range)], env).ended;

  const requests = toggl.requests.slice(before).filter(isReport);
  const script = join(scratch, 'pages.json');
  writeFileSync(
    script,
    JSON.stringify({ url: toggl.url, authorization: requests[0]!.headers.authorization, requests }),
  );
  return { env, range, ...ours, baselineMs: (await start(baseline('fetch-pages'), [script]).ended).ms };
}

export type Synced = Awaited<ReturnType<typeof coldSync>>;
