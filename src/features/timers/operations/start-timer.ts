import { z } from 'zod';
import { startedSchema } from '../timer-shape.js';
import { flag, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { hasTogglToken, requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const startTimer = defineOperation({
  name: 'start_timer',
  title: 'Start a timer',
  description: "Starts the Toggl token owner's timer on an entity and writes its reference. Stops any other timer.",
  input: z.strictObject({
    entity: text.trim().min(1, 'must not be empty').describe('A key, reference, URL or exact title'),
    dry_run: flag.optional().describe('Only say what would happen'),
  }),
  output: startedSchema,
  access: 'write',
  takesOwnToken: true,
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/timer/start' },
  tool: true,
  isAvailable: hasTogglToken,

  async run({ entity, dry_run: dryRun }, { services, wait, ownToggl }) {
    const timers = await import('../timers.js');
    const call = { toggl: ownToggl ?? requireToggl(services), wait, dryRun };
    const { started, warnings } = await timers.startTimer(services, entity, call);
    return { data: started, metadata: { warnings } };
  },
});
