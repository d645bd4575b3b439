import fc from 'fast-check';
import { test } from 'tap';
import { entityKey, todoistTask } from '../../../src/core/entities.js';
import { parseReference } from '../../../src/core/references.js';
import { describeEntity, MAX_DESCRIPTION_BYTES } from '../../../src/features/timers/description.js';

const TASK = { system: 'fibery', database: 'Scrum', type: 'Task', id: '456' } as const;
const work = (more: object) => ({ ...TASK, label: 'Design UI', project: null, url: null, ...more });

const awkward = fc.constantFrom(
  ...['#', '#12', '#7 [Dev] [Bug]', '#abc [Todoist]', '[', ']', '[]', '(', ' ', '\n', '…', '😀', '日本語'],
  ...['https://acme.fibery.io/Dev/Bug/Crash-9', 'https://app.todoist.com/app/task/6Qx7', 'https://', 'todoist://'],
);
const anyText = fc
  .tuple(fc.array(fc.oneof(awkward, fc.string({ unit: 'binary' }))), fc.constantFrom(1, 1, 1, 40, 400))
  .map(([parts, times]) => parts.join('').repeat(times));
const name = fc.constantFrom('Scrum', 'Product Management', 'R&D', 'Größe', 'C# 12', '開発', 'a/b');
const id = fc.integer({ min: 1 }).map(String);
const anyEntity = fc.oneof(
  fc.record({ system: fc.constant('fibery' as const), database: name, type: fc.option(name), id }),
  fc.record({ system: fc.constant('fibery' as const), database: fc.constant(null), type: fc.constant(null), id }),
  fc.stringMatching(/^[A-Za-z][A-Za-z0-9]{15}$/).map(todoistTask),
);

test('any title and project give a description that fits Toggl and parses back to the same entity', async (t) => {
  const { failed, counterexample } = fc.check(
    fc.property(anyEntity, anyText, fc.option(anyText), (entity, label, project) => {
      const description = describeEntity({ ...entity, label, project, url: null }, {});
      const read = parseReference(description)!;
      const keepsTitle = entity.database === null || read.label !== '' || !/[\p{L}\p{N}]/u.test(label);
      return (
        entityKey(read) === entityKey(entity) && keepsTitle && Buffer.byteLength(description) <= MAX_DESCRIPTION_BYTES
      );
    }),
    { seed: 1, numRuns: 3000 },
  );
  t.notOk(failed, 'holds', { counterexample });
});

test('the form is Title #ID [DB] [TYPE] [PROJECT], and only a title that is too long is cut', async (t) => {
  t.equal(describeEntity(work({ project: 'Moneyball' }), {}), 'Design UI #456 [Scrum] [Task] [Moneyball]');
  t.equal(describeEntity(work({ label: 'x'.repeat(2980) }), {}), `${'x'.repeat(2980)} #456 [Scrum] [Task]`);
  t.equal(describeEntity(work({ label: 'x'.repeat(2981) }), {}), `${'x'.repeat(2977)}… #456 [Scrum] [Task]`);
});

test('the URL stands in where brackets cannot name the entity, and with neither nothing is written', async (t) => {
  const url = 'https://acme.fibery.io/Old_%5B2025%5D/Task/456';
  t.equal(describeEntity(work({ database: 'Old [2025]', url }), {}), `Design UI ${url}`);
  t.throws(() => describeEntity(work({ database: 'Old [2025]' }), {}), /No description would be read back/);
  t.throws(() => describeEntity(work({ database: null, type: null }), { bareIds: false }), /full reference/);
});
