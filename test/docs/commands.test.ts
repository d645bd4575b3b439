import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { test } from 'tap';

const pathOf = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

test('the command reference is what the built program generates', async (t) => {
  const generated = execFileSync(process.execPath, [pathOf('scripts/command-reference.js'), '--print'], {
    encoding: 'utf8',
  });
  t.match(generated, /^### hourbridge digest send$/m, 'it reaches subcommands');
  t.equal(readFileSync(pathOf('docs/commands.md'), 'utf8'), generated, 'if not, run `npm run docs:commands`');
});
