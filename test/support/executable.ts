import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Test } from 'tap';
import { tempFolder, type Env } from './app.js';

// tap would put its loader into every child process. The executable is to run as users run it, and twice as fast.
createRequire(import.meta.url)('process-on-spawn').removeAllListeners();

export const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

/** Only what the test gives, so that neither the developer's settings nor their data folder can be touched. */
export function isolated(t: Test, env: Env) {
  const home = tempFolder(t);
  return { cwd: home, env: { PATH: process.env.PATH, HOME: home, ...env } as Record<string, string> };
}

/** Starts the built executable. It is killed at the end of the test if it is still running. */
export function launch(t: Test, args: string[], env: Env = {}, cwd?: string) {
  const place = isolated(t, env);
  const child = spawn(process.execPath, ['--', MAIN, ...args], { ...place, cwd: cwd ?? place.cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  t.teardown(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  return { child, output, ended };
}

/** Runs the built executable to its end. `json` is stdout, parsed, when `--json` was given. */
export async function run(t: Test, args: string[], env: Env = {}, cwd?: string) {
  const result = await launch(t, args, env, cwd).ended;
  const json: any = args.includes('--json') ? JSON.parse(result.stdout) : undefined;
  return { ...result, json };
}

/** Polls until the condition gives something. The limit is generous: it is there to end a hang, not to measure. */
export async function until<T>(condition: () => T | Promise<T>, what: string): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await setTimeout(20)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** `hourbridge serve` on a free port. */
export async function startServer(t: Test, env: Env = {}, args: string[] = []) {
  const server = launch(t, ['serve', ...args], { PORT: '0', ...env });
  const url = await until(() => {
    if (server.child.exitCode !== null) throw new Error(`The server ended: ${server.output.stderr}`);
    return /is serving .* at (http\S+)/.exec(server.output.stderr)?.[1];
  }, 'the server to listen');
  const getJson = async (path: string, init?: RequestInit): Promise<any> => (await fetch(url + path, init)).json();
  return { ...server, url, getJson };
}
