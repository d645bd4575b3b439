import { test } from 'tap';
import { loadConfig } from '../../../src/config.js';

const MAIL = {
  SMTP_URL: 'smtps://user:invented@mail.example.com',
  DIGEST_FROM: 'hours@example.com',
  DIGEST_TO: 'a@example.com',
};
const load = (env: object) => loadConfig({ env: { ...env }, envFile: null });

test('a half-set channel or a bad value stops the start, naming the setting and no secret', async (t) => {
  const cases: [object, RegExp][] = [
    [{ ...MAIL, DIGEST_TO: '' }, /^DIGEST_TO must be set when SMTP_URL is/],
    [{ ...MAIL, DIGEST_FROM: '' }, /^DIGEST_FROM must be set/],
    [{ ...MAIL, SMTP_URL: '' }, /^SMTP_URL must be set when DIGEST_TO is/],
    [{ DIGEST_PERSONAL: 'true' }, /^SMTP_URL must be set when DIGEST_PERSONAL is/],
    [{ DIGEST_FIBERY_DATABASE: 'Digest' }, /^FIBERY_URL must be set/],
    [{ ...MAIL, SMTP_URL: 'mail.example.com:587' }, /^SMTP_URL must be an address.*encoded\.$/],
    [{ ...MAIL, SMTP_URL: 'smtp://user:12/invented@mail.example.com' }, /^SMTP_URL must be an address.*encoded\.$/],
    [{ ...MAIL, DIGEST_TO: 'a@example.com\r\nBcc: b@example.com' }, /^DIGEST_TO must be a comma list/],
    [{ ...MAIL, DIGEST_FROM: 'Hours\nBcc: b@example.com <a@example.com>' }, /^DIGEST_FROM must be one mail address/],
    [{ SLACK_WEBHOOK_URL: 'hooks.example.com/invented' }, /^SLACK_WEBHOOK_URL must be an http or https address\.$/],
    [{ DIGEST_PERIOD: 'soon' }, /^DIGEST_PERIOD must be one of/],
  ];
  for (const [env, message] of cases) t.throws(() => load(env), { message }, String(message));
});

test('addresses may carry names, and one that is listed twice counts once', async (t) => {
  t.has(
    load({ ...MAIL, DIGEST_FROM: '"Hours, weekly" <h@example.com>', DIGEST_TO: 'A <A@example.com>, a@example.com' }),
    {
      DIGEST_FROM: { name: 'Hours, weekly', address: 'h@example.com' },
    },
  );
  t.strictSame(load({ ...MAIL, DIGEST_TO: 'A <A@example.com>, a@example.com' }).DIGEST_TO, ['a@example.com']);
  t.equal(load({ ...MAIL, DIGEST_TO: '', DIGEST_PERSONAL: 'true' }).DIGEST_PERSONAL, true);
});
