import type { ServerContext } from '@modelcontextprotocol/server';
import { SECOND } from '../../core/clock.js';
import type { Progress } from '../../core/wait.js';

const HEARTBEAT_MS = 2 * SECOND;
const STEPS_PER_DAY = 1000;

export interface ProgressReporter {
  onProgress: (progress: Progress) => void;
  stop(): void;
}

/** Tells a client that asked for it how many days have arrived, and during a stall that the call is still alive. */
export function reportProgress({ mcpReq }: ServerContext): ProgressReporter | undefined {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  let latest: Progress | undefined;
  let steps = -1;

  function send(): void {
    // The protocol wants a larger number every time, so a stall creeps forward by a fraction of a day.
    steps = Math.max(steps + 1, (latest?.done ?? 0) * STEPS_PER_DAY);
    const message = latest ? `Reading Toggl: ${latest.done} of ${latest.total} days` : 'Waiting for an answer';
    const params = { progressToken, progress: steps / STEPS_PER_DAY, total: latest?.total, message };
    // A client that has gone away needs no progress.
    mcpReq.notify({ method: 'notifications/progress', params }).catch(() => undefined);
  }

  const heartbeat = setInterval(send, HEARTBEAT_MS).unref();
  return {
    onProgress(progress) {
      const hasMoved = progress.done !== latest?.done;
      latest = progress;
      if (hasMoved) send();
    },
    stop: () => clearInterval(heartbeat),
  };
}
