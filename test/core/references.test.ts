import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'tap';
import { entityKey, parseEntityKey } from '../../src/core/entities.js';
import { formatReference, parseEntityInput, parseReference } from '../../src/core/references.js';

const cases = JSON.parse(readFileSync(new URL('../fixtures/references.json', import.meta.url), 'utf8'));
const keyIn = (text: string, options = {}) => {
  const reference = parseReference(text, options);
  return reference && entityKey(reference);
};

test('every listed description parses as listed', async (t) => {
  for (const { text, ...expected } of cases) {
    const { form, ...found } = parseReference(text) ?? { system: null, form: null };
    t.strictSame(found, expected, text);
  }
});

test('database and type compare without regard to case, Unicode form or the spelling of a space', async (t) => {
  const spellings = [
    '[Café Team] [User Story]',
    '[CAFE\u0301_TEAM] [user-story]',
    '[ｃａｆé~team]  [User\u00a0Story] [Other]',
  ];
  t.strictSame(new Set(spellings.map((groups) => keyIn(`x #4 ${groups}`))), new Set(['fibery:café-team/user-story/4']));
  t.not(keyIn('#4 [A/B] [C]'), keyIn('#4 [A] [B/C]'));
  t.not(keyIn('#6Qx7 [Todoist]'), keyIn('#6qx7 [Todoist]'));
});

test('a bare id must stand as a word of its own, and can be turned off', async (t) => {
  for (const text of ['(#12)', 'see #12.', '#12: fix', 'PR #12 []']) t.equal(keyIn(text), 'fibery:12', text);
  for (const text of ['#12abc', 'é#12', '&#12;', '#12_a', '#1.5', '#12é', 'a/#12', '#12#13'])
    t.equal(keyIn(text), null, text);
  t.equal(keyIn('PR #482', { bareIds: false }), null);
  t.equal(keyIn('PR #482 [Dev]', { bareIds: false }), 'fibery:dev/482');
});

test('what is inside the brackets of a reference is not another reference', async (t) => {
  t.has(parseReference('Fix #1 [A] [B] [Sprint #9]'), { id: '1', project: 'Sprint #9' });
});

test('every form of Fibery and Todoist address is read, and look-alikes are not', async (t) => {
  const addresses = {
    'https://acme.fibery.io/@public/Scrum/Task/Design-UI-456/anchor=abc': 'fibery:scrum/task/456',
    'see (https://acme.fibery.io/Scrum/Task/456).': 'fibery:scrum/task/456',
    'https://acme.fibery.io/%D0%94%D0%B5%D0%BB%D0%B0/Task/7?x=1': 'fibery:дела/task/7',
    'https://acme.fibery.io/Scrum/Board-12': null,
    'https://acme.fibery.io@example.com/Scrum/Task/456': null,
    'todoist://task?id=6Qx7Hm2RfW9cVp4J': 'todoist:6Qx7Hm2RfW9cVp4J',
    'https://todoist.com/app/project/6Pa3/task/pay-6Qx7Hm2RfW9cVp4J': 'todoist:6Qx7Hm2RfW9cVp4J',
    'https://todoist.com/showTask?id=7001234567&sync_id=1': 'todoist:7001234567',
    'https://app.todoist.com/app/project/6Pa3': null,
    'https://nottodoist.com/app/task/6Qx7': null,
  };
  for (const [text, key] of Object.entries(addresses)) t.equal(keyIn(text), key, text);
});

test("another Fibery workspace's entity is kept apart from ours", async (t) => {
  const fiberyHome = { workspace: 'acme', host: 'acme.fibery.io' };
  t.equal(keyIn('https://acme.fibery.io/Scrum/Task/4', { fiberyHome }), 'fibery:scrum/task/4');
  t.equal(keyIn('https://other.fibery.io/Scrum/Task/4', { fiberyHome }), 'fibery:other@scrum/task/4');
});

test('an entity may be given as a key, a reference or a URL', async (t) => {
  for (const text of ['fibery:Scrum/Task/0456', '#456 [Scrum] [Task]', 'https://acme.fibery.io/Scrum/Task/456']) {
    t.equal(entityKey(parseEntityInput(text)), 'fibery:scrum/task/456');
  }
  t.throws(() => parseEntityInput('Design UI'), { code: 'INVALID_PARAMS' });
});

const fragment = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 5 }),
  fc.constantFrom(
    '#',
    '#12',
    '#007',
    '[',
    ']',
    '[Scrum]',
    '[Todoist]',
    ' ',
    '/',
    '@',
    '%',
    '_',
    'https://a.fibery.io/',
    'A/B/3',
  ),
);
const anyText = fc.array(fragment, { maxLength: 20 }).map((parts) => parts.join(''));

test('any text parses without a crash, to an entity whose key and written form lead back to it', async (t) => {
  const property = fc.property(anyText, (text) => {
    const reference = parseReference(text);
    if (!reference) return true;
    const key = entityKey(reference);
    const hasBrackets = /[[\]]/.test(`${reference.database}${reference.type}`);
    return (
      entityKey(parseEntityKey(key)!) === key &&
      (hasBrackets || keyIn(formatReference({ ...reference, label: '' })) === key)
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 20_000 }));
});

// Quadratic work on these would take hours, so finishing at all is the test.
test('hostile texts of two million characters are read to the end', async (t) => {
  for (const unit of [
    '#1 ',
    '#1 [',
    '#1 [a]',
    '#',
    '[',
    ' ',
    '#1',
    'http://',
    '#1 [#2 ',
    'https://a.fibery.io/a/.',
    '.',
  ]) {
    const text = `#5 ${unit.repeat(2_000_000 / unit.length)} x #77 [Scrum] [Task]`;
    t.equal(keyIn(text), 'fibery:scrum/task/77', unit);
  }
});
