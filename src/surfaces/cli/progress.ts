import { describeWait } from '../../core/durations.js';
import type { Wait } from '../../core/wait.js';
import { tell } from './output.js';

const BAR_WIDTH = 30;

export interface ProgressBar extends Pick<Wait, 'onProgress' | 'onPause'> {
  clear(): void;
}

/** A bar on a terminal. Elsewhere it is silent, or with `logLines` writes a line for each tenth of the way. */
export function createProgressBar(logLines: boolean): ProgressBar {
  const { stderr } = process;
  let shown: string | undefined;
  let tenths = 0;

  function clear(): void {
    if (shown !== undefined) stderr.write('\r\x1b[K');
    shown = undefined;
  }

  return {
    clear,
    onProgress({ done, total }) {
      const count = `${done} of ${total} days`;
      if (stderr.isTTY && count !== shown) {
        const filled = Math.floor((BAR_WIDTH * done) / total);
        stderr.write(`\rFetching ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${(shown = count)}`);
      } else if (!stderr.isTTY && logLines && Math.floor((10 * done) / total) > tenths) {
        tenths = Math.floor((10 * done) / total);
        tell(`Fetched ${count}`);
      }
    },
    onPause(seconds) {
      clear();
      tell(`Toggl allows no more requests for now. Waiting ${describeWait(seconds)}.`);
    },
  };
}
