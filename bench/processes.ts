import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Range } from '../src/core/days.js';
import { ADMIN_TOKEN } from '../test/fakes/toggl-data.js';

export const MAIN = fileURLToPath(new URL('../dist/main.js', import.meta.url));
export const baseline = (name: string) => fileURLToPath(new URL(`baselines/${name}.js`, import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), 'hourbridge-bench-'));
const children = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});

const REPORT_PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
let databases = 0;

export type Env = Record<string, string>;

/** Settings for a new database, with the throttle off and nothing expiring during the run. */
export function envFor(toggl: { url: string }): Env {
  return {
    TOGGL_API_TOKEN: ADMIN_TOKEN,
    TOGGL_BASE_URL: toggl.url,
    TOGGL_REQUESTS_PER_SECOND: '1000000',
    HOURBRIDGE_DB: join(scratch, `${++databases}.db`),
    HOURBRIDGE_CACHE_TTL_SECONDS: '86400',
    HOURBRIDGE_REFRESH_DAYS: '0',
    HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '1000000',
    PORT: '0',
  };
}

export const flagsFor = ({ start, end }: Range) => ['--from', start, '--to', end];

export function start(script: string, args: string[], env: Env = {}) {
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, '--', script, ...args], { env, cwd: scratch });
  children.add(child);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdout.resume();
  const ended = once(child, 'close').then(([code]) => {
    children.delete(child);
    if (code !== 0) throw new Error(`${script} ${args.join(' ')} ended with ${code}:\n${stderr}`);
    const peaks = [...stderr.matchAll(/^peak (\d+)/gm)].map(([, kilobytes]) => Number(kilobytes));
    return { ms: performance.now() - began, peakMb: Math.max(...peaks) / 1024 };
  });
  return { child, ended, stderr: () => stderr };
}

export async function startServer(script: string, args: string[], env: Env = {}) {
  const { child, ended, stderr } = start(script, args, env);
  let url;
  while (!(url = /serving .*at (http\S+)/.exec(stderr())?.[1])) await Promise.race([once(child.stderr, 'data'), ended]);
  return { url, stop: () => (child.kill('SIGTERM'), ended) };
}
