import { z } from 'zod';
import { startedSchema } from '../timer-shape.js';
import { flag, id, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { hasTogglToken, requireToggl } from '../../../surfaces/operations/toggl-client.js';

const MAX_TAGS = 50;
const name = text.trim().min(1, 'must not be empty');

export const startTimer = defineOperation({
  name: 'start_timer',
  title: 'Start a timer',
  description: "Starts the Toggl token owner's timer on an entity and writes its reference. Stops any other timer.",
  input: z.strictObject({
    entity: name.describe('A key, reference, URL or exact title'),
    project: id.pipe(name).optional().describe("Toggl project, by name or id. Default: the entity's last one"),
    task: id.pipe(name).optional().describe('Toggl task, by name or id'),
    tag: z
      .preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(name).max(MAX_TAGS))
      .optional()
      .describe('Toggl tag names'),
    dry_run: flag.optional().describe('Only say what would happen'),
  }),
  output: startedSchema,
  access: 'write',
  takesOwnToken: true,
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/timer/start' },
  tool: true,
  isAvailable: hasTogglToken,

  async run({ tag: tags, dry_run: dryRun, ...wanted }, { services, wait, ownToggl }) {
    const timers = await import('../timers.js');
    const call = { toggl: ownToggl ?? requireToggl(services), wait, dryRun };
    const { started, warnings } = await timers.startTimer(services, { ...wanted, tags }, call);
    return { data: started, metadata: { warnings } };
  },
});
