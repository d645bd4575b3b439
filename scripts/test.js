// Runs test files in a few long-lived processes, and prints the failures and a summary.
// `tap` starts a process for each file, and loading tap and src/ takes longer than most files' tests do.
//
//   node scripts/test.js [--jobs N] [--timeout SECONDS] [--times] [file or folder ...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative, sep } from 'node:path';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { clearTimeout, setTimeout } from 'node:timers';
import { fileURLToPath, URL } from 'node:url';
import { parseArgs } from 'node:util';

const WORKER = fileURLToPath(new URL('test-worker.js', import.meta.url));
const END_OF_FILE = 'end of test file';
/** These need Chromium, and so run only when they are named. */
const BROWSER_TESTS = join('test', 'browser') + sep;
/** Every worker loads and warms up src/ for itself, so more would cost more than they save. */
const MAX_JOBS = 6;

const print = (text) => process.stdout.write(`${text}\n`);
const secondsSince = (start) => ((Date.now() - start) / 1000).toFixed(1);

function refuse(message) {
  process.stderr.write(`${message}\n`);
  process.exit(2);
}

function testFilesAt(path) {
  if (!existsSync(path)) refuse(`There is no ${path}.`);
  if (!statSync(path).isDirectory()) return [path];
  const files = readdirSync(path, { recursive: true })
    .map((name) => join(path, name))
    .filter((file) => /\.test\.tsx?$/.test(file))
    .filter((file) => !file.startsWith(BROWSER_TESTS) || (path + sep).startsWith(BROWSER_TESTS));
  if (files.length === 0) refuse(`There are no test files in ${path}.`);
  return files.sort();
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    // One more than the cores, because many tests wait for a timer or for another process.
    jobs: { type: 'string', default: String(Math.min(availableParallelism() + 1, MAX_JOBS)) },
    timeout: { type: 'string', default: '600' },
    times: { type: 'boolean', default: false },
  },
});
if (!/^[1-9]\d*$/.test(options.jobs)) refuse('--jobs takes a whole number above 0.');
if (!/^\d{1,6}$/.test(options.timeout))
  refuse('--timeout takes the seconds that one file may take, or 0 for no limit.');

const paths = (positionals.length > 0 ? positionals : ['test']).map((path) => relative('.', path) || '.');
const queue = [...new Set(paths.flatMap(testFilesAt))];
const totals = { files: queue.length, assertions: 0, skipped: 0, passed: 0, failed: 0 };

function fail(file, details, count = 1) {
  totals.failed += count;
  print(`\nFAIL ${file}\n${details.trimEnd()}\n`);
}

/** Counts the tests in a piece of TAP, and prints the failed ones without their passing assertions. */
function tally(file, tap) {
  const count = (pattern) => tap.match(pattern)?.length ?? 0;
  const failed = count(/^not ok (?!.* # TODO)/gm);
  totals.passed += count(/^ok (?!.* # (SKIP|TODO))/gm);
  totals.skipped += count(/^(not )?ok .* # (SKIP|TODO)/gm);
  totals.assertions += count(/^ +(not )?ok \d/gm);
  if (failed === 0) return;
  const failures = tap.split(/^(?=# Subtest)/m).filter((test) => /^not ok /m.test(test));
  fail(file, failures.join('').replace(/^ *(ok \d.*|1\.\.\d+|TAP version \d+)?\n/gm, ''), failed);
}

function startWorker() {
  const child = spawn(process.execPath, ['--import', 'tsx', WORKER, END_OF_FILE], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, TAP_TIMEOUT: '0' },
  });
  // Writing to a worker that has died fails. Its death is reported when its output ends.
  child.stdin.on('error', () => {});
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  /** Gives the TAP up to the end of a file, or up to the end of the process and then also how it ended. */
  async function read() {
    let tap = '';
    let timedOut = false;
    const limit = Number(options.timeout) * 1000;
    const timer = limit > 0 ? setTimeout(() => (timedOut = child.kill('SIGKILL')), limit) : undefined;
    try {
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (line.value === `# ${END_OF_FILE}`) return { tap };
        tap += `${line.value}\n`;
      }
      const [code, signal] = await closed;
      const how = timedOut ? `was stopped after ${options.timeout} s` : `ended with ${signal ?? `exit code ${code}`}`;
      return { tap, ending: { code, how } };
    } finally {
      clearTimeout(timer);
    }
  }

  return {
    run: (file) => (child.stdin.write(`${file}\n`), read()),
    stop: () => (child.stdin.end(), read()),
  };
}

/** Takes files from the queue until it is empty or the worker has died. */
async function useWorker() {
  const worker = startWorker();
  const files = [];
  let hasFailures = false;
  while (queue.length > 0) {
    const [file, start] = [queue.shift(), Date.now()];
    files.push(file);
    const { tap, ending } = await worker.run(file);
    tally(file, tap);
    hasFailures ||= /^not ok /m.test(tap);
    if (options.times) print(`${secondsSince(start).padStart(6)} s  ${file}`);
    if (ending) {
      const lastTest = [...tap.matchAll(/^# Subtest: (.*)/gm)].at(-1)?.[1];
      return fail(file, `Its process ${ending.how}.${lastTest ? ` The last test to start was: ${lastTest}` : ''}`);
    }
  }

  // A test may have left something behind that throws later, or that keeps the process alive.
  const { tap, ending } = await worker.stop();
  const suspects = `one of ${files.join(', ')}`;
  tally(suspects, tap);
  hasFailures ||= /^not ok /m.test(tap);
  const isExpected = ending.code === 0 || (ending.code === 1 && hasFailures);
  if (!isExpected) fail(suspects, `After their last test, their process ${ending.how}.`);
}

const start = Date.now();
await Promise.all(
  Array.from({ length: Number(options.jobs) }, async () => {
    while (queue.length > 0) await useWorker();
  }),
);

const { files, assertions, skipped, passed, failed } = totals;
print(`${files} files, ${assertions} assertions, ${skipped > 0 ? `${skipped} skipped, ` : ''}${secondsSince(start)} s`);
print(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
