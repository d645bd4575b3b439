import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { loadConfig, settingsSchema } from '../../../src/config.js';
import { tempFolder } from '../../support/app.js';

const load = (env: Record<string, string>) => loadConfig({ env, envFile: null });

test('a bad value is refused with the name of its setting', async (t) => {
  const bad = {
    PORT: '70000',
    TOGGL_WORKSPACE_ID: '12abc',
    TOGGL_BASE_URL: 'https://example.com/api/v9',
    TOGGL_REQUESTS_PER_SECOND: '0',
    TOGGL_WINDOW_DAYS: '1.5',
    HOURBRIDGE_TIMEZONE: 'Mars/Olympus',
    HOURBRIDGE_WEEK_START: 'someday',
    HOURBRIDGE_ALLOW_WRITES: 'maybe',
    HOURBRIDGE_HISTORY_START: '01/02/2026',
    HOURBRIDGE_PUBLIC_URL: 'hours',
    LOG_LEVEL: 'loud',
  };
  for (const [name, value] of Object.entries(bad))
    t.throws(() => load({ [name]: value }), { message: new RegExp(`^${name} must be`) });
});

test('a bad secret is not quoted', async (t) => {
  t.throws(() => load({ TOGGL_API_TOKEN: 'two words' }), { message: /^TOGGL_API_TOKEN must be [^"]*$/ });
  t.throws(() => load({ TOGGL_BASE_URL: 'https://me:pw@example.com' }), { message: /^TOGGL_BASE_URL must be [^"]*$/ });
});

test('the environment beats the file, and an empty value is not set', async (t) => {
  const envFile = join(tempFolder(t), 'team.env');
  writeFileSync(envFile, 'PORT=1\nTOGGL_BACKOFF_SECONDS=0.5\nHOURBRIDGE_WEEK_START=Sun\nTOGGL_WINDOW_DAYS=\n');
  t.has(loadConfig({ env: { PORT: '2', HOURBRIDGE_WEEK_START: '' }, envFile }), {
    PORT: 2,
    TOGGL_BACKOFF_SECONDS: 0.5,
    HOURBRIDGE_WEEK_START: 0,
    TOGGL_WINDOW_DAYS: 364,
  });
});

test('.env.example and the manual list every setting, and the examples are valid together', async (t) => {
  const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
  const examples = Object.fromEntries(
    [...read('.env.example').matchAll(/^(?:# )?([A-Z_]+)=(.*)$/gm)].map((match) => match.slice(1)),
  );
  const names = Object.keys(settingsSchema.shape);
  t.strictSame(Object.keys(examples).sort(), names.sort());
  t.doesNotThrow(() => load(examples));
  t.strictSame(
    names.filter((name) => !read('docs/settings.md').includes(`\`${name}\``)),
    [],
  );
});
