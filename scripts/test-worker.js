// Runs the test files that scripts/test.js names on stdin, one after another, and writes their TAP to stdout.
import { once } from 'node:events';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import tap from 'tap';

const [endOfFile] = process.argv.slice(2);

// The runner limits each file's time. tap's limit would be one for all the files together.
tap.setTimeout(0);

for await (const file of createInterface({ input: process.stdin })) {
  // A test that waits for something that cannot happen then ends the process, and tap reports it as unfinished.
  process.stdin.unref();
  try {
    await import(pathToFileURL(file).href);
  } catch (error) {
    void tap.test('the file loads', async (t) => t.error(error));
  }
  while (!tap.idle) await once(tap, 'idle');
  process.stdin.ref();
  // Not `tap.comment`, which holds its text back until the next test.
  tap.write(`# ${endOfFile}\n`);
}
