import { z } from 'zod';
import { stoppedSchema } from '../timer-shape.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { hasTogglToken, requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const stopTimer = defineOperation({
  name: 'stop_timer',
  title: 'Stop the timer',
  description: "Stops the Toggl token owner's timer, if one runs. Its time shows in the next report.",
  input: z.strictObject({ dry_run: flag.optional().describe('Only say what would happen') }),
  output: stoppedSchema,
  access: 'write',
  takesOwnToken: true,
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/timer/stop' },
  tool: true,
  isAvailable: hasTogglToken,

  async run({ dry_run: dryRun }, { services, wait, ownToggl }) {
    const timers = await import('../timers.js');
    return { data: await timers.stopTimer(services, { toggl: ownToggl ?? requireToggl(services), wait, dryRun }) };
  },
});
