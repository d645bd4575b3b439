// Adds up the `N passed, N failed` lines in the saved output of several test runs.
import { readFileSync } from 'node:fs';
import process from 'node:process';

let [passed, failed] = [0, 0];
for (const path of process.argv.slice(2)) {
  const summary = [...readFileSync(path, 'utf8').matchAll(/^(\d+) passed, (\d+) failed$/gm)].at(-1);
  // A run that never got to its summary has failed.
  passed += Number(summary?.[1] ?? 0);
  failed += Number(summary?.[2] ?? 1);
}
process.stdout.write(`${passed} passed, ${failed} failed\n`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
