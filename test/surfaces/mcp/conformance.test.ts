import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { test } from 'tap';
import { tempFolder } from '../../support/app.js';
import { startServer } from '../../support/executable.js';

const SUITE = fileURLToPath(import.meta.resolve('@modelcontextprotocol/conformance/dist/index.js'));

// The others need the suite's own sample tools, prompts and resources, or sessions, logging or subscriptions.
const SCENARIOS = [
  'server-initialize',
  'ping',
  'tools-list',
  'resources-list',
  'prompts-list',
  'dns-rebinding-protection',
];

test('the applicable scenarios of the official conformance suite pass', async (t) => {
  const { url } = await startServer(t, {}, ['--demo']);
  const cwd = tempFolder(t);
  for (const scenario of SCENARIOS) {
    const args = [SUITE, 'server', '--url', `${url}/mcp`, '--scenario', scenario];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
    t.match(stdout, /Passed: ([1-9]\d*)\/\1, 0 failed/, scenario);
  }
});
