import { HOUR, isRecent, MINUTE } from '../../core/clock.js';
import type { Job, Runtime } from '../../core/runtime.js';
import { waitFor } from '../../core/wait.js';
import { metaSlot } from '../../store/meta.js';
import { overwriteWarnings } from './target.js';
import { writeBack, type WritebackServices } from './writeback.js';

export function hourlyJob(services: WritebackServices & Runtime): Job {
  const { db, clock, log } = services;
  const ranAt = metaSlot<number>(db, 'writeback-ran');

  async function run(): Promise<void> {
    const now = clock.now();
    if (isRecent(ranAt.get(), now - HOUR, now)) return;
    const { changes, freshness } = await writeBack(
      services,
      { apply: true, createField: false },
      waitFor(Infinity, { background: true }),
    );
    ranAt.set(now);
    for (const warning of overwriteWarnings(changes)) log.warn(warning);
    const failed = changes.filter(({ status }) => status === 'failed');
    const written = changes.filter(({ status }) => status === 'written').length;
    if (failed.length === 0) log.info({ written }, 'wrote hours back');
    else
      log.warn(
        { written, failed: failed.length, first: failed[0], warnings: freshness.warnings },
        'some hours were not written back',
      );
  }

  return { name: 'writeback', everyMs: MINUTE, run };
}
