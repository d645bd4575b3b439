// Prints `N passed, N failed` from saved TAP. It counts tests, which sit one level below their files.
import { readFileSync } from 'node:fs';
import process from 'node:process';

const lines = process.argv.slice(2).flatMap((path) => readFileSync(path, 'utf8').split('\n'));
const count = (pattern) => lines.filter((line) => pattern.test(line)).length;

// A file that crashes fails without any of its tests doing so.
const failed = Math.max(count(/^ {4}not ok /), count(/^not ok /));
const passed = count(/^ {4}ok (?!.*# (SKIP|TODO))/);
process.stdout.write(`${passed} passed, ${failed} failed\n`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
