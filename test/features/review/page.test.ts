import { test } from 'tap';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { startApp, type TestApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';
import { ADMIN_KEY, bearer, postForm } from '../access/visitor.js';
import { linkTo, rowsOf, settled, textOf } from '../dashboard/reading.js';
import { HOUR, setUpReview, standing, task } from './set-up.js';

const REVIEW = '/review?period=last-week';
const decode = (text: string) => text.replaceAll('&quot;', '"').replaceAll('&amp;', '&');
const open = async (api: TestApp, url = REVIEW, headers = {}) => (await settled(api, url, headers)).text;
const itemsOn = (html: string) => [...html.matchAll(/<li [^>]*data-row.*?<\/li>/g)].map(([item]) => item);
const titlesOn = (html: string) => itemsOn(html).map((item) => textOf(/<h2.*?<\/p>/.exec(item)![0]));

/** Sends the first form that has this button, as a browser without JavaScript would, and gives the page that follows. */
async function press(api: TestApp, html: string, label: string, typed = {}, headers = {}) {
  const buttonIn = (form: string) => form.match(/<button.*?<\/button>/g)?.find((one) => textOf(one).includes(label));
  const form = html.match(/<form.*?<\/form>/g)!.find(buttonIn)!;
  const sent = [...(form.match(/<input[^>]*(type="hidden"| checked)[^>]*>/g) ?? []), buttonIn(form)!];
  const fields = new URLSearchParams(typed);
  for (const [, name, value] of sent.join().matchAll(/name="(\w+)" value="([^"]*)"/g))
    fields.append(name!, decode(value!));
  const action = decode(/action="([^"]*)"/.exec(form)![1]!);
  if (!form.includes('method="post"')) return open(api, `${action}?${fields}`, headers);
  const answer = await postForm(api, action, fields as never, headers);
  return answer.status === 303 ? open(api, String(answer.headers.location), headers) : answer.text;
}

test('a suggestion is accepted, other work is searched for, and each can be undone', async (t) => {
  const { api, track } = await setUpReview(t);
  track('checkout redesign', 3 * HOUR);
  track('Odds and ends', HOUR);
  let page = await open(api);
  t.match(textOf(page), /0% reviewed.*Still to review 4.00 h.*2 left/);

  page = await press(api, page, 'Redesign the checkout');
  t.match(textOf(page), /75% reviewed.*1 left 3.00 h of checkout redesign → Redesign the checkout/);
  t.match(itemsOn(page)[0], /autofocus.*Odds and ends/, 'the next item has the focus');

  page = await press(api, page, 'Find', { q: 'invoices' });
  t.notMatch(itemsOn(page)[0], 'Redesign');
  page = await press(api, page, 'Translate the invoices');
  t.match(page, 'Nothing left to review');
  t.same(await standing(api), { [`hand ${task(1)}`]: 3 * HOUR, [`hand ${task(2)}`]: HOUR });

  page = await press(api, page, 'Undo checkout redesign');
  t.same(await standing(api), { 'null null': 3 * HOUR, [`hand ${task(2)}`]: HOUR });

  page = await press(api, page, 'Find', { q: '#99 [Scrum] [Task]' });
  t.match(await press(api, page, 'As you wrote it'), /role="alert">fibery:scrum\/task\/99 was not found/);
});

test('a group is split by entry, and stays split as its entries are assigned', async (t) => {
  const { api, track } = await setUpReview(t);
  for (const hours of [1, 2, 4]) track('Call', hours * HOUR, `2026-10-0${5 + hours}T09:00`);
  let page = await open(api, linkTo(await open(api), 'Split s'));
  page = await press(api, page, 'Save', { name: 'Client calls' });
  t.same(titlesOn(page), ['Call 2.00 h Ana Example · Wed 7 Oct 09:00', 'Call 4.00 h Ana Example · Fri 9 Oct 09:00']);

  page = await press(api, page, 'This description was counted that way before');
  t.same(await standing(api), { 'hand Client calls': 3 * HOUR, 'null null': 4 * HOUR });

  page = await press(api, page, 'Meetings', { always: 'Call' });
  t.same(await standing(api), { 'hand Client calls': 3 * HOUR, 'rule Meetings': 4 * HOUR });
  await press(api, page, 'Undo u');
  t.same((await api.get('links')).data, []);
});

test('accepting the confident ones takes what was shown, and one undo takes it all back', async (t) => {
  const { api, track } = await setUpReview(t);
  track('Redesign the checkout page', HOUR);
  track('Translate the invoices again', 2 * HOUR);
  track('Odds and ends', 4 * HOUR);
  const shown = await open(api, linkTo(await open(api), 'Accept 2 confident… a'));
  t.match(textOf(shown), /2 suggestions would take 2 entries \(3.00 h\).*not a probability/);
  t.notMatch(shown, 'gone when');
  t.same(await standing(api), { 'null null': 7 * HOUR }, 'looking assigns nothing');

  const page = await press(api, shown, 'Accept');
  t.same(await standing(api), { [`hand ${task(1)}`]: HOUR, [`hand ${task(2)}`]: 2 * HOUR, 'null null': 4 * HOUR });
  await press(api, shown, 'Accept');
  await press(api, page, 'Undo u');
  t.same(await standing(api), { 'null null': 7 * HOUR }, 'although the form was sent twice');

  const partly = await press(api, shown.replace(`${task(2)}"`, `${task(99)}"`), 'Accept');
  t.match(partly, '1 of 2 suggestions could not be accepted');
  t.match(textOf(await open(api, linkTo(partly, 'Back to the review'))), /→ Redesign the checkout Undo u/);
});

test('without a database file, both pages that assign say that it is not kept', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock('2026-12-21T08:00:00Z') });
  for (const url of [REVIEW, '/review/confident?period=last-week'])
    t.match(await open(api, url), 'What you assign here is gone when hourbridge stops.', url);
});

test("a read key gets no buttons, and a key for one person nothing of anyone else's", async (t) => {
  const { api, toggl, assign } = await setUpReview(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  const add = (user: number, description: string) => toggl.add({ user, description, start: '2026-10-06' });
  const [leave, secret] = [add(ANA, 'At the clinic'), add(ANA, 'Secret checkout talks'), add(BEN, 'checkout redesign')];
  const admin = bearer(ADMIN_KEY);
  await open(api, REVIEW, admin);
  const keyOf = async (input: object) => bearer((await api.post('keys', { name: 'Test', ...input }, admin)).data.key);
  const { id } = (await assign([leave], { overhead: 'Sick leave' }, admin)).data;

  const read = await open(api, REVIEW, await keyOf({ level: 'read' }));
  t.match(read, /Secret checkout talks.*Redesign the checkout.*Sick leave/);
  t.notMatch(read, /<form[^>]*\/review\/|Accept/);

  const ben = await keyOf({ level: 'write', user_id: BEN });
  const page = await open(api, `${REVIEW}&made=${id}`, ben);
  t.notMatch(page, /Secret|clinic|Sick leave|Ana|by a rule/);
  t.match(await press(api, page, 'Redesign the checkout', {}, ben), 'Nothing left to review');
  const forms: [string, Record<string, string>, number][] = [
    ['/review/assign', { entry_ids: String(secret.id), overhead: 'Admin' }, 403],
    ['/review/assign', { entry_ids: String(secret.id), overhead: 'Admin', always: 'Secret checkout talks' }, 403],
    ['/review/confident', { choice: `${secret.id} ${task(1)}` }, 403],
    ['/review/undo', { ids: id }, 404],
  ];
  for (const [path, fields, status] of forms) t.equal((await postForm(api, path, fields, ben)).status, status, path);
});

test('the pages and the digest tell linked time, overhead and time to review apart', async (t) => {
  const { api, track, assign } = await setUpReview(t, { HOURBRIDGE_PUBLIC_URL: 'https://hours.example' });
  track('Fix #1 [Scrum] [Task]', 5 * HOUR);
  track('Odds and ends', 2 * HOUR);
  const retro = track('Retro', 3 * HOUR, '2026-10-08');
  await standing(api);
  await assign([retro], { overhead: 'Meetings' });

  for (const path of ['/', '/attention']) {
    const page = await open(api, `${path}?period=last-week`);
    t.match(textOf(page), 'Linked 5.00 h 50% Overhead 3.00 h 30% Still to review 2.00 h 20%', path);
    t.equal(linkTo(page, 'Still to review'), REVIEW);
    t.notMatch(page, 'Retro');
  }
  const overhead = await open(api, '/?period=last-week&overhead=true');
  t.match(textOf(overhead), 'Overhead 3.00 h 100% Still to review 0.00 h');
  t.notMatch(overhead, 'Odds and ends');
  matchWholeLists(t, rowsOf(await open(api, linkTo(overhead, 'Overhead'))), ['When', /Retro · overhead: Meetings/]);
  t.same(rowsOf(await open(api, '/entities?period=last-week')).slice(-3), [
    'Overhead 3.00 30%',
    'Still to review 2.00 20%',
    'Total 10.00 100%',
  ]);

  const { totals } = (await api.get('digest')).data;
  t.has(totals, { matched_seconds: 5 * HOUR, overhead_seconds: 3 * HOUR, unreviewed_seconds: 2 * HOUR });
  const address = '/review?start_date=2026-10-05&end_date=2026-10-11';
  t.match(
    (await api.get('digest', { format: 'md' })).text,
    `- Overhead (30%) · **3.00 h**\n- [Still to review (20%)](https://hours.example${address}) · **2.00 h**`,
  );
  t.equal(linkTo((await api.get('/digest')).text, 'Still to review (20%)'), address);
});
