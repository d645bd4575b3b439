import { z } from 'zod';
import { timerSchema } from '../timer-shape.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { hasTogglToken, requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const getTimer = defineOperation({
  name: 'get_timer',
  title: 'Show the running timer',
  description: "The Toggl token owner's running timer, or null. Reports leave it out until it stops.",
  input: z.strictObject({}),
  output: z.object({ timer: timerSchema.nullable() }),
  access: 'read',
  route: { method: 'GET', path: '/api/v1/timer' },
  tool: true,
  isAvailable: hasTogglToken,

  async run(_input, { services, wait }) {
    const timers = await import('../timers.js');
    return { data: { timer: await timers.getTimer(services, { toggl: requireToggl(services), wait }) } };
  },
});
