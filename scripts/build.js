// Installs what is missing and compiles what has changed, so that `npm start` and `npm test` work on a fresh clone.
// It may run before any dependency exists, and so uses Node's own modules only.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';

const COMPILER = 'node_modules/typescript/bin/tsc';
const STAMP = 'dist/.built';

function run(command, args, options = {}) {
  // Output goes to stderr, because `npm pack` and `npm start` keep stdout for their results.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function isBuilt() {
  if (!existsSync(STAMP)) return false;
  const builtAt = statSync(STAMP).mtimeMs;
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  return ['src', 'tsconfig.json', 'tsconfig.build.json', ...sources].every((path) => statSync(path).mtimeMs < builtAt);
}

if (!existsSync(COMPILER)) {
  // A global install from git runs `prepare` without the compiler, and has no use for a native build here.
  const extra = process.env.npm_lifecycle_event === 'prepare' ? ['--ignore-scripts'] : [];
  run('npm', ['ci', '--global=false', '--include=dev', ...extra], { shell: process.platform === 'win32' });
}

// Coverage needs the maps to trace the executable back to src/. Such a build gets no stamp, so that it is never packed.
const maps = process.argv.includes('--source-maps') ? ['--sourceMap'] : [];

if (maps.length > 0 || !isBuilt()) {
  rmSync('dist', { recursive: true, force: true });
  // Checking types is `npm run typecheck`'s job, and would double the wait.
  run(process.execPath, [COMPILER, '-p', 'tsconfig.build.json', '--noCheck', ...maps]);
  run(process.execPath, ['scripts/bundle-chart-view.js']);
  if (maps.length === 0) run(process.execPath, ['scripts/bundle-executable.js']);
  chmodSync('dist/main.js', 0o755);
  if (maps.length === 0) writeFileSync(STAMP, '');
}
