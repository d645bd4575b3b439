import { z } from 'zod';
import { flag, text } from '../../surfaces/operations/inputs.js';
import { defineOperation } from '../../surfaces/operations/operation.js';

/** It has no route and is no tool: a caller elsewhere must not choose a path on this machine. */
export const backUp = defineOperation({
  name: 'back_up',
  title: 'Back up the database',
  description: 'Writes a consistent copy of the database to one file.',
  input: z.strictObject({ file: text, replace: flag.default(false) }),
  output: z.object({ path: z.string(), bytes: z.number() }),
  access: 'admin',
  changes: { where: 'store', destructive: true, idempotent: true },

  async run({ file, replace }, { services }) {
    const { writeBackup } = await import('./write-backup.js');
    return { data: writeBackup(services.db, file, replace) };
  },
});
