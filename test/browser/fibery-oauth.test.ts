import { test, type Test } from 'tap';
import { ADMIN_KEY } from '../features/access/visitor.js';
import { startFakeServer } from '../fakes/http.js';
import { setUpApp, SYNC } from '../features/fibery-app/fibery-side.js';
import { matchWholeLists } from '../support/patterns.js';
import { barriersIn, listen, openPage } from './chromium.js';

const CALLBACK = 'https://oauth-svc.fibery.io/callback';
const WORKSPACE = 'https://acme.fibery.io/connected';
const STATE = 'a b&c="<d>"';

/** A browser that has been sent to sign in, and in which Fibery's addresses are answered by this test. */
async function connecting(t: Test) {
  const { api } = await setUpApp(t, { HOURBRIDGE_PUBLIC_URL: 'http://127.0.0.1' });
  // Whatever the interception below might miss ends here, and not at Fibery.
  const deadEnd = await startFakeServer(() => ({ status: 502 }));
  t.teardown(() => deadEnd.close());
  const address = await listen(api);
  const { page, errors } = await openPage(t, { proxy: { server: deadEnd.url, bypass: '127.0.0.1' } });

  // `page.route` is not told of redirects, and a redirect is how the browser returns to Fibery.
  const session = await page.context().newCDPSession(page);
  const returns: Record<string, string>[] = [];
  session.on('Fetch.requestPaused', ({ requestId, request }) => {
    const isCallback = request.url.startsWith(CALLBACK);
    if (isCallback) returns.push(Object.fromEntries(new URL(request.url).searchParams));
    const header = isCallback ? { name: 'location', value: WORKSPACE } : { name: 'content-type', value: 'text/html' };
    const reply = { responseCode: isCallback ? 302 : 200, responseHeaders: [header], body: btoa('<p>Fibery</p>') };
    session.send('Fetch.fulfillRequest', { requestId, ...reply }).catch(() => undefined);
  });
  await session.send('Fetch.enable', { patterns: [{ urlPattern: 'https://*' }] });

  const { body } = await api.post('/fibery/oauth2/v1/authorize', { callback_uri: CALLBACK, state: STATE });
  const consent = new URL(body.redirect_uri);
  consent.port = new URL(address).port;
  await page.goto(consent.href);
  const press = (name: string) => page.getByRole('button', { name }).click();
  return {
    api,
    page,
    errors,
    consent,
    returns,
    signIn: async (key: string) => {
      await page.getByLabel('Access key').fill(key);
      await press('Sign in');
    },
    decide: async (name: 'Approve' | 'Deny') => {
      await press(name);
      await page.waitForURL(WORKSPACE);
    },
  };
}

test('an admin signs in and approves, and Fibery swaps the code, once, for a key that syncs', async (t) => {
  const { api, page, errors, returns, signIn, decide } = await connecting(t);
  await signIn(ADMIN_KEY);
  await page.getByRole('heading', { name: 'Connect Fibery' }).waitFor();
  t.strictSame(await barriersIn(page), []);
  await decide('Approve');
  matchWholeLists(t, returns, [{ code: /^[\w-]{43}$/ }]);
  t.equal(returns[0]!.state, STATE);
  t.strictSame(errors, []);

  const swap = () =>
    api.post('/fibery/oauth2/v1/access_token', { code: returns[0]!.code, fields: { callback_uri: CALLBACK } });
  const { body: fields } = await swap();
  t.match(await swap(), { status: 401, body: { message: /already used/ } });
  t.equal((await api.post('/fibery/validate', { id: 'oauth2', fields })).status, 200);
  const { body } = await api.post(`${SYNC}/data`, { requestedType: 'person', account: { auth: 'oauth2', ...fields } });
  t.equal(body.items.length, 4);
});

test('a wrong key, a lesser key and a foreign callback get no consent form, and denying gives no code', async (t) => {
  const { api, page, consent, returns, signIn, decide } = await connecting(t);
  await signIn('not-the-key');
  t.match(await page.getByRole('alert').textContent(), /not valid/);
  await signIn(api.app.access.createKey({ name: 'Writer', level: 'write' }).key);
  await page.getByText('needs a key of level admin').waitFor();

  await page.context().clearCookies();
  const foreign = new URL(consent);
  foreign.searchParams.set('callback_uri', 'https://example.com/callback');
  await page.goto(foreign.href);
  await signIn(ADMIN_KEY);
  await page.getByText("must be Fibery's own callback").waitFor();
  t.equal(await page.getByRole('button', { name: 'Approve' }).count(), 0);

  await page.goto(consent.href);
  await decide('Deny');
  t.strictSame(returns, [{ error: 'access_denied', state: STATE }]);
});
